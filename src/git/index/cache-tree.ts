import type { ByteString } from '../../base/bytes.js';
import type { HashFormat, ObjectId } from '../hash.js';

/** What the `TREE` extension remembers of a directory. */
export interface CachedTree {
  /** Nothing if an entry below has changed since the tree was written. */
  readonly id: ObjectId | undefined;
  children(): Map<ByteString, CachedTree>;
}

const NEWLINE = 0x0a;
const SPACE = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;

/** Steps through the records. Each has a name, how many entries lie below it or -1, how many children follow, and an id. */
class RecordCursor {
  nameEnd = 0;
  children = 0;
  hasId = false;

  constructor(
    readonly bytes: Buffer,
    readonly hash: HashFormat,
    public position: number,
  ) {}

  next(): boolean {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] !== 0) at++;
    this.nameEnd = at;
    this.hasId = bytes[at + 1] !== MINUS;
    while (at < bytes.length && bytes[at] !== SPACE) at++;
    let children = 0;
    for (at++; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) children = 10 * children + bytes[at] - ZERO;
    this.children = children;
    this.position = at + 1 + (this.hasId ? this.hash.bytes : 0);
    return bytes[at] === NEWLINE && this.position <= bytes.length;
  }

  /** Passes all that lies below the current record. */
  skipChildren(): boolean {
    for (let left = this.children; left > 0; left--) {
      if (!this.next()) return false;
      left += this.children;
    }
    return true;
  }
}

function readSiblings(cursor: RecordCursor, count: number): Map<ByteString, CachedTree> {
  const { bytes, hash } = cursor;
  const trees = new Map<ByteString, CachedTree>();
  for (let i = 0; i < count && (i === 0 || cursor.skipChildren()); i++) {
    const start = cursor.position;
    if (!cursor.next()) break;
    const { position, children } = cursor;
    trees.set(bytes.toString('latin1', start, cursor.nameEnd), {
      id: cursor.hasId ? bytes.toString('hex', position - hash.bytes, position) : undefined,
      children: () => readSiblings(new RecordCursor(bytes, hash, position), children),
    });
  }
  return trees;
}

/** The top of the extension. It only saves work, so what cannot be read of it counts as unknown, as it does to git. */
export const readCacheTree = (bytes: Buffer, hash: HashFormat): CachedTree | undefined =>
  readSiblings(new RecordCursor(bytes, hash, 0), 1).get('');
