import type { ByteString } from '../../base/bytes.js';
import { hasCode } from '../../base/errors.js';
import { listDirectory, stat } from '../../system/files.js';
import { hasVanished, type PooledFile } from '../file-pool.js';
import { type HashFormat, type ObjectId, parseObjectId } from '../hash.js';
import type { Resources } from '../resources.js';
import { looseObject } from './loose.js';
import type { StoredObject } from './object.js';
import { Pack } from './pack.js';
import { PackIndex } from './pack-index.js';

/** How often to look again while a repack keeps moving things. */
const MOST_RESCANS = 5;

/** A pack and its index, opened when first needed. */
class PackFiles {
  private readonly files: PooledFile[] = [];
  private openIndex: PackIndex | undefined;
  private pack: Pack | undefined;

  constructor(
    readonly stem: ByteString,
    private readonly hash: HashFormat,
    private readonly resources: Resources,
    private readonly checkPath: (path: ByteString) => void,
  ) {}

  get index(): PackIndex {
    this.openIndex ??= new PackIndex(this.open('idx'), this.hash);
    return this.openIndex;
  }

  find(id: Buffer): StoredObject | undefined {
    const offset = this.index.offsetOf(id);
    if (offset === undefined) return undefined;
    this.pack ??= new Pack(this.open('pack'), this.index, this.hash, this.resources.cache.section());
    return this.pack.objectAt(offset);
  }

  close(): void {
    for (const file of this.files.splice(0)) file.close();
    this.openIndex = undefined;
    this.pack = undefined;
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

  constructor(
    readonly hash: HashFormat,
    private readonly resources: Resources,
    private readonly listDirectories: () => ByteString[],
    private readonly checkPath: (path: ByteString) => void,
  ) {}

  /** Applies `use` to a copy of the object, and to the next if one proves damaged. Returns nothing if there is none. */
  use<Result extends object>(id: ObjectId, use: (stored: StoredObject) => Result): Result | undefined {
    const bytes = Buffer.from(id, 'hex');
    for (let rescans = 0; ; rescans++) {
      const errors: unknown[] = [];
      const result = this.usePacked(bytes, use, errors) ?? this.useLoose(id, use, errors);
      if (result) return result;
      const changed = this.rescan();
      if (rescans < MOST_RESCANS && (changed || errors.some(hasVanished))) continue;
      if (errors.length > 0) throw errors[0];
      return undefined;
    }
  }

  idsWithPrefix(prefix: string): ObjectId[] {
    for (let rescans = 0; ; rescans++) {
      try {
        if (!this.packs) this.rescan();
        // Loose ones first: a repack writes its pack before it deletes them.
        const loose = this.directories
          .flatMap((directory) => listDirectory(`${directory}/${prefix.slice(0, 2)}`))
          .flatMap((name) => parseObjectId(prefix.slice(0, 2) + name, this.hash) ?? [])
          .filter((id) => id.startsWith(prefix));
        this.rescan();
        return [
          ...new Set(loose.concat(this.knownPacks().flatMap((pack) => [...pack.index.idsWithPrefix(prefix)]))),
        ].sort();
      } catch (error) {
        if (!hasVanished(error) || rescans >= MOST_RESCANS) throw error;
      }
    }
  }

  /** Looks at the packs again, lets go of those that are gone, and tells whether anything is new. */
  rescan(): boolean {
    const directories = this.listDirectories();
    const gone = new Map(this.packs?.map((pack) => [pack.stem, pack]));
    const added: PackFiles[] = [];
    for (const directory of directories) {
      const names = new Set(listDirectory(`${directory}/pack`));
      for (const name of names) {
        if (!name.endsWith('.idx') || !names.has(`${name.slice(0, -4)}.pack`)) continue;
        const stem = `${directory}/pack/${name.slice(0, -4)}`;
        if (!gone.delete(stem)) added.push(new PackFiles(stem, this.hash, this.resources, this.checkPath));
      }
    }
    for (const pack of gone.values()) pack.close();
    const changed = added.length > 0 || directories.join() !== this.directories.join();
    this.packs = added.concat(this.packs?.filter((pack) => !gone.has(pack.stem)) ?? []);
    this.directories = directories;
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

  private usePacked<Result>(id: Buffer, use: (stored: StoredObject) => Result, errors: unknown[]): Result | undefined {
    const packs = this.knownPacks();
    for (let i = 0; i < packs.length; i++) {
      try {
        const stored = packs[i].find(id);
        if (!stored) continue;
        const result = use(stored);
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

  private useLoose<Result>(id: ObjectId, use: (stored: StoredObject) => Result, errors: unknown[]): Result | undefined {
    for (const directory of this.directories) {
      const path = `${directory}/${id.slice(0, 2)}/${id.slice(2)}`;
      if (!stat(path)) continue;
      this.checkPath(path);
      let file: PooledFile | undefined;
      try {
        file = this.resources.pool.open(path);
        return use(looseObject(file));
      } catch (error) {
        errors.push(forAnotherCopy(error));
      } finally {
        file?.close();
      }
    }
    return undefined;
  }
}

/** Passes on an error that another copy of the object could cure, and raises any other. */
function forAnotherCopy(error: unknown): unknown {
  if (!hasCode(error, 'CORRUPT', 'IO_ERROR', 'UNSUPPORTED')) throw error;
  return error;
}
