import { createHash } from 'node:crypto';
import { LIMITS, overLimit } from '../../base/limits.js';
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
  read(): GitObject;
  /** Nothing for a delta. */
  deflated(): DeflatedObject | undefined;
  /** The size of the largest thing that `read` must hold. */
  peakBytes(): number;
}

/** What git puts before an object's content, to hash it or to store it loose. */
export const objectHeader = ({ type, size }: ObjectInfo): string => `${type} ${size}\0`;

export function idOf({ type, content }: GitObject, hash: HashFormat): ObjectId {
  return createHash(hash.name)
    .update(objectHeader({ type, size: content.length }))
    .update(content)
    .digest('hex');
}

export function checkObjectSize(size: number, what: string): void {
  if (size > LIMITS.objectBytes) throw overLimit(`the size of ${what} (${size} bytes)`, 'objectBytes');
}
