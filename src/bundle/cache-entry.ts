export interface CacheEntry {
  readonly bytecode: Buffer;
  /** The options and subcommands of the runs that the bytecode comes from. */
  readonly features: readonly string[];
}

/**
 * V8 checks only the length of the source, and nothing of the bytecode. So a file holds the entry twice, and then the
 * whole source: comparing them is exact, and quicker than loading one of Node's modules that have a checksum.
 * The bytecode comes first, since V8 would copy it if it were not aligned.
 */
export function encodeEntry(source: Buffer, { bytecode, features }: CacheEntry): Buffer {
  const entry = [bytecode, Buffer.from(`\n${features.join(' ')}`)];
  return Buffer.concat([...entry, ...entry, source]);
}

/** Gives nothing unless the file is whole and was made from `source`. */
export function decodeEntry(source: Buffer, file: Buffer): CacheEntry | undefined {
  const sourceStart = file.length - source.length;
  const entry = file.subarray(0, sourceStart >> 1);
  const isSound = source.equals(file.subarray(sourceStart)) && entry.equals(file.subarray(entry.length, sourceStart));
  const lineEnd = isSound ? entry.lastIndexOf(0x0a) : -1;
  if (lineEnd < 0) return undefined;
  return { bytecode: entry.subarray(0, lineEnd), features: entry.toString('latin1', lineEnd + 1).split(' ') };
}
