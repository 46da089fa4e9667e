import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { LIMITS, overLimit } from '../base/limits.js';
import type { Cursor, Matches, PatternSet } from '../pattern/pattern-set.js';
import { decide, type Outcome, type Placed } from './decide.js';
import { NameOrder } from './name-order.js';
import type { Macro, Rule } from './parse.js';
import type { RuleFile } from './rule-file.js';

/** Turns an outcome into what the caller wants for it. It runs once for each distinct outcome, not for each path. */
export type Presenter<Answer> = (outcome: Outcome, scope: Pick<Scope<unknown>, 'files' | 'sortNames'>) => Answer;

interface Memo<Answer> {
  next: Map<Matches, Memo<Answer>> | undefined;
  answer: Answer | undefined;
}

/** What all the scopes of one resolver have in common. */
export interface Shared<Answer> {
  readonly present: Presenter<Answer>;
  readonly macros: ReadonlyMap<string, Placed<Macro>>;
  /** How many of a scope's last files lie above the tree's. */
  readonly filesAbove: number;
  /** Roughly the memory of what is remembered. */
  bytes: number;
  largestFileBytes: number;
}

const ANSWER_BYTES = 1000;
const MENTION_BYTES = 150;
const newMemo = <Answer>(): Memo<Answer> => ({ next: undefined, answer: undefined });

/**
 * A stack of attribute files, from the lowest to the highest, shared by all the directories that have it.
 * It remembers answers by the rules that matched, which is valid because nothing else about a path counts.
 */
export class Scope<Answer> {
  /** The pattern sets that are not empty. A directory keeps one cursor for each. */
  readonly sets: readonly PatternSet[];
  private readonly levels: readonly number[];
  private memo = newMemo<Answer>();
  private readonly inner = new Map<RuleFile, Scope<Answer>>();
  private order: NameOrder | undefined;

  constructor(
    readonly files: readonly RuleFile[],
    private readonly shared: Shared<Answer>,
  ) {
    this.levels = files.flatMap((file, level) => (file.rules.length > 0 ? [level] : []));
    this.sets = this.levels.map((level) => files[level].patterns);
  }

  /** The scope and cursors of a subdirectory that has `file`. */
  deepen(file: RuleFile, cursors: readonly Cursor[]): [Scope<Answer>, readonly Cursor[]] {
    if (this.files.length >= LIMITS.stackedFiles)
      throw overLimit('the number of attribute files above a path', 'stackedFiles');
    const level = this.files.length - this.shared.filesAbove;
    const scope = getOrCreate(this.inner, file, () => {
      this.shared.bytes += file.bytes + this.files.length * MENTION_BYTES;
      this.shared.largestFileBytes = Math.max(this.shared.largestFileBytes, file.bytes);
      return new Scope(this.files.toSpliced(level, 0, file), this.shared);
    });
    const position = scope.levels.indexOf(level);
    return [scope, position < 0 ? cursors : cursors.toSpliced(position, 0, file.patterns.top)];
  }

  /** The answer for the file that `text` names from `start` to `end`. This is the hot path. */
  answerFile(cursors: readonly Cursor[], text: ByteString, start: number, end: number): Answer {
    let memo: Memo<Answer> | undefined = this.memo;
    for (let i = 0; memo !== undefined && i < cursors.length; i++) {
      memo = memo.next?.get(this.sets[i].matchFile(cursors[i], text, start, end));
    }
    return memo?.answer ?? this.answerNewFile(cursors, text.slice(start, end));
  }

  /** The answer for a path, given what it matches in each set. */
  answer(matches: readonly Matches[]): Answer {
    let memo = this.memo;
    for (const list of matches) {
      memo.next ??= new Map();
      memo = getOrCreate(memo.next, list, newMemo<Answer>);
    }
    if (memo.answer === undefined) {
      const outcome = decide(this.rulesOf(matches), this.shared.macros);
      this.shared.bytes += ANSWER_BYTES + (outcome.decided.size + outcome.overridden.length) * MENTION_BYTES;
      memo.answer = this.shared.present(outcome, this);
    }
    return memo.answer;
  }

  /** Sorts names as `--all` lists them for a path of this scope that is asked first. */
  sortNames(names: string[]): string[] {
    if (!this.order) {
      this.order = new NameOrder();
      this.order.read(this.files);
    }
    return this.order.sort(names);
  }

  /** Drops what is remembered, and the scopes below that are not in use. */
  forget(): void {
    this.memo = newMemo();
    this.inner.clear();
  }

  // Apart from `answerFile`, whose variables a closure would move to the heap.
  private answerNewFile(cursors: readonly Cursor[], name: ByteString): Answer {
    return this.answer(this.sets.map((set, i) => set.matchFile(cursors[i], name, 0, name.length)));
  }

  private rulesOf(matches: readonly Matches[]): Placed<Rule>[] {
    const rules: Placed<Rule>[] = [];
    matches.forEach((list, i) => {
      const level = this.levels[i];
      for (const position of list) rules.push({ line: this.files[level].rules[position], level });
    });
    return rules.reverse();
  }
}
