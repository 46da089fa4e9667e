import { createHash } from 'node:crypto';
import { createInflate } from 'node:zlib';
import { corrupt, hasCode } from '../../base/errors.js';
import { KIB, MIB } from '../../base/limits.js';
import { FilePool, hasVanished } from '../file-pool.js';
import type { HashFormat, ObjectId } from '../hash.js';
import { type DeflatedObject, type ObjectInfo, objectHeader } from './object.js';
import { checkType, mismatch, type Objects } from './objects.js';

const LARGEST_READ_WHOLE = MIB;
const PIECE_BYTES = 64 * KIB;

/** Takes a blob's content, in one piece or in many. */
export interface BlobReader {
  add(piece: Buffer): void;
}

export type BlobScan<Reader> = { readonly size: number; readonly reader: Reader | undefined } | undefined;

async function inflateInPieces(
  { file: { name }, offset, headerBytes }: DeflatedObject,
  id: ObjectId,
  size: number,
  hash: HashFormat,
  reader: BlobReader,
): Promise<void> {
  // A descriptor of its own, which a repack cannot take away.
  const file = new FilePool().open(name);
  const hasher = createHash(hash.name).update(objectHeader({ type: 'blob', size }));
  const inflater = createInflate({ chunkSize: PIECE_BYTES });
  let seen = -headerBytes;
  try {
    await new Promise<void>((resolve, reject) => {
      const input = Buffer.allocUnsafe(PIECE_BYTES);
      const feed = (position: number): void => {
        try {
          const count = file.readInto(input, position);
          if (count === 0) inflater.end();
          // It takes less than it is given once its stream has ended.
          else
            inflater.write(
              input.subarray(0, count),
              (error) => !error && offset + inflater.bytesWritten === position + count && feed(position + count),
            );
        } catch (error) {
          reject(error);
        }
      };
      inflater.on('end', resolve).on('error', () => reject(corrupt(`object ${id}`, 'it cannot be inflated')));
      inflater.on('data', (inflated: Buffer) => {
        const piece = inflated.subarray(Math.max(0, -seen));
        seen += inflated.length;
        if (seen > size) reject(mismatch(id));
        hasher.update(piece);
        reader.add(piece);
      });
      feed(offset);
    });
  } finally {
    inflater.destroy();
    file.close();
  }
  if (hasher.digest('hex') !== id) throw mismatch(id);
}

/**
 * Passes a blob through a reader in memory that does not grow with its size. Returns nothing if the blob is missing,
 * and no reader if it is a delta too large to rebuild. Only a large blob gives a promise.
 */
export function scanBlob<Reader extends BlobReader>(
  objects: Objects,
  id: ObjectId,
  newReader: () => Reader,
): BlobScan<Reader> | Promise<BlobScan<Reader>> {
  const actual = objects.actualId(id);
  const reader = newReader();
  if (actual === objects.hash.emptyBlob) return { size: 0, reader };
  const found = objects.store.use<ObjectInfo & { deflated?: DeflatedObject; reader?: Reader }>(actual, (stored) => {
    const deflated = stored.deflated();
    const info = deflated && stored.info();
    if (info && info.size > LARGEST_READ_WHOLE) return { ...info, deflated };
    try {
      const { type, content } = objects.verified(actual, stored, 'lintDeltaBytes');
      reader.add(content);
      return { type, size: content.length, reader };
    } catch (error) {
      if (!hasCode(error, 'LIMIT_EXCEEDED')) throw error;
      return stored.info();
    }
  });
  if (found) checkType(actual, found.type, 'blob');
  if (!found?.deflated) return found && { size: found.size, reader: found.reader };
  return inflateInPieces(found.deflated, actual, found.size, objects.hash, reader).then(
    () => ({ size: found.size, reader }),
    (error) => {
      if (!hasVanished(error)) throw error;
      objects.store.refresh();
      return scanBlob(objects, id, newReader);
    },
  );
}
