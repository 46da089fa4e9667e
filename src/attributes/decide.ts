import { finish, type Pacer, type Task } from '../base/pacer.js';
import { COST } from './costs.js';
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

/** Which words give a path its values. */
export interface Trace {
  /** The mention that decides each name. */
  readonly decided: ReadonlyMap<string, Mention>;
  /** The mentions that came too late, the highest first. */
  readonly overridden: readonly Mention[];
  /** The rules that match, the highest first. */
  readonly matched: readonly Placed<Rule>[];
}

type MacroLookup = Pick<ReadonlyMap<string, Placed<Macro>>, 'get'>;

const MENTION_BYTES = 120;

/** Everything that the rules say about one path. Only the values are at hand: the rest is worked out when it is read. */
export class Outcome implements Trace {
  constructor(
    /** Of every name that is mentioned, in the order of deciding. */
    readonly values: ReadonlyMap<string, Value>,
    private rest: Trace | (() => Task<Trace>),
  ) {}

  /** Works out the rest as a task, so that reading it afterwards is no stall. */
  *trace(): Task<Trace> {
    if (typeof this.rest === 'function') this.rest = yield* this.rest();
    return this.rest;
  }

  get decided(): Trace['decided'] {
    return this.traced.decided;
  }

  get overridden(): Trace['overridden'] {
    return this.traced.overridden;
  }

  get matched(): Trace['matched'] {
    return this.traced.matched;
  }

  private get traced(): Trace {
    return typeof this.rest === 'function' ? finish(this.trace()) : this.rest;
  }
}

/** The first mention of a name decides it, and a macro that is decided as set expands there and then. */
export function* traceRules(matched: readonly Placed<Rule>[], macros: MacroLookup, pacer?: Pacer): Task<Trace> {
  const decided = new Map<string, Mention>();
  const overridden: Mention[] = [];
  // A stack in place of recursion, because a chain of macros can be as long as a file.
  const pending: Mention[] = [];
  const push = ({ line, level }: Placed<Line>, rule: Placed<Rule>, through: Mention | undefined): void => {
    pacer?.budget.spend(COST.wordObject * (1 + line.words.length));
    pacer?.budget.hold(MENTION_BYTES * (1 + line.words.length));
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
      if (pacer?.due()) yield;
    }
    if (pacer?.due()) yield;
  }
  return { decided, overridden, matched };
}

/** The outcome of rules that are at hand as lines, the highest first. */
export function decide(matched: readonly Placed<Rule>[], macros: MacroLookup): Outcome {
  const trace = finish(traceRules(matched, macros));
  const values = new Map<string, Value>();
  for (const [name, { word }] of trace.decided) values.set(name, word.value);
  return new Outcome(values, trace);
}

export const valueIn = (outcome: Outcome, name: string): Value => outcome.values.get(name) ?? null;

export function specifiedNames({ values }: Outcome): string[] {
  const names: string[] = [];
  values.forEach((value, name) => {
    if (value !== null) names.push(name);
  });
  return names;
}

/** The names whose values differ between two outcomes. */
export function differingNames(a: Outcome, b: Outcome): string[] {
  return [...new Set([...a.values.keys(), ...b.values.keys()])].filter((name) => valueIn(a, name) !== valueIn(b, name));
}

/** What one rule says by itself, with its macros expanded. */
export const decideAlone = (line: Rule, macros: MacroLookup): Outcome => decide([{ line, level: 0 }], macros);
