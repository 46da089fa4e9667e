import { closeSync, fstatSync, openSync } from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { CheckAttrError, corrupt, ioFailure, systemCode } from '../base/errors.js';
import { isMissing, READ_FLAGS, readAt, systemPath } from './files.js';

/** Bytes that can be read by offset. */
export interface RandomAccess {
  readonly name: ByteString;
  readonly size: number;
  /** Fewer than `length` bytes only at the end. */
  read(position: number, length: number): Buffer;
}

export function readExactly(file: RandomAccess, position: number, length: number): Buffer {
  const bytes = file.read(position, length);
  if (bytes.length < length) throw corrupt(`'${file.name}'`, 'it ends too early');
  return bytes;
}

/** Whether a file was deleted under us, as `git gc` does. Looking again is then the cure. */
export const hasVanished = (error: unknown): boolean =>
  error instanceof CheckAttrError && isMissing(systemCode(error.cause));

const MOST_OPEN_FILES = 32;

export class PooledFile implements RandomAccess {
  readonly size: number;
  fd: number | undefined = undefined;
  lastUse = 0;

  constructor(
    readonly name: ByteString,
    private readonly pool: FilePool,
  ) {
    this.size = fstatSync(pool.descriptorOf(this)).size;
  }

  read(position: number, length: number): Buffer {
    if (position < 0 || position >= this.size || length <= 0) return Buffer.alloc(0);
    try {
      return readAt(this.pool.descriptorOf(this), position, Math.min(length, this.size - position));
    } catch (error) {
      throw ioFailure(`unable to read '${this.name}'`, error);
    }
  }

  close(): void {
    this.pool.release(this);
  }
}

/** Opens files that never change, such as packs, on a bounded number of descriptors. */
export class FilePool {
  private readonly opened = new Set<PooledFile>();
  private clock = 0;

  open(path: ByteString): PooledFile {
    return new PooledFile(path, this);
  }

  descriptorOf(file: PooledFile): number {
    file.lastUse = ++this.clock;
    if (file.fd !== undefined) return file.fd;
    if (this.opened.size >= MOST_OPEN_FILES)
      this.release([...this.opened].reduce((a, b) => (a.lastUse < b.lastUse ? a : b)));
    try {
      file.fd = openSync(systemPath(file.name), READ_FLAGS);
    } catch (error) {
      throw ioFailure(`unable to open '${file.name}'`, error);
    }
    this.opened.add(file);
    return file.fd;
  }

  release(file: PooledFile): void {
    if (file.fd !== undefined) closeSync(file.fd);
    file.fd = undefined;
    this.opened.delete(file);
  }

  closeAll(): void {
    for (const file of this.opened) this.release(file);
  }
}

/** Opens a file for the length of one use. */
export function withFile<Result>(path: ByteString, use: (file: RandomAccess) => Result): Result {
  const file = new FilePool().open(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
