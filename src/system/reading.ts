// The content of files, through descriptors.
/// <reference lib="es2024.arraybuffer" />
import { closeSync, constants, fstatSync, lstatSync, openSync, readSync, type Stats } from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { systemCode } from '../base/errors.js';
import { KIB, MIB } from '../base/limits.js';
import { systemPath } from './buffers.js';
import { sleep } from './descriptors.js';
import { answerOfError, isObserving, note, spoil } from './observations.js';
import { platform } from './platform.js';

/** How long a pipe that a repository holds or names may keep us waiting. */
const PIPE_PATIENCE_MILLISECONDS = 2000;
const LARGE_FILE_BYTES = 8 * MIB;

export interface ReadOptions {
  /** Whether the last component may be a symbolic link. By default it may. */
  readonly followLinks?: boolean;
  /** For a file that the user named: if it is a pipe, wait for its writer for as long as git would, which is for ever. */
  readonly waits?: boolean;
}

/** Without O_NONBLOCK, a named pipe in a repository would hang the open. */
const WITHOUT_WAITING = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

const systemError = (code: string): Error => Object.assign(new Error(code), { code, errno: -1 });

/** Windows has no `O_NOFOLLOW`, so look first, and see that what was opened is what was looked at. */
function openUnlessLink(path: string | Buffer, flags: number): number {
  if (platform.name !== 'windows' && constants.O_NOFOLLOW) return openSync(path, flags | constants.O_NOFOLLOW);
  const before = lstatSync(path);
  if (before.isSymbolicLink()) throw systemError('ELOOP');
  const fd = openSync(path, flags);
  if (fstatSync(fd).ino === before.ino || !lstatSync(path).isSymbolicLink()) return fd;
  closeSync(fd);
  throw systemError('ELOOP');
}

/** A text that changes whenever the file is replaced or written. */
export const versionOf = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => `${ino}:${size}:${mtimeMs}:${ctimeMs}`;

const scratch = Buffer.allocUnsafeSlow(4 * KIB);

/** All of a small file, which is as quick to read as to ask about, and of any other its version. */
function contentOf(fd: number): string {
  const count = readSync(fd, scratch, 0, scratch.length, 0);
  return count < scratch.length ? `=${scratch.toString('latin1', 0, count)}` : versionOf(fstatSync(fd));
}

/** A file written so lately could be written again and keep its times. Some file systems count in two seconds. */
function isFresh({ ctimeMs }: Stats): boolean {
  return Date.now() - ctimeMs < (ctimeMs % 1000 === 0 ? 2100 : 100);
}

function openObserved(path: ByteString, open: () => number, reopen: () => number): number {
  const askAgain = (): string => {
    const fd = reopen();
    try {
      return contentOf(fd);
    } finally {
      closeSync(fd);
    }
  };
  let fd: number | undefined;
  try {
    fd = open();
    const stats = fstatSync(fd);
    // `/dev/null` is the usual way to name no file.
    const isRepeatable = stats.isFile() ? stats.size < scratch.length || !isFresh(stats) : path === '/dev/null';
    if (isRepeatable) note({ question: 'content', path, answer: contentOf(fd), askAgain });
    else spoil();
    return fd;
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    note({ question: 'content', path, answer: answerOfError(error), askAgain });
    throw error;
  }
}

/** Raises the system's own errors, as all here do. */
export function openForReading(path: ByteString, { followLinks = true, waits = false }: ReadOptions = {}): number {
  const name = systemPath(path);
  const open = (flags: number): number => (followLinks ? openSync(name, flags) : openUnlessLink(name, flags));
  const flags = waits ? constants.O_RDONLY : WITHOUT_WAITING;
  return isObserving()
    ? openObserved(
        path,
        () => open(flags),
        () => open(WITHOUT_WAITING),
      )
    : open(flags);
}

export const sizeOf = (fd: number): number => fstatSync(fd).size;
export const close = (fd: number): void => closeSync(fd);

/** Reads from `position` until `target` is full or the file ends. Returns the number of bytes. */
export function fill(fd: number, target: Buffer, position: number): number {
  let filled = 0;
  while (filled < target.length) {
    const count = readSync(fd, target, filled, target.length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** Nothing if a writer is there but has written nothing yet. */
function readAvailable(fd: number, target: Buffer): number | undefined {
  try {
    return readSync(fd, target);
  } catch (error) {
    if (systemCode(error) === 'EAGAIN') return undefined;
    if (systemCode(error) === 'EOF') return 0;
    throw error;
  }
}

/**
 * For a pipe or a device, such as `core.attributesFile=<(...)`, which has no size to ask for. A named pipe that was
 * opened without waiting reads as ended until its writer comes.
 */
function readStream(fd: number, mostBytes: number, awaitsWriter: boolean): ByteString | undefined {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(64 * KIB);
  const deadline = Date.now() + PIPE_PATIENCE_MILLISECONDS;
  let hadWriter = !awaitsWriter;
  for (let total = 0; total <= mostBytes; ) {
    const count = readAvailable(fd, chunk);
    if (count === 0 && hadWriter) return Buffer.concat(chunks).toString('latin1');
    hadWriter ||= count !== 0;
    if (count) {
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    } else if (Date.now() > deadline) throw systemError('ETIMEDOUT');
    else sleep(1);
  }
  return undefined;
}

function readSized(fd: number, size: number): ByteString {
  // A large buffer is freed at once. The garbage collector would keep it, beside its text, all through the parsing.
  const memory = size > LARGE_FILE_BYTES ? new ArrayBuffer(size, { maxByteLength: size }) : undefined;
  const buffer = memory ? Buffer.from(memory, 0, size) : Buffer.allocUnsafe(size);
  const content = buffer.toString('latin1', 0, fill(fd, buffer, 0));
  memory?.resize(0);
  return content;
}

/** Reads a whole file. Returns `undefined` if it has more than `mostBytes`. */
export function readFile(path: ByteString, mostBytes: number, options: ReadOptions = {}): ByteString | undefined {
  const fd = openForReading(path, options);
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) return readStream(fd, mostBytes, stats.isFIFO() && !options.waits);
    return stats.size > mostBytes ? undefined : readSized(fd, stats.size);
  } finally {
    closeSync(fd);
  }
}
