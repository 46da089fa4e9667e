import { stepsToScan } from '../base/byte-costs.js';
import { type ByteString, lowerAscii, SLASH } from '../base/bytes.js';
import { COST } from './costs.js';
import type { Token } from './glob.js';
import { GlobTrie, type TrieNode } from './glob-trie.js';

const ROW_SHIFT = 8;
/** The number of no state. Its row is empty, so it is never left. */
export const UNKNOWN = 0;
export const START = 1;
/** The table holds 16-bit state numbers. */
const MOST_STATES = 0xffff;
const STATE_BYTES = 250;
const POSITION_BYTES = 12;

interface State {
  readonly positions: readonly TrieNode[];
  /** An earlier state whose positions have the same hash. */
  readonly sameHash: number;
  /** Whether its row has all the bytes that no glob singles out. */
  hasRow: boolean;
}

function hashOf(positions: readonly TrieNode[]): number {
  let sum = 0;
  for (let i = 0; i < positions.length; i++) {
    const mixed = Math.imul(positions[i].id, 0x9e3779b1);
    sum = (sum + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
  }
  return sum >> 2;
}

/**
 * Matches a text against any number of globs with one table look-up for each byte. It is a deterministic automaton
 * built only as far as texts lead it, which is valid for every glob. States are numbers.
 */
export class Automaton {
  private table = new Uint16Array(8 << ROW_SHIFT);
  private readonly trie: GlobTrie;
  private readonly states: State[] = [{ positions: [], sameHash: UNKNOWN, hasRow: true }];
  private readonly byHash = new Map<number, number>();
  private stateBytes = 0;

  constructor(
    globs: readonly (readonly Token[])[],
    private readonly ignoreCase: boolean,
  ) {
    this.trie = new GlobTrie(globs);
    this.stateFor(this.trie.start());
  }

  /** The work done so far. */
  get steps(): number {
    return this.trie.steps;
  }

  get bytes(): number {
    return this.table.byteLength + this.stateBytes + this.trie.bytes;
  }

  /** One more byte can add two states. */
  get isFull(): boolean {
    return this.states.length + 2 > MOST_STATES;
  }

  /** The state after the bytes of `text` from `start` to `end`, if it is known. This is the hot loop. */
  follow(from: number, text: ByteString, start: number, end: number): number {
    const { table } = this;
    let state = from;
    for (let at = start; at < end; at++) state = table[(state << ROW_SHIFT) | text.charCodeAt(at)];
    return state;
  }

  /** Follows `text`, and works out the states that are not known, until `steps` passes `mostSteps`. */
  learn(from: number, text: ByteString, mostSteps: number): number {
    let state = from;
    for (let at = 0; at < text.length; at++) {
      const cell = (state << ROW_SHIFT) | text.charCodeAt(at);
      if (this.table[cell] === UNKNOWN) {
        if (this.trie.steps > mostSteps || this.isFull) return UNKNOWN;
        this.learnByte(state, text[at], cell);
      }
      state = this.table[cell];
    }
    return state;
  }

  /** The globs that match a text which leads to `state`. */
  finishedAt(state: number): number[] {
    const { positions } = this.states[state];
    const finished: number[] = [];
    for (let i = 0; i < positions.length; i++) {
      const { globs } = positions[i];
      for (let j = 0; j < globs.length; j++) finished.push(globs[j]);
    }
    this.trie.steps += positions.length + finished.length;
    return finished;
  }

  private learnByte(from: number, byte: ByteString, cell: number): void {
    const state = this.states[from];
    const to = this.stateFor(this.trie.step(state.positions, this.ignoreCase ? lowerAscii(byte) : byte));
    if (!state.hasRow && !this.trie.isSingledOut) this.fillRow(from, state, to);
    this.table[cell] = to;
  }

  /** All the bytes that only wildcards take lead to one state. Most states lie along a literal, and never meet one. */
  private fillRow(from: number, state: State, otherwise: number): void {
    const { table, trie, ignoreCase } = this;
    const row = from << ROW_SHIFT;
    const known = table.slice(row, row + (1 << ROW_SHIFT));
    const singleOut = ({ token }: TrieNode): void => {
      if (typeof token !== 'string') return;
      trie.steps += 1 + stepsToScan(token.length);
      for (let i = 0; i < token.length; i++) {
        const byte = token.charCodeAt(i);
        table[row | byte] = known[byte];
        if (ignoreCase) table[row | (byte & ~0x20)] = known[byte & ~0x20];
      }
    };
    table.fill(otherwise, row, row + (1 << ROW_SHIFT));
    table[row | SLASH] = known[SLASH];
    for (let i = 0; i < state.positions.length; i++) {
      state.positions[i].exact?.forEach(singleOut);
      state.positions[i].others?.forEach(singleOut);
    }
    state.hasRow = true;
  }

  /** `positions` must be those of the trie's latest step. */
  private stateFor(positions: readonly TrieNode[]): number {
    const hash = hashOf(positions);
    const sameHash = this.byHash.get(hash) ?? UNKNOWN;
    this.trie.steps += COST.listLookup;
    for (let known = sameHash; known !== UNKNOWN; known = this.states[known].sameHash) {
      if (this.trie.areLatest(this.states[known].positions)) return known;
    }
    const state = this.states.push({ positions, sameHash, hasRow: false }) - 1;
    this.byHash.set(hash, state);
    this.trie.steps += COST.newState;
    this.stateBytes += STATE_BYTES + positions.length * POSITION_BYTES;
    if (state << ROW_SHIFT >= this.table.length) {
      const larger = new Uint16Array(this.table.length * 2);
      larger.set(this.table);
      this.table = larger;
    }
    return state;
  }
}
