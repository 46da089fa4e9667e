import type { ByteString } from '../base/bytes.js';

export const WHITESPACE_ITEMS = [
  'trailing-space',
  'space-before-tab',
  'indent-with-non-tab',
  'cr-at-eol',
  'blank-at-eol',
  'blank-at-eof',
  'tab-in-indent',
  'incomplete-line',
];
const WIDEST_TAB = 63;

function isKnown(item: ByteString): boolean {
  const width = /^tabwidth=(\d+)$/.exec(item)?.[1];
  if (width !== undefined) return Number(width) >= 1 && Number(width) <= WIDEST_TAB;
  // Git takes the start of an item for the item.
  return item !== '-' && WHITESPACE_ITEMS.some((known) => known.startsWith(item.replace(/^-/, '')));
}

/** The items of a `whitespace` value that git cannot use. Of the two kinds of indent, which exclude each other, the later. */
export function deadWhitespaceItems(value: ByteString): ByteString[] {
  const items = [...new Set(value.split(',').filter(Boolean))];
  const indents = items.filter((item) => item === 'tab-in-indent' || item === 'indent-with-non-tab');
  return [...items.filter((item) => !isKnown(item)), ...indents.slice(1)];
}
