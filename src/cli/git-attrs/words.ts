// How values and rules read in text for people. All of it is safe to print.
import { printable } from '../../base/quoting.js';
import type { AttributeValue, RuleLine } from '../../inspect/results.js';

/** A value that would look like one of git's three states is quoted. */
export function describeValue(value: AttributeValue): string {
  if (typeof value !== 'string') return value === null ? 'unspecified' : value ? 'set' : 'unset';
  return /^(?:set|unset|unspecified|)$/.test(value) ? `"${value}"` : printable(value);
}

export const describePlace = ({ file, line }: RuleLine): string => `${printable(file)}:${line}`;
export const describeText = (text: string): string => printable(text.trim().replace(/[ \t]{2,}|\t/g, '  '));
