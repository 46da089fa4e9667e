import type { ByteString } from '../../base/bytes.js';
import { directoryOf } from '../../base/paths.js';
import type { PathList } from '../../diagnose/path-set.js';
import type { ObjectId } from '../../git/hash.js';
import type { Leaf } from '../../sources/directories.js';

const PAGE_SHIFT = 10;
const PAGE_PATHS = 1 << PAGE_SHIFT;

/** A run of paths, in a few objects however many they are. */
class Page {
  readonly directories: ByteString[] = [];
  readonly directoryAt = new Uint16Array(PAGE_PATHS);
  readonly nameEnds = new Uint32Array(PAGE_PATHS);
  readonly modes = new Uint16Array(PAGE_PATHS);
  /** None where the ids are empty, as in the playground, which has no blobs and no `Buffer`. */
  readonly ids: Buffer | undefined;
  private names: ByteString[] = [];

  constructor(readonly idBytes: number) {
    if (idBytes > 0) this.ids = Buffer.allocUnsafeSlow(PAGE_PATHS * idBytes);
  }

  add(at: number, directory: ByteString, name: ByteString, { mode, id }: Leaf): void {
    if (this.directories.at(-1) !== directory) this.directories.push(directory);
    this.directoryAt[at] = this.directories.length - 1;
    this.nameEnds[at] = (at > 0 ? this.nameEnds[at - 1] : 0) + name.length;
    this.modes[at] = mode;
    this.ids?.write(id, at * this.idBytes, 'hex');
    this.names.push(name);
    if (at === PAGE_PATHS - 1) this.allNames();
  }

  nameAt(at: number): ByteString {
    return this.allNames().slice(at > 0 ? this.nameEnds[at - 1] : 0, this.nameEnds[at]);
  }

  private allNames(): ByteString {
    if (this.names.length > 1) this.names = [this.names.join('')];
    return this.names[0];
  }
}

/** Sorted paths with their modes and ids, in about a quarter of the memory of a string and an object for each. */
export class Tracked implements PathList {
  length = 0;
  private readonly pages: Page[] = [];

  add(directory: ByteString, name: ByteString, leaf: Leaf): void {
    const at = this.length++ % PAGE_PATHS;
    if (at === 0) this.pages.push(new Page(leaf.id.length / 2));
    this.pages[this.pages.length - 1].add(at, directory, name, leaf);
  }

  /** Empty past the end. */
  at(position: number): ByteString {
    if (position >= this.length) return '';
    const [page, at] = [this.pages[position >> PAGE_SHIFT], position % PAGE_PATHS];
    return page.directories[page.directoryAt[at]] + page.nameAt(at);
  }

  /** Cheaper than the whole path. */
  nameAt(position: number): ByteString {
    return this.pages[position >> PAGE_SHIFT].nameAt(position % PAGE_PATHS);
  }

  modeAt(position: number): number {
    return this.pages[position >> PAGE_SHIFT].modes[position % PAGE_PATHS];
  }

  idAt(position: number): ObjectId {
    const { ids, idBytes } = this.pages[position >> PAGE_SHIFT];
    const start = (position % PAGE_PATHS) * idBytes;
    return ids?.toString('hex', start, start + idBytes) ?? '';
  }

  *positions(): Generator<number> {
    for (let at = 0; at < this.length; at++) yield at;
  }

  slice(start: number, end: number): Tracked {
    if (start === 0 && end === this.length) return this;
    const part = new Tracked();
    for (let at = start; at < end; at++)
      part.add(directoryOf(this.at(at)), this.nameAt(at), { mode: this.modeAt(at), id: this.idAt(at) });
    return part;
  }
}
