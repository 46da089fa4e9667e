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
const STATE_BYTES = 1000;
const POSITION_BYTES = 40;

/** Is told of work as it is done, and may stop it by throwing. */
export type Meter = (steps: number) => void;

export interface State<Accepted> {
  readonly number: number;
  readonly positions: Positions;
  /** The number of the state after any byte that no glob singles out. */
  otherwise: number;
  /** The caller's note on what a text that ends here matches. */
  accepted: Accepted | undefined;
}

function sortedIds(nodes: Set<TrieNode>): string {
  const ids = new Uint32Array(nodes.size);
  let count = 0;
  for (const node of nodes) ids[count++] = node.id;
  return ids.sort().join();
}

/** The hot loop, kept bare so that the compiler is quick with it. Row `UNKNOWN` is empty, so it is never left. */
function follow(table: Uint16Array, from: number, text: ByteString, start: number, end: number): number {
  let state = from;
  for (let at = start; at < end; at++) state = table[(state << ROW_SHIFT) | text.charCodeAt(at)];
  return state;
}

/**
 * Matches a text against any number of globs with one table look-up for each byte. It is a deterministic automaton
 * built only as far as texts lead it, which is valid for every glob. When hostile globs would need too many states
 * it starts afresh, so memory is bounded and a byte never costs more than one step of the trie.
 */
export class Automaton<Accepted> {
  readonly start: State<Accepted>;
  private readonly capacity: number;
  private table = new Uint16Array(8 << ROW_SHIFT);
  /** By number, from 1. */
  private states: State<Accepted>[] = [];
  private readonly byPositions = new Map<string, State<Accepted>>();
  private positionCount = 0;

  constructor(
    globs: readonly (readonly Token[])[],
    private readonly ignoreCase: boolean,
    private readonly meter?: Meter,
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
  run(from: State<Accepted>, text: ByteString, start: number, end: number): State<Accepted> {
    // A state from before a fresh start has lost its number.
    const first = this.states[from.number] === from ? from.number : this.stateFor(from.positions).number;
    const last = follow(this.table, first, text, start, end);
    return last === UNKNOWN ? this.runAndLearn(first, text, start, end) : this.states[last];
  }

  private runAndLearn(first: number, text: ByteString, start: number, end: number): State<Accepted> {
    let current = first;
    for (let at = start; at < end; at++) {
      current = this.table[(current << ROW_SHIFT) | text.charCodeAt(at)] || this.learn(this.states[current], text[at]);
    }
    return this.states[current];
  }

  get bytes(): number {
    return this.table.byteLength + this.byPositions.size * STATE_BYTES + this.positionCount * POSITION_BYTES;
  }

  private learn(from: State<Accepted>, byte: ByteString): number {
    this.meter?.(TrieNode.costOfStep(from.positions));
    const folded = this.ignoreCase ? lowerAscii(byte) : byte;
    const isOrdinary = !TrieNode.singlesOut(from.positions, folded);
    const to = (isOrdinary && from.otherwise) || this.stateFor(TrieNode.step(from.positions, folded)).number;
    if (isOrdinary) from.otherwise = to;
    if (this.states[from.number] === from) this.table[(from.number << ROW_SHIFT) | byte.charCodeAt(0)] = to;
    return to;
  }

  private stateFor(positions: Positions): State<Accepted> {
    const key = `${sortedIds(positions.at)}/${sortedIds(positions.midComponent)}`;
    const known = this.byPositions.get(key);
    if (known) return known;
    if (this.byPositions.size >= this.capacity || this.positionCount > this.capacity * POSITIONS_PER_STATE)
      this.forget();
    const state: State<Accepted> = {
      number: this.byPositions.size + 1,
      positions,
      otherwise: UNKNOWN,
      accepted: undefined,
    };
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
