// A zip file ends with a record that gives the offset of its directory, which gives that of each entry.
import { type Budget, STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { crc32 } from '../../system/zlib.js';
import { inflate } from './inflate.js';
import { countLfs, isLikelyLoss, isMendedByCrs, type Structure } from './line-ends.js';

const [ENTRY, LISTED, END] = ['PK\x03\x04', 'PK\x01\x02', 'PK\x05\x06'];
const [ENTRY_BYTES, LISTED_BYTES, END_BYTES] = [30, 46, 22];
const [STORED, DEFLATED] = [0, 8];
const IS_ENCRYPTED = 1;

const u16 = (bytes: ByteString, at: number): number => bytes.charCodeAt(at) + 256 * bytes.charCodeAt(at + 1);
const u32 = (bytes: ByteString, at: number): number => u16(bytes, at) + 65536 * u16(bytes, at + 2);

interface Entry {
  readonly offset: number;
  readonly size: number;
  readonly method: number | undefined;
  readonly crc: number;
}

/** Where the directory is said to start, and where it does if it has its stated size. */
function findDirectory(bytes: ByteString): { stated: number; actual: number; end: number } | undefined {
  const end = bytes.lastIndexOf(END, bytes.length - END_BYTES);
  return end < 0 ? undefined : { stated: u32(bytes, end + 16), actual: end - u32(bytes, end + 12), end };
}

function readEntries(directory: ByteString, budget: Budget): Entry[] {
  const entries: Entry[] = [];
  for (let at = 0; directory.startsWith(LISTED, at); ) {
    budget.spend(STEPS.record);
    entries.push({
      offset: u32(directory, at + 42),
      size: u32(directory, at + 20),
      method: u16(directory, at + 8) & IS_ENCRYPTED ? undefined : u16(directory, at + 10),
      crc: u32(directory, at + 16),
    });
    at += LISTED_BYTES + u16(directory, at + 28) + u16(directory, at + 30) + u16(directory, at + 32);
  }
  return entries.sort((a, b) => a.offset - b.offset);
}

/** `stored` is all from the entry's header to the next, and lacks `missing` bytes. */
function hasEntryLostCrs(stored: ByteString, entry: Entry, missing: number, budget: Budget): boolean {
  const { size, method, crc } = entry;
  const start = ENTRY_BYTES + u16(stored, 26) + u16(stored, 28);
  const data = stored.slice(start, start + size - missing);
  const isSound = (candidate: ByteString): boolean => {
    const content = method === STORED ? Buffer.from(candidate, 'latin1') : inflate(candidate, 'raw', budget);
    return typeof content !== 'string' && crc32(content) === crc;
  };
  if (method !== STORED && method !== DEFLATED) return false;
  // Where only an offset is wrong, the entry is whole.
  if (isSound(stored.slice(start, start + size))) return false;
  return isMendedByCrs(data, missing, isSound, budget) ?? isLikelyLoss(missing, size);
}

export const zip: Structure = {
  isInPlace(bytes) {
    const directory = findDirectory(bytes);
    return directory !== undefined && directory.stated === directory.actual;
  },

  hasLostCrs(bytes, budget) {
    const directory = findDirectory(bytes);
    if (!directory || directory.stated <= directory.actual || directory.actual < 0) return false;
    const entries = readEntries(bytes.slice(directory.actual, directory.end), budget);
    let start = 0;
    for (const [i, entry] of entries.entries()) {
      const stated = (entries.at(i + 1)?.offset ?? directory.stated) - entry.offset;
      const end = i + 1 < entries.length ? bytes.lastIndexOf(ENTRY, start + stated) : directory.actual;
      if (end <= start) return false;
      const [stored, missing] = [bytes.slice(start, end), stated - (end - start)];
      if (missing < 0 || (missing > 0 && missing > countLfs(stored))) return false;
      if (missing > 0 && hasEntryLostCrs(stored, entry, missing, budget)) return true;
      start = end;
    }
    return false;
  },
};
