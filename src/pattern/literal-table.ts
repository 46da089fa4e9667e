import type { ByteString } from '../base/bytes.js';
import { hasWildcard } from './glob.js';

/** The hashes of no bytes: one to go on with a name, one with a path. */
export const NAME_SEED = 0x1c9dc5;
export const PATH_SEED = 0x2545f4;

const LONGEST_QUICK_SEARCH = 6;

/** Goes on with a hash. It tells neither cases nor blanks apart, so it serves every pattern that has a `literalOf`. */
export function hashBytes(seed: number, text: ByteString, start: number, end: number): number {
  let hash = seed;
  for (let at = start; at < end; at++)
    hash = Math.imul(hash ^ (Math.max(text.charCodeAt(at), 0x20) | 0x20), 0x01000193);
  return hash;
}

/** How `git lfs track` writes a blank, and any byte that is escaped. */
const SPELT_BYTE = /\[\[:space:\]\]|\\(.)/gs;

/** The one text that a glob can match, but for its case and its kinds of blank. Nothing if there are more. */
export function literalOf(glob: ByteString): ByteString | undefined {
  const wildcard = glob.search(/[*?[\\]/);
  if (wildcard < 0) return glob;
  if (glob[wildcard] === '*' || hasWildcard(glob.replace(SPELT_BYTE, ''))) return undefined;
  return glob.replace(SPELT_BYTE, (_, escaped?: string) => escaped ?? ' ');
}

/** Finds, by a hash, the positions of the literal patterns that may equal a name or a path. */
export class LiteralTable {
  // Positions are stored from 1, so that 0 ends a chain.
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly hashes: Int32Array;
  private readonly shift: number;

  constructor(count: number) {
    this.shift = Math.clz32(count) - 1;
    this.first = new Int32Array(2 ** (32 - this.shift));
    this.next = new Int32Array(count + 1);
    this.hashes = new Int32Array(count + 1);
  }

  get bytes(): number {
    return this.first.byteLength + 2 * this.next.byteLength;
  }

  add(position: number, hash: number): void {
    const bucket = this.bucketOf(hash);
    this.hashes[position + 1] = hash;
    this.next[position + 1] = this.first[bucket];
    this.first[bucket] = position + 1;
  }

  /** In constant time, however many patterns were made to collide. */
  mayHave(hash: number): boolean {
    let links = 0;
    for (let at = this.first[this.bucketOf(hash)]; at !== 0; at = this.next[at]) {
      if (this.hashes[at] === hash || ++links > LONGEST_QUICK_SEARCH) return true;
    }
    return false;
  }

  /** Adds to `positions` those that have this hash, and some that do not. */
  collect(hash: number, positions: number[]): void {
    for (let at = this.first[this.bucketOf(hash)]; at !== 0; at = this.next[at]) positions.push(at - 1);
  }

  private bucketOf(hash: number): number {
    return Math.imul(hash, 0x9e3779b1) >>> this.shift;
  }
}
