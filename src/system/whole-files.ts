// The content of a regular file of the work tree, as bytes.
import type { Stats } from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { ioFailure } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { close, fill, openForReading, sizeOf } from './reading.js';

export type FileStats = Stats;

function withFile<Result>(path: ByteString, use: (fd: number) => Result): Result {
  try {
    const fd = openForReading(path, { followLinks: false });
    try {
      return use(fd);
    } finally {
      close(fd);
    }
  } catch (error) {
    throw ioFailure(`unable to read '${path}'`, error);
  }
}

export const readBytes = (path: ByteString): Buffer =>
  withFile(path, (fd) => {
    const bytes = Buffer.allocUnsafe(sizeOf(fd));
    return bytes.subarray(0, fill(fd, bytes, 0));
  });

/** Each piece is valid only until the next. */
export function readInPieces(path: ByteString, take: (piece: Buffer) => unknown): void {
  const buffer = Buffer.allocUnsafe(MIB);
  withFile(path, (fd) => {
    for (let at = 0, count = fill(fd, buffer, 0); count > 0; at += count, count = fill(fd, buffer, at))
      take(buffer.subarray(0, count));
  });
}

/** Changes when the file is written, and not when it is moved or gets a second name. Empty where there is no file. */
export const stampOf = (stats: Stats | undefined): string =>
  stats ? `${stats.size}:${Math.round(stats.mtimeMs)}` : '';
