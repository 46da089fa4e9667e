import type { HashName } from '../system/hashing.js';

/** In lower-case hexadecimal. */
export type ObjectId = string;

export interface HashFormat {
  readonly name: HashName;
  readonly bytes: number;
  /** Git knows these two without storing them. */
  readonly emptyTree: ObjectId;
  readonly emptyBlob: ObjectId;
}

export const SHA1: HashFormat = {
  name: 'sha1',
  bytes: 20,
  emptyTree: '4b825dc642cb6eb9a060e54bf8d69288fbee4904',
  emptyBlob: 'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391',
};

export const SHA256: HashFormat = {
  name: 'sha256',
  bytes: 32,
  emptyTree: '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321',
  emptyBlob: '473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813',
};

export function parseObjectId(text: string, hash: HashFormat): ObjectId | undefined {
  return text.length === 2 * hash.bytes && /^[0-9a-f]+$/i.test(text) ? text.toLowerCase() : undefined;
}

export const isNullId = (id: ObjectId): boolean => /^0+$/.test(id);

/** As messages name a commit. */
export const shortId = (id: ObjectId): string => id.slice(0, 12);
