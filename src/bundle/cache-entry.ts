export interface CacheEntry {
  readonly bytecode: Buffer;
  /** The options and subcommands of the runs that the bytecode comes from. */
  readonly features: readonly string[];
}

export interface CacheFile {
  readonly size: number;
  /** Returns the number of bytes that it read. */
  readInto(target: Buffer, position: number): number;
}

const PIECE_BYTES = 32 * 1024;

/**
 * V8 checks only the length of the source, and nothing of the bytecode. So a file holds the entry twice, and then the
 * whole source: comparing them is exact, and quicker than loading one of Node's modules that have a checksum.
 * The bytecode comes first, since V8 would copy it if it were not aligned.
 */
export function encodeEntry(source: Buffer, { bytecode, features }: CacheEntry): Buffer {
  const entry = [bytecode, Buffer.from(`\n${features.join(' ')}`)];
  return Buffer.concat([...entry, ...entry, source]);
}

/** Whether the file has `expected` at `position`. */
function hasAt(file: CacheFile, position: number, expected: Buffer, piece: Buffer): boolean {
  for (let at = 0; at < expected.length; at += piece.length) {
    const length = Math.min(piece.length, expected.length - at);
    if (file.readInto(piece, position + at) < length || piece.compare(expected, at, at + length, 0, length) !== 0)
      return false;
  }
  return true;
}

/** Gives nothing unless the file is whole and was made from `source`. */
export function decodeEntry(source: Buffer, file: CacheFile): CacheEntry | undefined {
  const length = (file.size - source.length) / 2;
  if (length < 0 || !Number.isInteger(length)) return undefined;
  // Fresh memory costs more than reading into it does, so the copies pass through one small piece.
  const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  if (!hasAt(file, 2 * length, source, piece)) return undefined;
  const entry = Buffer.allocUnsafeSlow(length);
  const isWhole = file.readInto(entry, 0) === length && hasAt(file, length, entry, piece);
  const lineEnd = isWhole ? entry.lastIndexOf(0x0a) : -1;
  if (lineEnd < 0) return undefined;
  return { bytecode: entry.subarray(0, lineEnd), features: entry.toString('latin1', lineEnd + 1).split(' ') };
}
