import { onDemand } from './builtins.js';

export const zlib = onDemand('node:zlib');

export function crc32(bytes: Buffer): number {
  if (zlib().crc32) return zlib().crc32(bytes);
  // Before Node 20.15 the only way to it is the end of a gzip stream.
  const stream = zlib().gzipSync(bytes);
  return stream.readUInt32LE(stream.length - 8);
}
