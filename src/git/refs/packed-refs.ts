import type { ByteString } from '../../base/bytes.js';
import { corrupt } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import type { RandomAccess } from '../file-pool.js';
import { type HashFormat, type ObjectId, parseObjectId } from '../hash.js';

interface PackedRef {
  readonly name: ByteString;
  readonly id: ObjectId;
}

const LONGEST_LINE = 64 * KIB;
/** Bisection stops at a stretch this short, which one read then covers. */
const SHORT_STRETCH = 4 * KIB;

/** The `packed-refs` file, searched by offset. */
export class PackedRefs {
  private readonly what: string;
  private readonly bodyStart: number;
  private readonly isSorted: boolean;

  constructor(
    private readonly file: RandomAccess,
    private readonly hash: HashFormat,
  ) {
    this.what = `'${file.name}'`;
    if (file.size > 0 && file.read(file.size - 1, 1)[0] !== 0x0a)
      throw corrupt(this.what, 'its last line is cut short');
    const [first = ''] = this.linesFrom(0);
    const hasHeader = first.startsWith('# pack-refs with:');
    this.bodyStart = hasHeader ? first.length + 1 : 0;
    this.isSorted = hasHeader && first.split(' ').includes('sorted');
  }

  find(name: ByteString): ObjectId | undefined {
    for (const ref of this.withPrefix(name)) {
      if (ref.name === name) return ref.id;
      if (this.isSorted) break;
    }
    return undefined;
  }

  *withPrefix(prefix: ByteString): Generator<PackedRef, undefined> {
    for (const ref of this.refsAfter(this.isSorted ? this.shortlyBefore(prefix) : this.bodyStart)) {
      if (ref.name.startsWith(prefix)) yield ref;
      else if (this.isSorted && ref.name > prefix) return;
    }
  }

  private shortlyBefore(name: ByteString): number {
    let low = this.bodyStart;
    let high = this.file.size;
    while (high - low > SHORT_STRETCH) {
      const middle = Math.floor((low + high) / 2);
      const [ref] = this.refsAfter(middle);
      if (ref && ref.name < name) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The refs from `position`, which is the start of the body or else anywhere in a line that is passed over. */
  private *refsAfter(position: number): Generator<PackedRef> {
    let isPartial = position !== this.bodyStart;
    const idLength = 2 * this.hash.bytes;
    for (const line of this.linesFrom(position)) {
      if (!isPartial && !line.startsWith('^')) {
        const id = parseObjectId(line.slice(0, idLength), this.hash);
        if (!id || line[idLength] !== ' ')
          throw corrupt(this.what, `it has the unexpected line '${line.slice(0, 80)}'`);
        yield { name: line.slice(idLength + 1), id };
      }
      isPartial = false;
    }
  }

  private *linesFrom(start: number): Generator<ByteString> {
    let unfinished = '';
    for (
      let position = start, length = 512;
      position < this.file.size;
      position += length, length = Math.min(2 * length, LONGEST_LINE)
    ) {
      const lines = (unfinished + this.file.read(position, length).toString('latin1')).split('\n');
      unfinished = lines.pop() ?? '';
      yield* lines;
      if (unfinished.length > LONGEST_LINE) throw corrupt(this.what, 'a line is too long');
    }
  }
}
