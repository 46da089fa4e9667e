// The folder in which a repair prepares its files, from which a second run finishes a killed one, and which keeps what
// is needed to undo the last one.
import { type ByteString, encodeText } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { ObjectId } from '../git/hash.js';
import type { Repository } from '../git/repository.js';
import { toBuffer } from '../system/buffers.js';
import { lstat, readText } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import { isRunning, ownProcessId } from '../system/programs.js';
import { readBytes, stampOf } from '../system/whole-files.js';
import { linkOrCopy, makePrivateDirectory, moveOver, removeAll, writeFile } from '../system/writing.js';

/** What the index is to have for a path. */
export interface Entry {
  readonly path: ByteString;
  readonly mode: number;
  /** `undefined` for no entry. */
  readonly id: ObjectId | undefined;
}

/** One side of a change: the blob in the index, and the stamp of the file on disk, which is empty for none. */
export interface Version {
  readonly id?: ObjectId | undefined;
  readonly stamp: string;
}

/** Where both stamps are equal, only the index changes. */
export interface Change {
  readonly path: ByteString;
  readonly mode: number;
  readonly from: Version;
  readonly to: Version;
}

export interface RepairRecord {
  readonly changes: readonly Change[];
  /** What the user must be told, even if the run is killed. */
  readonly notes: readonly string[];
}

/** A repair that is `done` can be undone. The other two are under way, or were when their run was killed. */
type Status = 'pending' | 'done' | 'undoing';

const SCRATCH = ['in', 'as-is', 'out', 'index', 'index.lock', 'paths', 'entries', 'new', 'pid'];

export class Journal {
  private readonly folder: ByteString;

  constructor(private readonly repository: Repository) {
    this.folder = joinPath(repository.location.own.path, 'attrs-repair');
  }

  at(name: ByteString): ByteString {
    return joinPath(this.folder, name);
  }

  claim(): void {
    makePrivateDirectory(this.folder);
    if (!lstat(this.folder)?.isDirectory()) throw failure('IO_ERROR', `'${this.folder}' is in the way; remove it`);
    const owner = Number(readText(this.at('pid')) ?? 0);
    if (owner > 0 && owner !== ownProcessId() && isRunning(owner))
      throw failure('IO_ERROR', `another repair is running, as process ${owner}; if not, remove '${this.at('pid')}'`);
    this.write('pid', `${ownProcessId()}\n`);
  }

  /** Returns the file's path. */
  write(name: ByteString, content: ByteString): ByteString {
    writeFile(this.at(name), toBuffer(content));
    return this.at(name);
  }

  /** A file for `git update-index --index-info`. */
  listEntries(entries: readonly Entry[]): ByteString {
    const none = '0'.repeat(2 * this.repository.hash.bytes);
    const lines = entries.map(({ path, mode, id }) => `${id ? mode.toString(8) : 0} ${id ?? none}\t${path}\0`);
    return this.write('entries', lines.join(''));
  }

  /** Notes changes that are about to be made, in place of those of the last repair. */
  begin(record: RepairRecord): void {
    this.forget();
    moveOver(this.write('new', encodeText(JSON.stringify({ head: this.head, ...record }))), this.at('pending'));
  }

  /** A repair that has been committed can no longer be undone, so its changes are not returned. */
  read(status: Status): RepairRecord | undefined {
    if (!lstat(this.at(status))) return undefined;
    try {
      const { head, ...record } = JSON.parse(readBytes(this.at(status)).toString());
      return status !== 'done' || head === this.head ? record : undefined;
    } catch (error) {
      throw error instanceof SyntaxError ? failure('CORRUPT', `'${this.folder}' is damaged; remove it`) : error;
    }
  }

  advance(from: Status, to: Status): void {
    moveOver(this.at(from), this.at(to));
  }

  forget(): void {
    for (const name of ['pending', 'done', 'undoing', 'kept']) removeAll(this.at(name));
  }

  stampAt(path: ByteString): string {
    return stampOf(lstat(joinPath(this.repository.base, path)));
  }

  /** Puts a file of `out` or `kept` on disk, or removes one, unless someone has changed it. Returns false then. */
  move({ path, from, to }: Change, source: 'out' | 'kept'): boolean {
    const target = joinPath(this.repository.base, path);
    const present = lstat(target);
    if (from.stamp === to.stamp || stampOf(present) === to.stamp) return true;
    if (stampOf(present) !== from.stamp) return false;
    if (present && source === 'out') linkOrCopy(target, this.at(`kept/${path}`));
    if (to.stamp === '') removeAll(target);
    else moveOver(this.at(`${source}/${path}`), target, present);
    return true;
  }

  clearScratch(): void {
    for (const name of SCRATCH) if (name !== 'pid') removeAll(this.at(name));
  }

  /** Gives up the claim, and keeps only what a later run needs. */
  release(): void {
    if (lstat(this.at('pending')) || lstat(this.at('undoing'))) removeAll(this.at('pid'));
    else for (const each of this.read('done') ? SCRATCH.map((name) => this.at(name)) : [this.folder]) removeAll(each);
  }

  private get head(): ObjectId | null {
    return this.repository.refs.resolve('HEAD').id ?? null;
  }
}
