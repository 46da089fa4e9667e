// A PDF ends with the offset of its table, which gives that of each object. Many are written by hand, or edited, and
// have wrong offsets for that reason: only a loss that matches the LFs is taken for a conversion.
import { type Budget, STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { KIB } from '../../base/limits.js';
import { inflate } from './inflate.js';
import { countLfs, isLikelyLoss, isMendedByCrs, type Structure, withCrlf } from './line-ends.js';

const HEAD_BYTES = KIB;
/** Fewer objects than this may have been shortened by hand. */
const TELLING_OBJECTS = 3;

function tableOffset(bytes: ByteString): number {
  const last = bytes.lastIndexOf('startxref');
  return Number(/^startxref\s+(\d+)/.exec(bytes.slice(last, last + 64))?.[1]);
}

/** A linearized file states its length in its first object, and has its first table right after that. */
function readLinearized(bytes: ByteString): { length: number; table: number } | undefined {
  const found = /\/Linearized[^>]{0,200}?\/L\s+(\d+)[^>]*>>\s*endobj\s*/.exec(bytes.slice(0, HEAD_BYTES));
  // An update at the end leaves that length behind.
  if (!found || !(tableOffset(bytes) < HEAD_BYTES)) return undefined;
  return { length: Number(found[1]), table: found.index + found[0].length };
}

function isInPlace(bytes: ByteString): boolean {
  const offset = tableOffset(bytes);
  return (
    (readLinearized(bytes)?.length ?? bytes.length) === bytes.length &&
    /^[\s>j]\s?(?:xref|\d+\s+\d+\s+obj)/.test(bytes.slice(offset - 1, offset + 32))
  );
}

function hasShrunkenFromTheStart(bytes: ByteString): boolean {
  const { length = 0, table = 0 } = readLinearized(bytes) ?? {};
  const [early, all] = [tableOffset(bytes) - table, length - bytes.length];
  return early > 0 && early === countLfs(bytes.slice(0, table)) && all > early && all <= countLfs(bytes);
}

/** The offsets that the tables give, by object number. */
function statedOffsets(bytes: ByteString, budget: Budget): Map<number, number> {
  const offsets = new Map<number, number>();
  let number = 0;
  for (const [, first, , use] of bytes.matchAll(/^(\d{1,10}) (\d{1,10})(?: ([nf]))? ?$/gm)) {
    budget.spend(STEPS.record);
    if (use === 'n') offsets.set(number, Number(first));
    number = use ? number + 1 : Number(first);
  }
  return offsets;
}

/** For a file that was written with CRLF: objects are shorter than the table says, and none by more than its LFs. */
function hasShrunkenObjects(bytes: ByteString, budget: Budget): boolean {
  const offsets = statedOffsets(bytes, budget);
  let before = { actual: 0, stated: 0 };
  let [exact, possible, impossible] = [0, 0, 0];
  for (const { 1: number, index: actual } of bytes.matchAll(/^(\d{1,10}) \d{1,5} obj/gm)) {
    budget.spend(STEPS.record);
    const stated = offsets.get(Number(number));
    if (stated === undefined) continue;
    const [missing, lfs] = [
      stated - before.stated - (actual - before.actual),
      countLfs(bytes.slice(before.actual, actual)),
    ];
    if (missing < 0 || missing > lfs) impossible++;
    else if (missing > 0) possible++;
    if (missing > 0 && missing === lfs) exact++;
    before = { actual, stated };
  }
  // A row of the table has 20 bytes, so one that ends in a bare LF had a CR.
  const least = /^\d{10} \d{5} n\n/m.test(bytes) ? 1 : TELLING_OBJECTS;
  return exact >= TELLING_OBJECTS || (impossible === 0 && possible >= least);
}

interface Stream {
  /** Without the LF before `endstream`. */
  readonly data: ByteString;
  readonly isDeflated: boolean;
  /** How much shorter the data is than its `/Length`. */
  readonly missing: number;
}

function readStreams(bytes: ByteString, budget: Budget): Stream[] {
  const numbers = new Map<string, string>();
  for (const [, number, value] of bytes.matchAll(/^(\d{1,10}) 0 obj\s{1,9}(\d{1,10})\s/gm)) numbers.set(number, value);
  const streams: Stream[] = [];
  for (let from = 0; ; ) {
    budget.spend(STEPS.record);
    const keyword = bytes.indexOf('stream\n', from);
    const end = keyword < 0 ? -1 : bytes.indexOf('endstream', keyword);
    if (end < 0) return streams;
    const before = bytes.slice(from, keyword);
    const dictionary = before.slice(before.lastIndexOf(' obj') + 1);
    const [, length = '', isReference] = /\/Length\s+(\d+)(\s+0\s+R)?/.exec(dictionary) ?? [];
    const data = bytes.slice(keyword + 'stream\n'.length, end).replace(/[\r\n]$/, '');
    const missing = Number.parseInt((isReference ? numbers.get(length) : length) ?? '', 10) - data.length;
    streams.push({ data, missing, isDeflated: /\/Filter\s{0,9}\[?\s{0,9}\/FlateDecode/.test(dictionary) });
    from = end + 'endstream'.length;
  }
}

/** For a file that was written with LF, and had CRLF only by chance in its binary data. */
function hasShrunkenStream(bytes: ByteString, budget: Budget): boolean {
  const streams = readStreams(bytes, budget);
  const isSound = (candidate: ByteString): boolean => inflate(candidate, 'zlib', budget) !== 'invalid';
  // Some writers count that last LF as data.
  const mayCountLf = !streams.some(({ missing }) => missing === 0);
  return streams.some(({ data, missing, isDeflated }) => {
    // Nobody edits such data by hand.
    const isLikely = (): boolean =>
      missing <= countLfs(data) && isLikelyLoss(missing, data.length) && /[\0-\x08]/.test(data);
    if (!isDeflated) return missing > Number(mayCountLf) && isLikely();
    if (!(missing > 0) || isSound(`${data}\n`) || isSound(`${data}\r`)) return false;
    return isMendedByCrs(data, missing, isSound, budget) ?? isLikely();
  });
}

export const pdf: Structure = {
  isInPlace,
  hasLostCrs: (bytes, budget) =>
    isInPlace(withCrlf(bytes)) ||
    hasShrunkenFromTheStart(bytes) ||
    hasShrunkenObjects(bytes, budget) ||
    hasShrunkenStream(bytes, budget),
};
