import { stepsToSearch } from '../base/byte-costs.js';
import { type ByteString, encodeText, toArray, UTF8_BOM } from '../base/bytes.js';
import { MIB } from '../base/limits.js';
import type { Pacer, Task } from '../base/pacer.js';

export type WideEncoding = 'UTF-16LE' | 'UTF-16BE' | 'UTF-32LE' | 'UTF-32BE';

// A BOM, or else the zero bytes of two ASCII characters. UTF-32LE comes first: its BOM begins with UTF-16LE's.
const WIDE_STARTS: readonly [WideEncoding, RegExp][] = [
  ['UTF-32LE', /^(?:\xff\xfe\0\0|(?:[^\0]\0\0\0){2})/],
  ['UTF-32BE', /^(?:\0\0\xfe\xff|(?:\0\0\0[^\0]){2})/],
  ['UTF-16LE', /^(?:\xff\xfe|(?:[^\0]\0){2})/],
  ['UTF-16BE', /^(?:\xfe\xff|(?:\0[^\0]){2})/],
];

export function detectWideEncoding(content: ByteString): WideEncoding | undefined {
  return WIDE_STARTS.find(([, start]) => start.test(content))?.[0];
}

/** A way of saving a file that git reads, without a word, as something else than its author sees. */
export type SavingFault = WideEncoding | 'byte-order mark' | 'CR line ends';

/** The CR that ends a line by itself. Git takes it for a blank. */
const LONE_CR = /\r(?=[^\r\n])/;

export function* savingFaultsOf(content: ByteString, pacer?: Pacer): Task<SavingFault[]> {
  const wide = detectWideEncoding(content);
  if (wide) return [wide];
  const faults: SavingFault[] = content.startsWith(UTF8_BOM) ? ['byte-order mark'] : [];
  for (let at = 0; at < content.length; at += MIB) {
    const piece = content.slice(at, at + MIB + 1);
    pacer?.budget.spend(stepsToSearch(piece.length));
    if (piece.includes('\r') && LONE_CR.test(piece)) return [...faults, 'CR line ends'];
    if (pacer?.due()) yield;
  }
  return faults;
}

function decodeWide(content: ByteString, encoding: WideEncoding): string | undefined {
  const bytes = new DataView(toArray(content).buffer);
  const isLittle = encoding.endsWith('LE');
  const width = encoding.startsWith('UTF-16') ? 2 : 4;
  if (content.length % width !== 0) return undefined;
  let text = '';
  for (let at = 0; at < content.length; at += width) {
    const unit = width === 2 ? bytes.getUint16(at, isLittle) : bytes.getUint32(at, isLittle);
    if (unit > 0x10ffff) return undefined;
    text += String.fromCodePoint(unit);
  }
  return /[\p{Cs}\0]/u.test(text) ? undefined : text;
}

/** The text as its author sees it, in UTF-8 without a BOM. Nothing if it is not what its start suggests. */
export function withoutEncodingFaults(content: ByteString): ByteString | undefined {
  const wide = detectWideEncoding(content);
  const text = wide && decodeWide(content, wide);
  if (wide && text === undefined) return undefined;
  return (text === undefined ? content : encodeText(text)).replace(/^(?:\xef\xbb\xbf)+/, '');
}
