import type { ByteString } from '../base/bytes.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { isBlank } from './parse.js';

const LF = 0x0a;
const HASH = 0x23;

/** Git takes any file below 100 MiB, but one of nothing but short rules would not fit in memory once parsed. */
export function checkRuleCount(content: Uint8Array, name: ByteString): void {
  // A rule or a word takes at least two bytes.
  if (content.length < 2 * LIMITS.attributeRules) return;
  let rules = 0;
  let words = 0;
  let fields = 0;
  let isInField = false;
  for (let at = 0; at < content.length; at++) {
    const byte = content[at];
    if (byte === LF) fields = 0;
    if (byte === HASH && fields === 0) {
      while (at + 1 < content.length && content[at + 1] !== LF) at++;
    } else if (!isBlank(byte) && !isInField) {
      if (fields++ === 0) rules++;
      else words++;
    }
    isInField = !isBlank(byte);
  }
  if (rules > LIMITS.attributeRules) throw overLimit(`the number of rules in '${name}'`, 'attributeRules');
  if (words > LIMITS.attributeWords) throw overLimit(`the number of words in '${name}'`, 'attributeWords');
}
