import { fstatSync, readSync, writeSync } from 'node:fs';
import { ioFailure } from '../base/errors.js';
import { onDemand } from './builtins.js';

const tty = onDemand('node:tty');

const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** The reader has gone, as `head` does. */
export class PipeClosed extends Error {}

const LONGEST_NAP_MILLISECONDS = 10;
/** Windows has the last two for a pipe without a reader. */
const CLOSED_PIPE_CODES = ['EPIPE', 'ECONNRESET', 'EOF', 'ENOTCONN'];

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function isTerminal(fd: number): boolean {
  try {
    // Asking first spares a pipe or a file the loading of Node's network modules.
    const stats = fstatSync(fd);
    if (stats.isFile() || stats.isFIFO() || stats.isSocket()) return false;
  } catch {
    // A console of Windows may have no status.
  }
  return tty().isatty(fd);
}

/** Deno's errors come without the number that marks those of Node. */
function codeOf(error: unknown): string {
  if (!(error instanceof Error)) return '';
  return error.name === 'BrokenPipe' ? 'EPIPE' : 'code' in error ? String(error.code) : '';
}

/**
 * Blocks until `attempt` goes through, even on a descriptor that another program made non-blocking. Blocking is what
 * lets a slow reader hold the command back, and it spares the start-up cost of Node's streams.
 */
function blocking(attempt: () => number): number {
  for (let nap = 0.05; ; nap = Math.min(2 * nap, LONGEST_NAP_MILLISECONDS)) {
    try {
      return attempt();
    } catch (error) {
      const code = codeOf(error);
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      sleep(nap);
    }
  }
}

/** Windows reports the end of a pipe as an error. To git, input that cannot be read has simply ended. */
export const isEndOfInput = (error: unknown): boolean => ['EOF', 'EBADF', 'EISDIR'].includes(codeOf(error));

/** Reads what is there into the free end of `buffer`. Returns 0 at the end of the input. */
export function readInput(buffer: Buffer, from: number): number {
  try {
    return blocking(() => readSync(STDIN, buffer, from, buffer.length - from, null));
  } catch (error) {
    if (isEndOfInput(error)) return 0;
    throw ioFailure('read failure on stdin', error);
  }
}

export function writeAll(fd: number, bytes: Uint8Array, length = bytes.length): void {
  try {
    for (let written = 0; written < length; )
      written += blocking(() => writeSync(fd, bytes, written, length - written));
  } catch (error) {
    if (CLOSED_PIPE_CODES.includes(codeOf(error))) throw new PipeClosed();
    // With standard error broken there is nowhere to complain.
    if (fd !== STDERR) throw ioFailure("write failure on 'stdout'", error);
  }
}
