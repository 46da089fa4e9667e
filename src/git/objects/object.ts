import { LIMITS, type LimitName, MIB, overLimit } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { createHasher, digest } from '../../system/hashing.js';
import type { RandomAccess } from '../file-pool.js';
import type { HashFormat, ObjectId } from '../hash.js';

export type ObjectType = 'commit' | 'tree' | 'blob' | 'tag';

export interface ObjectInfo {
  readonly type: ObjectType;
  readonly size: number;
}

export interface GitObject {
  readonly type: ObjectType;
  readonly content: Buffer;
}

/** One zlib stream that holds a whole object, after `headerBytes` of inflated header. */
export interface DeflatedObject {
  readonly file: RandomAccess;
  readonly offset: number;
  readonly headerBytes: number;
}

/** One copy of an object, found but not yet inflated. */
export interface StoredObject {
  info(): ObjectInfo;
  /** Fails before it would hold anything larger than `limit`, which is `objectBytes` by default. */
  read(limit?: LimitName): GitObject;
  /** Like `read`, with turns for the event loop. Where this fails, `read` may still succeed. */
  readPaced(pacer: Pacer): Promise<GitObject>;
  /** Whether its headers and deltas are sound, and within the bounds of `HAND_OVER`. Raises an error for some damage. */
  canHandOver(): boolean;
  /** `undefined` for a delta. */
  deflated(): DeflatedObject | undefined;
}

/** What git puts before an object's content, to hash it or to store it loose. */
export const objectHeader = ({ type, size }: ObjectInfo): string => `${type} ${size}\0`;

export function idOf({ type, content }: GitObject, hash: HashFormat): ObjectId {
  return digest(hash.name, objectHeader({ type, size: content.length }), content);
}

export async function idOfPaced({ type, content }: GitObject, hash: HashFormat, pacer: Pacer): Promise<ObjectId> {
  const hasher = createHasher(hash.name).update(objectHeader({ type, size: content.length }));
  for (let start = 0; start < content.length; start += MIB) {
    if (start > 0) await pacer.rest();
    hasher.update(content.subarray(start, start + MIB));
  }
  return hasher.digest('hex');
}

export function checkObjectSize(size: number, what: string, limit: LimitName = 'objectBytes'): void {
  if (size > LIMITS[limit]) throw overLimit(`an object of ${size} bytes in ${what}`, limit);
}

/** Counts the bytes that are inflated or built from deltas, so that a call's budget can be charged for them. */
export interface InflationMeter {
  bytes: number;
}
