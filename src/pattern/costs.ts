import { STEPS } from '../base/budget.js';

/** The steps that matching charges, apart from bytes. Each follows from what the code makes or looks up. */
export const COST = {
  /** Compiling one byte of a pattern reads it and adds a token. */
  patternByte: 2,
  /** A bracket is spelt out as the bytes that it accepts, up to 256. */
  bracket: 6 * STEPS.item,
  /** A compiled glob is kept as an object and an array. */
  keptGlob: 2 * STEPS.item,
  /** Fetching a kept glob, or passing one position of the trie. */
  visit: 3,
  /** Testing a byte against a wildcard or a bracket. */
  byteTest: 2,
  /** Handing one glob down to a child in the trie. */
  handDown: 4,
  /** A node of the trie has a list, and a place in its parent's map. */
  trieNode: 3 * STEPS.item,
  /** Hashing a list of positions or of matches, and looking it up. */
  listLookup: 2 * STEPS.item,
  /** A state is an object, an entry in a map and a row of the table. */
  newState: 5 * STEPS.item,
} as const;
