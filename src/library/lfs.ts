import * as pointers from '../effects/lfs-pointer.js';
import { arrayOf, badRequest } from './arguments.js';

/** What a blob says of its content, if Git LFS takes the blob for a pointer; else `null`. */
export const parseLfsPointer = (blob: Uint8Array): pointers.LfsPointer | null =>
  pointers.parseLfsPointer(arrayOf(blob, 'the blob')) ?? null;

/** The blob that Git LFS stores for content with this SHA-256 and size. */
export function formatLfsPointer(pointer: pointers.LfsPointer): Uint8Array {
  if (!/^[0-9a-f]{64}$/.test(pointer?.oid) || !Number.isSafeInteger(pointer.size) || pointer.size < 0)
    throw badRequest('a pointer needs an oid of 64 lower-case hexadecimal digits, and a size in bytes');
  return pointers.formatLfsPointer(pointer);
}
