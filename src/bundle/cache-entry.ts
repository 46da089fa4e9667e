export interface CacheEntry {
  readonly bytecode: Buffer;
  /** The options and subcommands of the runs that the bytecode comes from. */
  readonly features: readonly string[];
}

/**
 * V8 checks only the length of the source, and nothing of the bytecode. So a file holds the whole source, and then the
 * entry twice: comparing them is exact, and quicker than loading one of Node's modules that have a checksum.
 */
export function encodeEntry(source: Buffer, { bytecode, features }: CacheEntry): Buffer {
  const entry = [Buffer.from(`${features.join(' ')}\n`), bytecode];
  return Buffer.concat([source, ...entry, ...entry]);
}

/** Gives nothing unless the file is whole and was made from `source`. */
export function decodeEntry(source: Buffer, file: Buffer): CacheEntry | undefined {
  const middle = (file.length + source.length) >>> 1;
  const entry = file.subarray(source.length, middle);
  if (!source.equals(file.subarray(0, source.length)) || !entry.equals(file.subarray(middle))) return undefined;
  const lineEnd = entry.indexOf('\n');
  if (lineEnd < 0) return undefined;
  return { features: entry.toString('latin1', 0, lineEnd).split(' '), bytecode: entry.subarray(lineEnd + 1) };
}
