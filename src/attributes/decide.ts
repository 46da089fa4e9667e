import type { Line, Macro, Rule, Value, Word } from './parse.js';

/** A line, and the position of its file among a directory's layers, from the lowest. */
export interface Placed<Kind extends Line> {
  readonly line: Kind;
  readonly level: number;
}

/** A word that applies to a path: in a rule that matches it, or in a macro that is set for it. */
export interface Mention extends Placed<Line> {
  readonly word: Word;
  /** The rule that it comes from, through any macros. */
  readonly rule: Placed<Rule>;
  /** The mention that set the macro in which this one stands. */
  readonly through: Mention | undefined;
}

/** Everything that the rules say about one path. */
export interface Outcome {
  /** The mention that decides each name. */
  readonly decided: ReadonlyMap<string, Mention>;
  /** The mentions that came too late, the highest first. */
  readonly overridden: readonly Mention[];
  /** The rules that match, the highest first. */
  readonly matched: readonly Placed<Rule>[];
}

/** The first mention of a name decides it, and a macro that is decided as set expands there and then. */
export function decide(matched: readonly Placed<Rule>[], macros: ReadonlyMap<string, Placed<Macro>>): Outcome {
  const decided = new Map<string, Mention>();
  const overridden: Mention[] = [];
  // A stack in place of recursion, because a chain of macros can be as long as a file.
  const pending: Mention[] = [];
  const push = ({ line, level }: Placed<Line>, rule: Placed<Rule>, through: Mention | undefined): void => {
    for (const word of line.words) pending.push({ line, level, word, rule, through });
  };
  for (const rule of matched) {
    push(rule, rule, undefined);
    for (let mention = pending.pop(); mention; mention = pending.pop()) {
      const { name, value } = mention.word;
      if (decided.has(name)) {
        overridden.push(mention);
        continue;
      }
      decided.set(name, mention);
      const macro = value === true && macros.get(name);
      if (macro) push(macro, rule, mention);
    }
  }
  return { decided, overridden, matched };
}

export const valueIn = (outcome: Outcome, name: string): Value => outcome.decided.get(name)?.word.value ?? null;

export function specifiedNames(outcome: Outcome): string[] {
  return [...outcome.decided.keys()].filter((name) => valueIn(outcome, name) !== null);
}

/** The names whose values differ between two outcomes. */
export function differingNames(a: Outcome, b: Outcome): string[] {
  return [...new Set([...a.decided.keys(), ...b.decided.keys()])].filter(
    (name) => valueIn(a, name) !== valueIn(b, name),
  );
}

/** What one rule says by itself, with its macros expanded. */
export const decideAlone = (line: Rule, macros: ReadonlyMap<string, Placed<Macro>>): Outcome =>
  decide([{ line, level: 0 }], macros);
