// The folder in which a repair prepares its files, and from which a second run finishes a killed one.
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { ObjectId } from '../git/hash.js';
import type { Repository } from '../git/repository.js';
import { toBuffer } from '../system/buffers.js';
import { lstat, readText } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import { isRunning, ownProcessId } from '../system/programs.js';
import { readBytes, stampOf } from '../system/whole-files.js';
import { makePrivateDirectory, moveOver, removeAll, writeFile } from '../system/writing.js';

/** What the index is to have for a path. */
export interface Entry {
  readonly path: ByteString;
  readonly mode: number;
  /** `undefined` for no entry. */
  readonly id: ObjectId | undefined;
}

/** A file to put on disk, or to take away, once the index has `id` for it. */
export interface Move {
  readonly path: ByteString;
  /** `undefined` for a file that goes. */
  readonly id: ObjectId | undefined;
  /** Whether the index has another id for it before the repair. */
  readonly isRestaged: boolean;
  /** Of the file that it replaces. One that has changed since is left alone. */
  readonly stamp: string;
}

export class Journal {
  readonly folder: ByteString;

  constructor(private readonly repository: Repository) {
    this.folder = joinPath(repository.location.own.path, 'attrs-repair');
  }

  at(name: ByteString): ByteString {
    return joinPath(this.folder, name);
  }

  /** Claims the folder. Returns the moves of an earlier run that did not end, or `undefined` if there was none. */
  open(): Move[] | undefined {
    const isNew = makePrivateDirectory(this.folder);
    if (!lstat(this.folder)?.isDirectory()) throw failure('IO_ERROR', `'${this.folder}' is in the way; remove it`);
    const owner = Number(readText(this.at('pid')) ?? 0);
    if (owner > 0 && owner !== ownProcessId() && isRunning(owner))
      throw failure('IO_ERROR', `another repair is running, as process ${owner}; if not, remove '${this.at('pid')}'`);
    this.write('pid', `${ownProcessId()}\n`);
    if (isNew) return undefined;
    const text = lstat(this.at('moves')) ? readBytes(this.at('moves')).toString('latin1') : '';
    return Array.from(text.matchAll(/(\w+) (\w*) (\S*) ([^\0]+)\0/g), ([, flag, id, stamp, path]) => ({
      isRestaged: flag === 'true',
      path,
      id: id || undefined,
      stamp,
    }));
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

  record(moves: readonly Move[]): void {
    const text = moves.map(({ path, id = '', isRestaged, stamp }) => `${isRestaged} ${id} ${stamp} ${path}\0`).join('');
    moveOver(this.write('moves.new', text), this.at('moves'));
  }

  /** Whether the move is still to be made, on a file that nobody has changed meanwhile. */
  isDue({ path, stamp }: Move): boolean {
    return stampOf(lstat(joinPath(this.repository.base, path))) === stamp;
  }

  /** Returns false if it is not due. */
  carryOut({ path, id, stamp }: Move): boolean {
    const target = joinPath(this.repository.base, path);
    const present = lstat(target);
    if (stampOf(present) !== stamp) return false;
    if (id === undefined) removeAll(target);
    else if (lstat(this.at(`out/${path}`))) moveOver(this.at(`out/${path}`), target, present);
    return true;
  }

  /** Forgets a repair, and keeps the claim. */
  clear(): void {
    for (const name of ['moves', 'in', 'as-is', 'out', 'index', 'index.lock']) removeAll(this.at(name));
  }

  /** Gives up the claim. Moves that are not all made stay for the next run. */
  close(): void {
    removeAll(lstat(this.at('moves')) ? this.at('pid') : this.folder);
  }
}
