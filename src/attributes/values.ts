import { STEPS } from '../base/budget.js';
import { stepsToScan, stepsToSearch } from '../base/byte-costs.js';
import type { ByteString } from '../base/bytes.js';
import type { Pacer, Task } from '../base/pacer.js';
import { COST } from './costs.js';
import type { Macros } from './macros.js';
import { nameInWord, splitWords, type Value, valueInWord } from './parse.js';

export const VALUE_BYTES = 100;

/**
 * Decides as `traceRules` does, but from the text of the words and without making lines. `nextWords` gives those of
 * each rule that matches, the highest first.
 */
export function* decideValues(
  nextWords: () => ByteString | undefined,
  macros: Macros,
  pacer: Pacer,
): Task<Map<string, Value>> {
  const { budget } = pacer;
  const values = new Map<string, Value>();
  const pending: ByteString[] = [];
  let latest: ByteString = '';
  for (let text = nextWords(); text !== undefined; text = nextWords()) {
    budget.spend(STEPS.item + stepsToSearch(text.length));
    // The same words again can decide nothing.
    if (text === latest) text = undefined;
    else latest = text;
    for (; text !== undefined; text = decideUpToMacro(pending, values, macros)) {
      const before = pending.length;
      splitWords(text, pending);
      budget.spend(STEPS.item + COST.plainWord * (pending.length - before) + stepsToScan(text.length));
      budget.requireRoom((values.size + pending.length) * VALUE_BYTES);
      if (pacer.due()) yield;
    }
    if (pacer.due()) yield;
  }
  return values;
}

/** Takes words from the end of `pending`. It stops at a macro that is set, and returns that macro's words. */
function decideUpToMacro(pending: ByteString[], values: Map<string, Value>, macros: Macros): ByteString | undefined {
  for (let word = pending.pop(); word !== undefined; word = pending.pop()) {
    const name = nameInWord(word);
    if (values.has(name)) continue;
    const value = valueInWord(word, name);
    values.set(name, value);
    const expansion = value === true ? macros.wordsOf(name) : undefined;
    if (expansion !== undefined) return expansion;
  }
  return undefined;
}
