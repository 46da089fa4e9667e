import type { ByteString } from '../../base/bytes.js';
import { KIB, LIMITS, overLimit } from '../../base/limits.js';
import { readInput } from '../../system/descriptors.js';
import { COPY_SLACK, viewOf } from '../output.js';

/** Whole records, each with its terminator, both as bytes and as a string. Valid until the next chunk is read. */
export interface Chunk {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly text: ByteString;
  /** Whether the writer stopped at the end of a record, as one that waits for our answers does. */
  readonly endsAtPause: boolean;
}

const READ_BYTES = 64 * KIB;

/** Reads standard input as it comes. A last record without a terminator is given one. */
export function* readChunks(terminator: number): Generator<Chunk> {
  const bytes = Buffer.allocUnsafe(LIMITS.stdinRecordBytes + READ_BYTES + COPY_SLACK);
  const view = viewOf(bytes);
  for (let kept = 0; ; ) {
    const count = readInput(bytes.subarray(0, kept + READ_BYTES), kept);
    if (count === 0) {
      bytes[kept] = terminator;
      if (kept > 0) yield { bytes, view, text: bytes.toString('latin1', 0, kept + 1), endsAtPause: false };
      return;
    }
    const filled = kept + count;
    const fresh = bytes.subarray(kept, filled);
    const first = fresh.indexOf(terminator);
    if ((first < 0 ? filled : kept + first) > LIMITS.stdinRecordBytes)
      throw overLimit('a path on standard input', 'stdinRecordBytes');
    const end = first < 0 ? 0 : kept + fresh.lastIndexOf(terminator) + 1;
    if (end > 0)
      yield { bytes, view, text: bytes.toString('latin1', 0, end), endsAtPause: end === filled && count < READ_BYTES };
    bytes.copyWithin(0, end, filled);
    kept = filled - end;
  }
}
