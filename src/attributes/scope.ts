import { type Budget, STEPS } from '../base/budget.js';
import { stepsToScan, stepsToSearch } from '../base/byte-costs.js';
import type { ByteString } from '../base/bytes.js';
import { LIMITS, overLimit } from '../base/limits.js';
import type { Pacer, Task } from '../base/pacer.js';
import type { Cursor, Matches, PathKind, PatternSet } from '../pattern/pattern-set.js';
import { COST } from './costs.js';
import { Outcome, type Placed, type Trace, traceRules } from './decide.js';
import type { Macros } from './macros.js';
import type { MemoryAccount } from './memory-account.js';
import { sortAsFirstRead } from './name-order.js';
import type { Rule } from './parse.js';
import type { RuleFile, RuleRun } from './rule-file.js';
import { decideValues, VALUE_BYTES } from './values.js';

/** Turns an outcome into what the caller wants for it. It runs once for each distinct outcome, not for each path. */
export type Presenter<Answer> = (outcome: Outcome, scope: Pick<Scope<unknown>, 'files' | 'sortNames'>) => Answer;

/** A tree of answers, with one level for each set. Most nodes have one child, which needs no map. */
class Memo<Answer> {
  answer: Answer | undefined = undefined;
  private firstKey: Matches | undefined = undefined;
  private first: Memo<Answer> | undefined = undefined;
  private others: Map<Matches, Memo<Answer>> | undefined = undefined;

  after(matches: Matches): Memo<Answer> | undefined {
    return matches === this.firstKey ? this.first : this.others?.get(matches);
  }

  extend(matches: Matches): Memo<Answer> {
    const next = new Memo<Answer>();
    if (this.first === undefined) {
      this.firstKey = matches;
      this.first = next;
    } else {
      this.others ??= new Map();
      this.others.set(matches, next);
    }
    return next;
  }
}

/** What all the scopes of one resolver have in common. */
export interface Shared<Answer> {
  readonly present: Presenter<Answer>;
  readonly macros: Macros;
  /** How many of a scope's last files lie above the tree's. */
  readonly filesAbove: number;
  readonly pacer: Pacer;
  readonly memory: MemoryAccount;
  forgetIfFull(): void;
}

/** A run of rules, and the position of its file in a scope. */
interface PlacedRun extends RuleRun {
  readonly file: RuleFile;
  readonly level: number;
}

const placeRuns = (file: RuleFile, level: number): PlacedRun[] =>
  file.runs.map(({ first, patterns }) => ({ first, patterns, file, level }));

const ANSWER_BYTES = 800;
const MEMO_BYTES = 120;
/** A path that costs more than this even by the tables is matched by a task, which can rest. */
const MOST_QUICK_STEPS = 200_000;

/**
 * A stack of attribute files, from the lowest to the highest, shared by all the directories that have it.
 * It remembers answers by the rules that matched, which is valid because nothing else about a path counts.
 */
export class Scope<Answer> {
  /** The patterns of each run of rules. A directory keeps one cursor for each. */
  readonly sets: readonly PatternSet[];
  readonly pacer: Pacer;
  private readonly budget: Budget;
  private memo = new Memo<Answer>();
  private inner: Map<RuleFile, Scope<Answer>> | undefined = undefined;

  constructor(
    readonly files: readonly RuleFile[],
    private readonly shared: Shared<Answer>,
    private readonly runs: readonly PlacedRun[] = files.flatMap(placeRuns),
  ) {
    this.sets = runs.map(({ patterns }) => patterns);
    this.pacer = shared.pacer;
    this.budget = shared.pacer.budget;
    this.budget.spend(STEPS.record + COST.arrayItem * (files.length + runs.length));
  }

  /** What it holds apart from its files and answers. */
  get bytes(): number {
    return ANSWER_BYTES + 8 * this.files.length + 16 * this.runs.length;
  }

  /** The cursors of a subdirectory. Most directories move none, and share their parent's array. */
  enter(cursors: readonly Cursor[], name: ByteString): readonly Cursor[] {
    this.budget.spend(STEPS.record + cursors.length * (COST.cursor + stepsToScan(name.length)));
    let moved: Cursor[] | undefined;
    for (let i = 0; i < cursors.length; i++) {
      const cursor = this.sets[i].enter(cursors[i], name);
      if (cursor === cursors[i]) continue;
      moved ??= cursors.slice();
      moved[i] = cursor;
    }
    return moved ?? cursors;
  }

  /** The scope and cursors of a subdirectory that has `file`. */
  deepen(file: RuleFile, cursors: readonly Cursor[]): [Scope<Answer>, readonly Cursor[]] {
    if (this.files.length >= LIMITS.stackedFiles)
      throw overLimit('the number of attribute files above a path', 'stackedFiles');
    const level = this.files.length - this.shared.filesAbove;
    let position = this.runs.length;
    while (position > 0 && this.runs[position - 1].level >= level) position--;
    let scope = this.inner?.get(file);
    if (!scope) {
      const above = this.runs.slice(position).map((run) => ({ ...run, level: run.level + 1 }));
      const runs = this.runs.slice(0, position).concat(placeRuns(file, level), above);
      scope = new Scope(this.files.toSpliced(level, 0, file), this.shared, runs);
      this.shared.memory.addFile(file);
      this.shared.memory.add(scope.bytes);
      this.inner ??= new Map();
      this.inner.set(file, scope);
    }
    return [scope, cursors.toSpliced(position, 0, ...file.runs.map(({ patterns }) => patterns.top))];
  }

  /** The answer for the file that `text` names from `start` to `end`, if it is remembered. This is the hot path. */
  knownAnswer(cursors: readonly Cursor[], text: ByteString, start: number, end: number): Answer | undefined {
    const steps = cursors.length * (STEPS.item + stepsToScan(end - start));
    this.budget.spend(steps);
    let memo = steps > MOST_QUICK_STEPS ? undefined : this.memo;
    for (let i = 0; memo !== undefined && i < cursors.length; i++) {
      const matches = this.sets[i].knownMatches(cursors[i], text, start, end);
      memo = matches && memo.after(matches);
    }
    return memo?.answer;
  }

  /** The answer for any last component of a path, without its final slash. */
  *workOut(cursors: readonly Cursor[], name: ByteString, kind: PathKind): Task<Answer> {
    const { shared, pacer, sets } = this;
    shared.forgetIfFull();
    const matches: Matches[] = [];
    let memo = this.memo;
    for (let i = 0; i < sets.length; i++) {
      this.budget.spend(STEPS.item + stepsToScan(name.length));
      let list = kind === 'file' ? sets[i].knownMatches(cursors[i], name, 0, name.length) : undefined;
      if (list === undefined) {
        const before = sets[i].bytes;
        list = yield* sets[i].match(cursors[i], name, kind, pacer);
        shared.memory.add(sets[i].bytes - before);
        this.runs[i].file.onGrowth?.();
      }
      matches.push(list);
      memo = memo.after(list) ?? this.extend(memo, list);
      if (pacer.due()) yield;
    }
    memo.answer ??= shared.present(yield* this.decide(matches), this);
    return memo.answer;
  }

  /** Sorts names as `--all` lists them for a path of this scope that is asked first. */
  sortNames(names: string[]): string[] {
    return sortAsFirstRead(names, this.files, this.budget);
  }

  /** Drops what is remembered, and the scopes below that are not in use. */
  forget(): void {
    this.memo = new Memo();
    this.inner = undefined;
  }

  private extend(memo: Memo<Answer>, list: Matches): Memo<Answer> {
    this.budget.spend(STEPS.item);
    this.shared.memory.add(MEMO_BYTES);
    return memo.extend(list);
  }

  private *decide(matches: readonly Matches[]): Task<Outcome> {
    const { shared, pacer } = this;
    const values = yield* decideValues(this.wordsOf(matches), shared.macros, pacer);
    let bytes = ANSWER_BYTES + 8 * matches.length;
    values.forEach((value, name) => {
      bytes += 2 * VALUE_BYTES + name.length + (typeof value === 'string' ? value.length : 0);
    });
    shared.memory.add(bytes);
    // This also pays for presenting them.
    this.budget.spend(STEPS.record + this.files.length + COST.value * values.size + stepsToSearch(bytes));
    return new Outcome(values, () => this.trace(matches));
  }

  /** Gives the words of the rules that match, from the highest, and then nothing. */
  private wordsOf(matches: readonly Matches[]): () => ByteString | undefined {
    let run = matches.length;
    let left = 0;
    return () => {
      while (left === 0 && run > 0) left = matches[--run].length;
      if (left === 0) return undefined;
      const { file, first } = this.runs[run];
      return file.scan.rules.words(first + matches[run][--left]);
    };
  }

  private *trace(matches: readonly Matches[]): Task<Trace> {
    const { pacer } = this;
    const rules: Placed<Rule>[] = [];
    for (const [i, { file, level, first }] of this.runs.entries()) {
      for (const position of matches[i]) {
        rules.push({ line: file.ruleAt(first + position, this.budget), level });
        if (pacer.due()) yield;
      }
    }
    return yield* traceRules(rules.reverse(), this.shared.macros, pacer);
  }
}
