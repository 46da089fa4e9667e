import { type ByteString, lowerAscii } from '../base/bytes.js';
import type { Token } from './glob.js';
import { type Positions, TrieNode } from './glob-trie.js';

const ROW_SHIFT = 8;
const UNKNOWN = 0;
/** The table holds 16-bit state numbers. */
const MOST_STATES = 0xffff;
const FEWEST_STATES = 256;
/** Bounds the memory of states that are each in very many globs at once. */
const POSITIONS_PER_STATE = 16;
const STATE_BYTES = 400;
const POSITION_BYTES = 40;

export interface State<Verdict> {
  readonly number: number;
  readonly positions: Positions;
  /** The caller's note on what a text that ends here matches. */
  verdict: Verdict | undefined;
}

const sortedIds = (nodes: Set<TrieNode>): string =>
  Array.from(nodes, (node) => node.id)
    .sort((a, b) => a - b)
    .join();

/**
 * Matches a text against any number of globs with one table look-up for each byte. It is a deterministic automaton
 * built only as far as texts lead it, which is valid for every glob. When hostile globs would need too many states
 * it starts afresh, so memory is bounded and a byte never costs more than one step of the trie.
 */
export class Automaton<Verdict> {
  readonly start: State<Verdict>;
  private readonly capacity: number;
  private table = new Uint16Array(8 << ROW_SHIFT);
  /** By number, from 1. */
  private states: State<Verdict>[] = [];
  private readonly byPositions = new Map<string, State<Verdict>>();
  private positionCount = 0;

  constructor(
    globs: readonly (readonly Token[])[],
    private readonly ignoreCase: boolean,
  ) {
    this.capacity = Math.min(
      MOST_STATES,
      globs.reduce((sum, glob) => sum + 2 * glob.length, FEWEST_STATES),
    );
    this.start = this.stateFor(
      TrieNode.skipWildcards({ at: new Set([TrieNode.root(globs)]), midComponent: new Set() }),
    );
  }

  /** The state after the bytes of `text` from `start` to `end`. */
  run(from: State<Verdict>, text: ByteString, start: number, end: number): State<Verdict> {
    // A state from before a fresh start has lost its number.
    let current = this.states[from.number] === from ? from.number : this.stateFor(from.positions).number;
    let table = this.table;
    for (let at = start; at < end; at++) {
      const next = table[(current << ROW_SHIFT) | text.charCodeAt(at)];
      if (next !== UNKNOWN) {
        current = next;
      } else {
        current = this.learn(this.states[current], text[at]);
        table = this.table;
      }
    }
    return this.states[current];
  }

  get bytes(): number {
    return this.table.byteLength + this.byPositions.size * STATE_BYTES + this.positionCount * POSITION_BYTES;
  }

  private learn(from: State<Verdict>, byte: ByteString): number {
    const to = this.stateFor(TrieNode.step(from.positions, this.ignoreCase ? lowerAscii(byte) : byte));
    if (this.states[from.number] === from) this.table[(from.number << ROW_SHIFT) | byte.charCodeAt(0)] = to.number;
    return to.number;
  }

  private stateFor(positions: Positions): State<Verdict> {
    const key = `${sortedIds(positions.at)}/${sortedIds(positions.midComponent)}`;
    const known = this.byPositions.get(key);
    if (known) return known;
    if (this.byPositions.size >= this.capacity || this.positionCount > this.capacity * POSITIONS_PER_STATE)
      this.forget();
    const state: State<Verdict> = { number: this.byPositions.size + 1, positions, verdict: undefined };
    this.states[state.number] = state;
    this.byPositions.set(key, state);
    this.positionCount += positions.at.size + positions.midComponent.size;
    if (state.number << ROW_SHIFT >= this.table.length) {
      const larger = new Uint16Array(this.table.length * 2);
      larger.set(this.table);
      this.table = larger;
    }
    return state;
  }

  private forget(): void {
    this.table.fill(UNKNOWN);
    this.states = [];
    this.byPositions.clear();
    this.positionCount = 0;
  }
}
