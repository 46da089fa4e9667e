import type { ByteString } from '../../base/bytes.js';
import type { HashFormat, ObjectId } from '../hash.js';

/** What the `TREE` extension remembers of a directory. */
export interface CachedTree {
  /** Nothing if an entry below has changed since the tree was written. */
  readonly id: ObjectId | undefined;
  children(): Map<ByteString, CachedTree>;
}

/** A name, how many entries lie below it or -1, and how many records of its subdirectories follow. */
const RECORD = /([^\0]*)\0(-?\d+) (\d+)\n/y;

class CachedTrees {
  private readonly text: ByteString;

  constructor(
    private readonly bytes: Buffer,
    private readonly hash: HashFormat,
  ) {
    this.text = bytes.toString('latin1');
  }

  /** Where the record at `start` ends, with all that are below it. */
  private endOf(start: number): number | undefined {
    let at = start;
    for (let open = 1; open > 0; open--) {
      const record = this.recordAt(at);
      if (!record) return undefined;
      at = record.end;
      open += record.subtrees;
    }
    return at;
  }

  /** `count` records of one directory's children, from `start` on. */
  read(start: number, count: number): Map<ByteString, CachedTree> {
    const trees = new Map<ByteString, CachedTree>();
    for (let i = 0, at: number | undefined = start; i < count && at !== undefined; i++) {
      const record = this.recordAt(at);
      if (!record) break;
      const { name, idStart, end, subtrees } = record;
      const id = idStart === end ? undefined : this.bytes.toString('hex', idStart, end);
      trees.set(name, { id, children: () => this.read(end, subtrees) });
      if (i + 1 < count) at = this.endOf(at);
    }
    return trees;
  }

  private recordAt(start: number): { name: ByteString; subtrees: number; idStart: number; end: number } | undefined {
    RECORD.lastIndex = start;
    const match = RECORD.exec(this.text);
    if (!match) return undefined;
    const idStart = RECORD.lastIndex;
    const end = idStart + (match[2][0] === '-' ? 0 : this.hash.bytes);
    return end > this.text.length ? undefined : { name: match[1], subtrees: Number(match[3]), idStart, end };
  }
}

/** The top of the extension. It only saves work, so what cannot be read of it counts as unknown, as it does to git. */
export const readCacheTree = (bytes: Buffer, hash: HashFormat): CachedTree | undefined =>
  new CachedTrees(bytes, hash).read(0, 1).get('');
