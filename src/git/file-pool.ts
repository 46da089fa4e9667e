import type { ByteString } from '../base/bytes.js';
import { CheckAttrError, corrupt, ioFailure, systemCode } from '../base/errors.js';
import { KIB } from '../base/limits.js';
import { isAbsent, isMissing } from '../system/files.js';
import { close, fill, openForReading, sizeOf } from '../system/reading.js';

/** Bytes that can be read by offset. */
export interface RandomAccess {
  readonly name: ByteString;
  readonly size: number;
  /** Fewer than `length` bytes only at the end. */
  read(position: number, length: number): Buffer;
  /** Fills `target`, as far as the file goes, and returns with how many bytes. */
  readInto(target: Buffer, position: number): number;
}

/** Bytes that are held in memory, as a file. */
export const inMemory = (name: ByteString, bytes: Buffer): RandomAccess => ({
  name,
  size: bytes.length,
  read: (position, length) => bytes.subarray(position, position + Math.max(0, length)),
  readInto: (target, position) => bytes.copy(target, 0, position),
});

export function readExactly(file: RandomAccess, position: number, length: number): Buffer {
  const bytes = file.read(position, length);
  if (bytes.length < length) throw corrupt(`'${file.name}'`, 'it ends too early');
  return bytes;
}

/** Whether a file was deleted under us, as `git gc` does. Looking again is then the cure. */
export const hasVanished = (error: unknown): boolean =>
  error instanceof CheckAttrError && isMissing(systemCode(error.cause));

const MOST_OPEN_FILES = 32;
const PAGE_BYTES = 16 * KIB;
/** A file that is read only a few times, such as a loose object, is not worth paging. */
const READS_BEFORE_PAGING = 16;
/** Once the pool is full, a page must be missed this often to get in. Scattered reads would only push each other out. */
const MISSES_BEFORE_PAGING = 4;
const MOST_MISSES_COUNTED = 64;

interface Page {
  readonly file: PooledFile;
  readonly number: number;
  readonly bytes: Buffer;
  isUsed: boolean;
}

export class PooledFile implements RandomAccess {
  readonly size: number;
  fd: number | undefined = undefined;
  lastUse = 0;
  readonly pages = new Map<number, Page>();
  private reads = 0;
  /** By page, for the latest pages that were missed. */
  private readonly misses = new Map<number, number>();

  constructor(
    readonly name: ByteString,
    private readonly pool: FilePool,
  ) {
    this.size = sizeOf(pool.descriptorOf(this));
  }

  read(position: number, length: number): Buffer {
    if (position < 0 || position >= this.size || length <= 0) return Buffer.alloc(0);
    const number = Math.floor(position / PAGE_BYTES);
    const start = position - number * PAGE_BYTES;
    const end = start + length;
    const page = length <= PAGE_BYTES ? this.page(number) : undefined;
    if (page && end <= PAGE_BYTES) return page.subarray(start, end);
    const next = page && this.pages.get(number + 1)?.bytes;
    if (page && next) return Buffer.concat([page.subarray(start), next.subarray(0, end - PAGE_BYTES)]);
    return this.readFromDisk(position, length, Buffer.allocUnsafe);
  }

  readInto(target: Buffer, position: number): number {
    try {
      return fill(this.pool.descriptorOf(this), target, position);
    } catch (error) {
      throw ioFailure(`unable to read '${this.name}'`, error);
    }
  }

  /** `undefined` for a page that is not worth reading whole. */
  private page(number: number): Buffer | undefined {
    const kept = this.pages.get(number);
    if (kept) {
      kept.isUsed = true;
      return kept.bytes;
    }
    if (++this.reads < READS_BEFORE_PAGING || !(this.pool.hasRoom || this.isOftenMissed(number))) return undefined;
    // Node 24 cuts buffers of this size from a shared pool, and a kept page would keep its whole slab alive.
    const bytes = this.readFromDisk(number * PAGE_BYTES, PAGE_BYTES, Buffer.allocUnsafeSlow);
    this.pool.keepPage({ file: this, number, bytes, isUsed: false });
    return bytes;
  }

  private isOftenMissed(number: number): boolean {
    const count = (this.misses.get(number) ?? 0) + 1;
    if (this.misses.size === MOST_MISSES_COUNTED) this.misses.clear();
    this.misses.set(number, count);
    return count >= MISSES_BEFORE_PAGING;
  }

  private readFromDisk(position: number, length: number, newBuffer: (size: number) => Buffer): Buffer {
    const bytes = newBuffer(Math.min(length, this.size - position));
    const count = this.readInto(bytes, position);
    return count === bytes.length ? bytes : bytes.subarray(0, count);
  }

  close(): void {
    this.pool.release(this);
  }
}

/**
 * Opens files that never change, such as packs, on a bounded number of descriptors. It keeps up to `pageBytes` of
 * what was read, since a walk over many objects would otherwise spend most of its time in small system calls.
 */
export class FilePool {
  private readonly opened = new Set<PooledFile>();
  /** Of all files, open or not. */
  private readonly pages = new Set<Page>();
  private clock = 0;

  constructor(private readonly pageBytes = 0) {}

  open(path: ByteString): PooledFile {
    return new PooledFile(path, this);
  }

  descriptorOf(file: PooledFile): number {
    file.lastUse = ++this.clock;
    if (file.fd !== undefined) return file.fd;
    if (this.opened.size >= MOST_OPEN_FILES)
      this.release([...this.opened].reduce((a, b) => (a.lastUse < b.lastUse ? a : b)));
    try {
      file.fd = openForReading(file.name);
    } catch (error) {
      throw ioFailure(`unable to open '${file.name}'`, error);
    }
    this.opened.add(file);
    return file.fd;
  }

  get hasRoom(): boolean {
    return this.pages.size * PAGE_BYTES < this.pageBytes;
  }

  /** Makes room by dropping the oldest page that has not been used since it was last passed over. */
  keepPage(page: Page): void {
    for (const oldest of this.pages) {
      if (this.hasRoom) break;
      if (oldest.isUsed && this.pages.delete(oldest)) this.pages.add(oldest);
      else this.dropPage(oldest);
      oldest.isUsed = false;
    }
    page.file.pages.set(page.number, page);
    this.pages.add(page);
  }

  private dropPage(page: Page): void {
    page.file.pages.delete(page.number);
    this.pages.delete(page);
  }

  release(file: PooledFile): void {
    for (const page of file.pages.values()) this.dropPage(page);
    this.closeDescriptor(file);
  }

  private closeDescriptor(file: PooledFile): void {
    if (file.fd !== undefined) close(file.fd);
    file.fd = undefined;
    this.opened.delete(file);
  }

  /** Lets the system free whatever has been deleted. What was read is kept, and a file is opened again when needed. */
  closeDescriptors(): void {
    for (const file of this.opened) this.closeDescriptor(file);
  }

  closeAll(): void {
    this.closeDescriptors();
    for (const page of this.pages) this.dropPage(page);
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

/** Like `withFile`, for a file that need not exist. */
export function withFileIfAny<Result>(path: ByteString, use: (file: RandomAccess) => Result): Result | undefined {
  try {
    // Asking first is quicker than the exception that a missing file would raise.
    return isAbsent(path) ? undefined : withFile(path, use);
  } catch (error) {
    if (hasVanished(error)) return undefined;
    throw error;
  }
}
