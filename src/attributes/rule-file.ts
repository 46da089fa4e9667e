import { type Budget, STEPS } from '../base/budget.js';
import { stepsToScan } from '../base/byte-costs.js';
import { type ByteString, isAscii } from '../base/bytes.js';
import { finish, Pacer, type Task } from '../base/pacer.js';
import { parsePathPattern } from '../pattern/path-pattern.js';
import { PatternSet } from '../pattern/pattern-set.js';
import { COST } from './costs.js';
import type { SavingFault } from './encoding.js';
import { FileScan } from './file-scan.js';
import type { LineTable } from './line-table.js';
import { type DroppedLine, type Macro, type ParsedLine, type ParseOptions, parseLine, type Rule } from './parse.js';

export interface RuleFileOptions extends ParseOptions {
  readonly ignoreCase: boolean;
}

/** Some consecutive rules of a file, from the row `first` on. */
export interface RuleRun {
  readonly first: number;
  readonly patterns: PatternSet;
}

// Of a parsed line, measured on Node 20.
const LINE_BYTES = 350;
const WORD_BYTES = 100;

/**
 * An attribute file. It does not know where it lies, so every copy of a blob can share one. It keeps its content and
 * a few offsets for each line, and makes a line an object, once, only when that is asked for.
 *
 * `prepare` reads it within a call's budget. Whatever is used before that reads it on the spot.
 */
export class RuleFile {
  /** Is told whenever `bytes` may have grown. */
  onGrowth: (() => void) | undefined = undefined;
  private ownRuns: readonly RuleRun[] | undefined = undefined;
  private isPrepared = false;
  private readonly parsed = new Map<LineTable, ParsedLine[]>();
  private parsedBytes = 0;
  private everyLine: readonly ParsedLine[] | undefined = undefined;

  /** With the `progress` of another file of this content, it shares that file's scan and nothing else. */
  constructor(
    readonly content: ByteString,
    readonly options: RuleFileOptions,
    readonly progress = new FileScan(content, options),
  ) {}

  get isReady(): boolean {
    return this.isPrepared;
  }

  *prepare(pacer: Pacer): Task<void> {
    try {
      if (!this.progress.isDone) yield* this.progress.run(pacer);
      if (this.progress.exceeded) return;
      for (const { patterns } of this.runs) yield* patterns.prepare(pacer);
      this.isPrepared = true;
    } finally {
      this.onGrowth?.();
    }
  }

  get scan(): FileScan {
    if (!this.progress.isDone) finish(this.progress.run(Pacer.unshared()));
    return this.progress;
  }

  get runs(): readonly RuleRun[] {
    const { scan } = this;
    this.ownRuns ??= scan.runs.map((first, i) => {
      const length = (scan.runs[i + 1] ?? scan.rules.length) - first;
      const at = (position: number) => parsePathPattern(scan.headOf(first + position));
      return { first, patterns: new PatternSet({ length, at }, this.options.ignoreCase) };
    });
    return this.ownRuns;
  }

  /** Roughly the memory that it holds now. */
  get bytes(): number {
    return this.bytesWithoutLines + this.parsedBytes;
  }

  /** Lines are paid for by whoever asks for them. */
  get bytesWithoutLines(): number {
    let bytes = this.progress.bytes;
    for (const { patterns } of this.ownRuns ?? []) bytes += patterns.bytes;
    return bytes;
  }

  /** Of the lines that are neither blank nor comments. */
  get lineCount(): number {
    return this.scan.lineCount;
  }

  get wordCount(): number {
    return this.scan.wordCount;
  }

  get droppedCount(): number {
    return this.scan.dropped.length;
  }

  get savingFaults(): readonly SavingFault[] {
    return this.scan.savingFaults ?? [];
  }

  /** The patterns whose meaning depends on an encoding. */
  *patternsBeyondAscii(): Generator<ByteString> {
    const { scan } = this;
    for (let row = 0; scan.hasPatternsBeyondAscii && row < scan.rules.length; row++) {
      if (!isAscii(scan.headOf(row))) yield scan.headOf(row);
    }
  }

  /** The dropped lines, which are not kept. */
  *eachDropped(): Generator<DroppedLine> {
    const { dropped } = this.scan;
    for (let row = 0; row < dropped.length; row++) yield this.parse(dropped, row) as DroppedLine;
  }

  ruleAt(row: number, budget?: Budget): Rule {
    return this.lineAt(this.scan.rules, row, budget) as Rule;
  }

  macroAt(row: number, budget?: Budget): Macro {
    return this.lineAt(this.scan.macros, row, budget) as Macro;
  }

  /** Makes every line within a call's budget, so that `lines` and its kin cost nothing. */
  async materialise(pacer: Pacer): Promise<void> {
    await pacer.run(this.prepare(pacer));
    if (!this.everyLine)
      pacer.budget.requireRoom(this.lineCount * LINE_BYTES + this.wordCount * WORD_BYTES - this.parsedBytes);
    await pacer.run(this.parseAll(pacer));
  }

  get lines(): readonly ParsedLine[] {
    return this.everyLine ?? finish(this.parseAll(undefined));
  }

  get rules(): readonly Rule[] {
    return this.allOf(this.scan.rules) as Rule[];
  }

  get dropped(): readonly DroppedLine[] {
    return this.allOf(this.scan.dropped) as DroppedLine[];
  }

  private allOf(table: LineTable): readonly ParsedLine[] {
    return this.lines.length === 0 ? [] : (this.parsed.get(table) ?? []);
  }

  private *parseAll(pacer: Pacer | undefined): Task<readonly ParsedLine[]> {
    if (this.everyLine) return this.everyLine;
    const { rules, macros, dropped, lineCount } = this.scan;
    const cursors = [rules, macros, dropped].map((table) => ({ table, row: 0 }));
    const numberAt = ({ table, row }: (typeof cursors)[number]): number =>
      row < table.length ? table.number(row) : Number.POSITIVE_INFINITY;
    const lines: ParsedLine[] = [];
    while (lines.length < lineCount) {
      const next = cursors.reduce((a, b) => (numberAt(a) < numberAt(b) ? a : b));
      lines.push(this.lineAt(next.table, next.row++, pacer?.budget));
      if (pacer?.due()) yield;
    }
    this.everyLine ??= lines;
    return this.everyLine;
  }

  private lineAt(table: LineTable, row: number, budget: Budget | undefined): ParsedLine {
    const known = this.parsed.get(table) ?? new Array<ParsedLine>(table.length);
    if (known[row]) return known[row];
    const line = this.parse(table, row);
    const bytes = LINE_BYTES + line.words.length * WORD_BYTES;
    budget?.spend(STEPS.record + COST.wordObject * line.words.length + stepsToScan(line.text.length));
    budget?.hold(bytes);
    this.parsedBytes += bytes + (this.parsed.has(table) ? 0 : 8 * table.length);
    this.parsed.set(table, known);
    known[row] = line;
    this.onGrowth?.();
    return line;
  }

  private parse(table: LineTable, row: number): ParsedLine {
    return parseLine(table.text(row), table.number(row), this.options.allowMacros) as ParsedLine;
  }
}
