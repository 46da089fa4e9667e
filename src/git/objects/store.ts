import type { ByteString } from '../../base/bytes.js';
import type { CacheSection } from '../../base/cache.js';
import { hasCode } from '../../base/errors.js';
import { listDirectory, stat } from '../../system/files.js';
import { hasVanished, type PooledFile } from '../file-pool.js';
import { type HashFormat, type ObjectId, parseObjectId } from '../hash.js';
import type { Resources } from '../resources.js';
import type { ObjectDirectories } from './alternates.js';
import { handOverLoose, handOverPack, isSmallPack, type ObjectFiles } from './hand-over.js';
import { looseObject } from './loose.js';
import type { InflationMeter, StoredObject } from './object.js';
import { Pack } from './pack.js';
import { PackIndex } from './pack-index.js';

/** How often to look again while a repack keeps moving things. */
const MOST_RESCANS = 5;

export interface PrefixSearch {
  readonly ids: ObjectId[];
  /** Why some place could not be searched. */
  readonly faults: readonly unknown[];
}

/** Takes one copy of an object. `handOver` reads the files that hold it, if they are small enough for isomorphic-git. */
type Use<Result> = (stored: StoredObject, handOver: () => ObjectFiles | undefined) => Result;

/** A pack and its index, opened when first needed. */
class PackFiles {
  private readonly files: PooledFile[] = [];
  private openIndex: PackIndex | undefined;
  private pack: Pack | undefined;
  private handedOver: CacheSection<ObjectFiles> | undefined;

  constructor(
    readonly stem: ByteString,
    private readonly hash: HashFormat,
    private readonly resources: Resources,
    private readonly checkPath: (path: ByteString) => void,
    private readonly work: InflationMeter,
  ) {}

  private get index(): PackIndex {
    this.openIndex ??= new PackIndex(this.open('idx'), this.hash);
    return this.openIndex;
  }

  find(id: Buffer): StoredObject | undefined {
    const offset = this.index.offsetOf(id);
    if (offset === undefined) return undefined;
    this.pack ??= new Pack(this.open('pack'), this.index, this.hash, this.resources.cache.section(), this.work);
    return this.pack.objectAt(offset);
  }

  /** At most once, or a cache that is too small would have the whole pack read again for every object. */
  readonly handOver = (): ObjectFiles | undefined => {
    if (this.handedOver) return this.handedOver.get('');
    if (!this.pack || !isSmallPack(this.pack.file, this.index)) return undefined;
    this.handedOver = this.resources.cache.section();
    const files = handOverPack(this.pack.file, this.index);
    if (files) this.handedOver.set('', files, files.bytes);
    return files;
  };

  idsWithPrefix(prefix: string): ObjectId[] {
    try {
      return [...this.index.idsWithPrefix(prefix)];
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const file of this.files.splice(0)) file.close();
    this.openIndex = undefined;
    this.pack = undefined;
    this.handedOver = undefined;
  }

  private open(extension: string): PooledFile {
    const path = `${this.stem}.${extension}`;
    this.checkPath(path);
    const file = this.resources.pool.open(path);
    this.files.push(file);
    return file;
  }
}

/** Finds the copies of an object, packed or loose. It checks no ids, and can outlive any number of repacks. */
export class ObjectStore {
  private directories: readonly ByteString[] = [];
  private packs: PackFiles[] | undefined;
  /** Why some place that may hold objects could not be listed. It matters only for an object that is nowhere else. */
  private listingFaults: readonly unknown[] = [];
  private readonly work: InflationMeter = { bytes: 0 };

  constructor(
    readonly hash: HashFormat,
    private readonly resources: Resources,
    private readonly listDirectories: () => ObjectDirectories,
    private readonly checkPath: (path: ByteString) => void,
  ) {}

  /** All the bytes that have been inflated or built from deltas so far. */
  get bytesProduced(): number {
    return this.work.bytes;
  }

  /** Applies `use` to a copy of the object, and to the next if one proves damaged. `undefined` if there is none. */
  use<Result extends object>(id: ObjectId, use: Use<Result>): Result | undefined {
    const bytes = Buffer.from(id, 'hex');
    for (let rescans = 0; ; rescans++) {
      const errors: unknown[] = [];
      const result = this.usePacked(bytes, use, errors) ?? this.useLoose(id, use, errors);
      if (result) return result;
      const changed = this.rescan();
      if (rescans < MOST_RESCANS && (changed || errors.some(hasVanished))) continue;
      errors.push(...this.listingFaults);
      if (errors.length > 0) throw errors[0];
      return undefined;
    }
  }

  idsWithPrefix(prefix: string): PrefixSearch {
    const folder = prefix.slice(0, 2);
    for (let rescans = 0; ; rescans++) {
      const faults: unknown[] = [];
      if (!this.packs) this.rescan();
      // Loose ones first: a repack writes its pack before it deletes them.
      const loose = this.directories
        .flatMap((directory) => orFault(faults, () => listDirectory(`${directory}/${folder}`)))
        .flatMap((name) => parseObjectId(folder + name, this.hash) ?? [])
        .filter((id) => id.startsWith(prefix));
      this.rescan();
      const packed = this.knownPacks().flatMap((pack) => orFault(faults, () => pack.idsWithPrefix(prefix)));
      if (faults.some(hasVanished) && rescans < MOST_RESCANS) continue;
      return { ids: [...new Set(loose.concat(packed))].sort(), faults: faults.concat(this.listingFaults) };
    }
  }

  /** Looks at the packs again, lets go of those that are gone, and tells whether anything is new. */
  rescan(): boolean {
    const { directories, faults } = this.listDirectories();
    const gone = new Map(this.packs?.map((pack) => [pack.stem, pack]));
    const added: PackFiles[] = [];
    for (const directory of directories) {
      const names = new Set(orFault(faults, () => listDirectory(`${directory}/pack`)));
      for (const name of names) {
        // On a disk that is not its own, macOS keeps the metadata of each file in a second one, whose name starts so.
        if (!name.endsWith('.idx') || !names.has(`${name.slice(0, -4)}.pack`) || name.startsWith('._')) continue;
        const stem = `${directory}/pack/${name.slice(0, -4)}`;
        if (!gone.delete(stem)) added.push(new PackFiles(stem, this.hash, this.resources, this.checkPath, this.work));
      }
    }
    for (const pack of gone.values()) pack.close();
    const changed = added.length > 0 || directories.join() !== this.directories.join();
    this.packs = added.concat(this.packs?.filter((pack) => !gone.has(pack.stem)) ?? []);
    this.directories = directories;
    this.listingFaults = faults;
    return changed;
  }

  /** Lets go of deleted packs, so that what a prune has removed is gone for us too. */
  refresh(): void {
    if (this.packs) this.rescan();
  }

  close(): void {
    for (const pack of this.packs ?? []) pack.close();
    this.packs = undefined;
  }

  private knownPacks(): PackFiles[] {
    if (!this.packs) this.rescan();
    return this.packs ?? [];
  }

  private usePacked<Result>(id: Buffer, use: Use<Result>, errors: unknown[]): Result | undefined {
    const packs = this.knownPacks();
    for (let i = 0; i < packs.length; i++) {
      try {
        const stored = packs[i].find(id);
        if (!stored) continue;
        const result = use(stored, packs[i].handOver);
        // The next object is most likely in the same pack.
        if (i > 0) packs.unshift(...packs.splice(i, 1));
        return result;
      } catch (error) {
        packs[i].close();
        errors.push(forAnotherCopy(error));
      }
    }
    return undefined;
  }

  private useLoose<Result>(id: ObjectId, use: Use<Result>, errors: unknown[]): Result | undefined {
    for (const directory of this.directories) {
      const path = `${directory}/${id.slice(0, 2)}/${id.slice(2)}`;
      let file: PooledFile | undefined;
      try {
        if (!stat(path)) continue;
        this.checkPath(path);
        const opened = this.resources.pool.open(path);
        file = opened;
        return use(looseObject(opened, this.work), () => handOverLoose(opened));
      } catch (error) {
        errors.push(forAnotherCopy(error));
      } finally {
        file?.close();
      }
    }
    return undefined;
  }
}

/** A list, or else an empty one and one more fault. */
function orFault<Item>(faults: unknown[], list: () => Item[]): Item[] {
  try {
    return list();
  } catch (error) {
    faults.push(forAnotherCopy(error));
    return [];
  }
}

/** Passes on an error that another copy of the object could cure, and raises any other. */
function forAnotherCopy(error: unknown): unknown {
  if (!hasCode(error, 'CORRUPT', 'IO_ERROR', 'UNSUPPORTED')) throw error;
  return error;
}
