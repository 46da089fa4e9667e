// isomorphic-git holds its lock on the index while it reads and writes files, so asking it from there would never end.
import { type ByteString, fromArray, toHex } from '../base/bytes.js';
import { corrupt, failure } from '../base/errors.js';

const [HEADER_BYTES, MODE_AT, ID_AT, FLAGS_AT, NAME_AT] = [12, 24, 40, 60, 62];
const [IS_EXTENDED, STAGE, OURS] = [0x4000, 0x3000, 0x2000];
const REGULAR_FILE = 0o10;

/** Finds the id of a regular file in an index of version 2 or 3. In a conflict it is that of our side, as in git. */
export function stagedIds(index: Uint8Array): (path: ByteString) => string | undefined {
  const view = new DataView(index.buffer, index.byteOffset, index.length);
  if (index.length < HEADER_BYTES || fromArray(index.subarray(0, 4)) !== 'DIRC')
    throw corrupt('the index', 'bad header');
  if (view.getUint32(4) > 3)
    throw failure('UNSUPPORTED', `isomorphic-git reads no index of version ${view.getUint32(4)}`);
  const starts = new Map<ByteString, number>();
  for (let at = HEADER_BYTES, left = view.getUint32(8); left > 0; left--) {
    const flags = (index[at + FLAGS_AT] << 8) | index[at + FLAGS_AT + 1];
    const nameAt = at + NAME_AT + (flags & IS_EXTENDED ? 2 : 0);
    const end = index.indexOf(0, nameAt);
    if (end < 0) throw corrupt('the index', 'it ends within an entry');
    if ([0, OURS].includes(flags & STAGE) && view.getUint32(at + MODE_AT) >> 12 === REGULAR_FILE)
      starts.set(fromArray(index.subarray(nameAt, end)), at);
    at += (end - at + 8) & ~7;
  }
  return (path) => {
    const at = starts.get(path);
    return at === undefined ? undefined : toHex(index.subarray(at + ID_AT, at + FLAGS_AT));
  };
}
