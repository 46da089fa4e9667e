import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  type Stats,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { CacheFile } from './cache-entry.js';

const WRITABLE_BY_OTHERS = 0o022;
/** In a folder with this bit, as in /tmp, only its owner can rename or remove an entry. */
const STICKY = 0o1000;
/** Each command needs one for each Node and each release. */
const MOST_FILES = 24;

/** A folder in which no other user can put, change or swap a file. Its methods throw what the file system throws. */
export class CacheFolder {
  private constructor(
    private readonly path: string,
    private readonly uid: number,
  ) {}

  /** Gives nothing where the folder is not safe, or where that cannot be told, as on Windows. */
  static open(): CacheFolder | undefined {
    const uid = process.geteuid?.();
    if (uid === undefined) return undefined;
    // Not the home, which the account of a server often cannot write.
    const temporary = realpathSync.native(process.env.TMPDIR || '/tmp');
    for (let above = temporary, below = ''; above !== below; below = above, above = dirname(above)) {
      const { uid: owner, mode } = lstatSync(above);
      if ((owner !== uid && owner !== 0) || (mode & WRITABLE_BY_OTHERS && !(mode & STICKY))) return undefined;
    }
    const folder = new CacheFolder(`${temporary}/check-attr-cache-${uid}`, uid);
    if (!existsSync(folder.path)) mkdirSync(folder.path, 0o700);
    const stats = lstatSync(folder.path);
    return stats.isDirectory() && folder.isPrivate(stats) ? folder : undefined;
  }

  read<Content>(name: string, decode: (file: CacheFile) => Content): Content | undefined {
    const path = `${this.path}/${name}`;
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || !this.isPrivate(stats)) return undefined;
    const descriptor = openSync(path, 'r');
    try {
      return decode({ size: stats.size, readInto: (target, at) => readSync(descriptor, target, 0, target.length, at) });
    } finally {
      closeSync(descriptor);
    }
  }

  /** Replaces a file in one step. `content` is called only once there is a file to put it in. */
  write(name: string, content: () => Buffer): void {
    const draft = `${this.path}/${name}.${process.pid}`;
    const descriptor = openSync(draft, 'wx', 0o600);
    try {
      writeFileSync(descriptor, content());
      renameSync(draft, `${this.path}/${name}`);
    } catch (error) {
      unlinkSync(draft);
      throw error;
    } finally {
      closeSync(descriptor);
    }
    this.removeOldest();
  }

  private isPrivate({ uid, mode }: Stats): boolean {
    return uid === this.uid && !(mode & WRITABLE_BY_OTHERS);
  }

  private removeOldest(): void {
    const paths = readdirSync(this.path).map((name) => `${this.path}/${name}`);
    const files = paths.map((path) => ({ path, written: lstatSync(path).mtimeMs }));
    for (const { path } of files.sort((a, b) => b.written - a.written).slice(MOST_FILES)) unlinkSync(path);
  }
}
