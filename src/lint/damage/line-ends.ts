// The two conversions, and what it takes to believe that one has happened to some bytes.
import type { Budget } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { MIB } from '../../base/limits.js';

export const withLf = (bytes: ByteString): ByteString => bytes.replaceAll('\r\n', '\n');
export const withCrlf = (bytes: ByteString): ByteString => bytes.replace(/(?<!\r)\n/g, '\r\n');

export function countLfs(bytes: ByteString): number {
  let count = 0;
  for (let at = bytes.indexOf('\n'); at >= 0; at = bytes.indexOf('\n', at + 1)) count++;
  return count;
}

/** Compressed data has one CRLF in 64 KiB. This allows for eight times as many. */
export const isLikelyLoss = (missing: number, size: number): boolean => missing <= 3 + size / 8192;

/** The most that is checksummed for one part of a file. */
const MOST_BYTES_TRIED = 4 * MIB;
const TRIAL_BYTES = 4096;
const BYTES_FOR_EACH_STEP = 4;

function* withCrsPutBack(bytes: ByteString, missing: number, from = 0): Generator<ByteString> {
  if (missing === 0) yield bytes;
  for (let at = bytes.indexOf('\n', from); missing > 0 && at >= 0; at = bytes.indexOf('\n', at + 1))
    yield* withCrsPutBack(`${bytes.slice(0, at)}\r${bytes.slice(at)}`, missing - 1, at + 2);
}

/**
 * Whether a part passes its own checksum with `missing` CRs put back before LFs. `undefined` where there are too many
 * ways to do that.
 */
export function isMendedByCrs(
  bytes: ByteString,
  missing: number,
  isSound: (candidate: ByteString) => boolean,
  budget: Budget,
): boolean | undefined {
  const lfs = countLfs(bytes);
  if (missing <= 0 || missing > lfs) return false;
  if (missing === lfs) return isSound(withCrlf(bytes));
  const cost = TRIAL_BYTES + bytes.length;
  if (lfs ** missing * cost > MOST_BYTES_TRIED) return undefined;
  for (const candidate of withCrsPutBack(bytes, missing)) {
    budget.spend(cost / BYTES_FOR_EACH_STEP);
    if (isSound(candidate)) return true;
  }
  return false;
}

/** What a format's own offsets and checksums can say. */
export interface Structure {
  /** Whether the offset that leads a reader into the file is right. */
  isInPlace(bytes: ByteString): boolean;
  /** For a file that has no CRLF and is not in place: whether it once had some. */
  hasLostCrs(bytes: ByteString, budget: Budget): boolean;
}
