import { STEPS } from '../../base/budget.js';
import { corrupt, hasCode } from '../../base/errors.js';
import { KIB, MIB } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import { createHasher } from '../../system/hashing.js';
import { zlib } from '../../system/zlib.js';
import { FilePool, hasVanished } from '../file-pool.js';
import type { HashFormat, ObjectId } from '../hash.js';
import { type DeflatedObject, type ObjectInfo, objectHeader } from './object.js';
import { checkType, mismatch, type Objects } from './objects.js';

const LARGEST_READ_WHOLE = MIB;
const PIECE_BYTES = 64 * KIB;
// A repository may be of any size, so the budget pays only for what a blob has beyond its likely size on disk.
const FREE_EXPANSION = 50;
const FREE_DELTA_BYTES = 256 * KIB;
/** Inflated, hashed and scanned. */
const SCANNED_BYTES_PER_STEP = 2;
/** Most of what a chain of deltas produces is only copied. */
const REBUILT_BYTES_PER_STEP = 4;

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
  pacer: Pacer,
): Promise<void> {
  // A descriptor of its own, which a repack cannot take away.
  const file = new FilePool().open(name);
  const hasher = createHasher(hash.name).update(objectHeader({ type: 'blob', size }));
  const inflater = zlib().createInflate({ chunkSize: PIECE_BYTES });
  let seen = -headerBytes;
  let paidFor = 0;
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
        try {
          const owed = Math.max(paidFor, seen - FREE_EXPANSION * (inflater.bytesWritten + PIECE_BYTES));
          pacer.budget.spend(Math.ceil((owed - paidFor) / SCANNED_BYTES_PER_STEP));
          paidFor = owed;
          pacer.throwIfStopped();
          hasher.update(piece);
          reader.add(piece);
        } catch (error) {
          reject(error);
        }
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
 * Passes a blob through a reader in memory that does not grow with its size. Returns `undefined` if the blob is missing,
 * and no reader if it is a delta too large to rebuild. Only a large blob gives a promise.
 */
export function scanBlob<Reader extends BlobReader>(
  objects: Objects,
  id: ObjectId,
  newReader: () => Reader,
  pacer = Pacer.unshared(),
): BlobScan<Reader> | Promise<BlobScan<Reader>> {
  const actual = objects.actualId(id);
  const reader = newReader();
  const implied = objects.implied(actual);
  if (implied?.type === 'blob') {
    reader.add(implied.content);
    return { size: implied.content.length, reader };
  }
  const produced = objects.store.bytesProduced;
  let isDelta = false;
  const found = objects.store.use<ObjectInfo & { deflated?: DeflatedObject; reader?: Reader }>(actual, (stored) => {
    const deflated = stored.deflated();
    isDelta = !deflated;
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
  const rebuilt = isDelta ? objects.store.bytesProduced - produced : 0;
  pacer.budget.spend(STEPS.record + Math.ceil(Math.max(0, rebuilt - FREE_DELTA_BYTES) / REBUILT_BYTES_PER_STEP));
  if (found) checkType(actual, found.type, 'blob');
  if (!found?.deflated) return found && { size: found.size, reader: found.reader };
  return inflateInPieces(found.deflated, actual, found.size, objects.hash, reader, pacer).then(
    () => ({ size: found.size, reader }),
    (error) => {
      if (!hasVanished(error)) throw error;
      objects.store.refresh();
      return scanBlob(objects, id, newReader, pacer);
    },
  );
}
