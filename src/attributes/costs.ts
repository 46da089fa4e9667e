import { STEPS } from '../base/budget.js';

/** The steps that parsing and resolving charge, apart from bytes. Each follows from what the code makes or looks up. */
export const COST = {
  /** Finding the end of a line. */
  lineEnd: 2,
  /** `parseLine` makes the line, its spans and its pattern. */
  parsedLine: 4 * STEPS.item,
  /** A parsed word, or a mention of one, is an object with a string or a place in a map. */
  wordObject: 2 * STEPS.item,
  /** A word that is only cut from its line and looked up. */
  plainWord: 4,
  /** A new name or macro grows a map that can have millions of keys, and so misses the processor's cache. */
  newName: 5 * STEPS.item,
  /** Copying or passing over one item of an array. */
  arrayItem: 3,
  /** Moving a cursor can make a cursor and a string. */
  cursor: 2 * STEPS.item,
  /** A decided value is stored, measured, sorted and presented. */
  value: 5 * STEPS.item,
  /** A name is ranked, put in an object and compared a few times. */
  sortedName: 3 * STEPS.item,
  /** A name is looked up in the order of a run, and may be added to it. */
  orderedName: 2 * STEPS.item,
} as const;
