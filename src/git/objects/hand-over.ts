// Which of a repository's files isomorphic-git is given. docs/architecture.md has the reasons and the measurements.
import type { ByteString } from '../../base/bytes.js';
import { KIB, MIB } from '../../base/limits.js';
import { nameOf } from '../../base/paths.js';
import type { RandomAccess } from '../file-pool.js';
import type { PackIndex } from './pack-index.js';

export const HAND_OVER = {
  /** It hashes a whole pack, and makes a string of every id, before it reads one object. */
  packBytes: MIB,
  packObjects: 1000,
  /** It inflates a loose object without a bound, and deflate expands up to a thousandfold. */
  looseFileBytes: 64 * KIB,
  /** All that is inflated and rebuilt for one object. It gives the event loop no turn meanwhile. */
  objectBytes: MIB,
  /** Git's default. It rebuilds a whole chain for each object, by recursion. */
  deltaDepth: 50,
} as const;

/** What it keeps for each object of a pack: an id as a string, in a list and in a map. */
const INDEX_ENTRY_BYTES = 150;

/** A loose object's file, or a pack and its index, exactly as they are on disk. */
export interface ObjectFiles {
  /** By the last component of their paths. */
  readonly contents: ReadonlyMap<ByteString, Buffer>;
  /** Where isomorphic-git keeps its own copy of a pack, and the parsed index. */
  readonly cache: object;
  /** The memory of all this. */
  readonly bytes: number;
}

function readWhole(files: readonly RandomAccess[], objectCount: number): ObjectFiles {
  return {
    contents: new Map(files.map((file) => [nameOf(file.name), file.read(0, file.size)])),
    cache: {},
    bytes: files.reduce((sum, { size }) => sum + 2 * size, objectCount * INDEX_ENTRY_BYTES),
  };
}

export const handOverLoose = (file: RandomAccess): ObjectFiles | undefined =>
  file.size <= HAND_OVER.looseFileBytes ? readWhole([file], 0) : undefined;

export const isSmallPack = (pack: RandomAccess, index: PackIndex): boolean =>
  index.version === 2 && index.count <= HAND_OVER.packObjects && pack.size <= HAND_OVER.packBytes;

/** Of an id that is listed twice, isomorphic-git could read another entry than the one that we have checked. */
export const handOverPack = (pack: RandomAccess, index: PackIndex): ObjectFiles | undefined =>
  index.isStrictlyAscending() ? readWhole([pack, index.file], index.count) : undefined;
