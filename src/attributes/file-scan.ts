import { STEPS } from '../base/budget.js';
import { stepsToCopy, stepsToScan, stepsToSearch } from '../base/byte-costs.js';
import { type ByteString, beforeNul, isAscii, UTF8_BOM } from '../base/bytes.js';
import { KIB, LIMITS } from '../base/limits.js';
import type { Pacer, Task } from '../base/pacer.js';
import { unquote } from '../base/quoting.js';
import { hasWildcard, isSpecial } from '../pattern/glob.js';
import { COST } from './costs.js';
import { type SavingFault, savingFaultsOf } from './encoding.js';
import { LineTable } from './line-table.js';
import {
  fieldFrom,
  isAssignable,
  MACRO_PREFIX,
  nameInWord,
  type ParseOptions,
  parseLine,
  splitWords,
} from './parse.js';

export type FileLimit = 'attributeRules' | 'attributeWords';

const FILE_BYTES = 2000;
const NAME_BYTES = 80;
/** About 0.2 ms. */
const STEPS_AT_ONCE = 20_000;
// Rules are matched in runs, so that no step of matching that cannot be interrupted grows with the file.
const MOST_RULES_IN_RUN = 32 * KIB;
const MOST_GLOB_BYTES_IN_RUN = 256 * KIB;

/**
 * One pass over an attribute file, which keeps of each line only where it is. Calls share a scan: whichever runs
 * takes it further, and one that is stopped leaves its progress to the next.
 */
export class FileScan {
  readonly rules: LineTable;
  readonly macros: LineTable;
  readonly dropped: LineTable;
  /** The first row of each run of rules. */
  readonly runs: number[] = [];
  /** The row of each macro's last definition. */
  readonly macroRows = new Map<string, number>();
  /** The names on accepted lines, numbered in the order of their first mention. */
  readonly names = new Map<string, number>();
  wordCount = 0;
  hasPatternsBeyondAscii = false;
  savingFaults: readonly SavingFault[] | undefined = undefined;
  /** The limit at which the scan gave up. */
  exceeded: FileLimit | undefined = undefined;
  private position: number;
  private readonly end: number;
  private readonly hasNul: boolean;
  private number = 0;
  private runEnd = 0;
  private globBytesInRun = 0;
  private latestWords: ByteString = '';
  private latestWordCount = 0;

  constructor(
    readonly content: ByteString,
    private readonly options: ParseOptions,
  ) {
    this.rules = new LineTable(content);
    this.macros = new LineTable(content);
    this.dropped = new LineTable(content);
    const onDisk = options.medium === 'disk';
    const nul = content.indexOf('\0');
    // A NUL ends a line on disk, and all of a blob.
    this.hasNul = onDisk && nul >= 0;
    this.end = onDisk || nul < 0 ? content.length : nul;
    this.position = onDisk && content.startsWith(UTF8_BOM) ? UTF8_BOM.length : 0;
  }

  get isDone(): boolean {
    return this.savingFaults !== undefined;
  }

  get lineCount(): number {
    return this.rules.length + this.macros.length + this.dropped.length;
  }

  get bytes(): number {
    const tables = this.rules.bytes + this.macros.bytes + this.dropped.bytes;
    return FILE_BYTES + this.content.length + tables + (this.names.size + this.macroRows.size) * NAME_BYTES;
  }

  *run(pacer: Pacer): Task<void> {
    const { budget } = pacer;
    while (this.position < this.end && !this.exceeded) {
      budget.spend(this.readLines());
      budget.requireRoom(this.bytes);
      if (pacer.due()) yield;
    }
    this.savingFaults ??= yield* savingFaultsOf(this.content, pacer);
  }

  /** The pattern of a rule, unquoted. */
  headOf(row: number): ByteString {
    const written = this.rules.head(row);
    if (written.charCodeAt(0) > 0x22) return written;
    const { start } = fieldFrom(written, 0);
    const quoted = written[start] === '"' && unquote(written, start);
    return quoted ? beforeNul(quoted.value) : written.slice(start);
  }

  /** Reads for a fraction of a millisecond, and returns the steps that it took. */
  private readLines(): number {
    const { content } = this;
    let steps = 0;
    while (this.position < this.end && steps < STEPS_AT_ONCE) {
      const start = this.position;
      const feed = content.indexOf('\n', start);
      let end = feed < 0 || feed > this.end ? this.end : feed;
      this.position = end + 1;
      this.number++;
      if (this.options.medium === 'disk' && feed > start && content[feed - 1] === '\r') end--;
      steps += COST.lineEnd + stepsToSearch(end - start);
      if (end > start && content[start] !== '#') steps += this.readPlainRule(start, end) || this.readLine(start, end);
    }
    if (this.lineCount > LIMITS.attributeRules) this.exceeded = 'attributeRules';
    else if (this.wordCount > LIMITS.attributeWords) this.exceeded = 'attributeWords';
    return steps;
  }

  /** Takes the usual rule without making a line of it. Returns the steps, or 0 to leave it to `parseLine`. */
  private readPlainRule(start: number, end: number): number {
    const { content } = this;
    const first = content.charCodeAt(start);
    // Turns away blanks, `!`, `"` and `#`.
    if (first <= 0x23 || end - start >= LIMITS.attributeLineBytes || this.hasNul) return 0;
    if (first === 0x5b && content.startsWith(MACRO_PREFIX, start)) return 0;
    let headEnd = start;
    let isGlob = false;
    for (; headEnd < end; headEnd++) {
      const byte = content.charCodeAt(headEnd);
      if (byte === 0x20 || byte === 0x09) break;
      if (byte < 0x20 || byte >= 0x80) return 0;
      if (isSpecial(byte)) isGlob = true;
    }
    const words = content.slice(headEnd, end);
    const steps = words === this.latestWords ? 1 : this.readWords(words);
    if (steps === 0) return 0;
    this.wordCount += this.latestWordCount;
    this.addRule(start, headEnd, end, isGlob);
    return steps + STEPS.item + stepsToCopy(headEnd - start);
  }

  /** Returns the steps, or 0 if a name is not valid. */
  private readWords(text: ByteString): number {
    const words: ByteString[] = [];
    splitWords(text, words);
    let newCount = 0;
    for (let i = 0; i < words.length; i++) {
      const name = nameInWord(words[i]);
      if (this.names.has(name)) continue;
      if (!isAssignable(name)) return 0;
      words[newCount++] = name;
    }
    let steps = STEPS.item + COST.plainWord * words.length + stepsToScan(text.length);
    for (let i = 0; i < newCount; i++) steps += this.addName(words[i]);
    this.latestWords = text;
    this.latestWordCount = words.length;
    return steps;
  }

  private readLine(start: number, end: number): number {
    const whole = this.content.slice(start, end);
    const line = parseLine(this.hasNul ? beforeNul(whole) : whole, this.number, this.options.allowMacros);
    let steps = COST.parsedLine + whole.length;
    if (!line) return steps;
    const headEnd = start + line.headSpan.end;
    const textEnd = start + line.text.length;
    this.wordCount += line.words.length;
    steps += COST.wordObject * line.words.length;
    if (line.kind === 'dropped') {
      this.dropped.add(this.number, start, headEnd, textEnd);
      return steps;
    }
    if (line.kind === 'macro') {
      steps += COST.newName + this.addName(line.name);
      this.macroRows.set(line.name, this.macros.length);
      this.macros.add(this.number, start, headEnd, textEnd);
    } else {
      this.hasPatternsBeyondAscii ||= !isAscii(line.head);
      this.addRule(start, headEnd, textEnd, hasWildcard(line.head));
    }
    for (const { name } of line.words) steps += this.addName(name);
    return steps;
  }

  private addName(name: string): number {
    if (this.names.has(name)) return 0;
    this.names.set(name, this.names.size);
    return COST.newName;
  }

  private addRule(start: number, headEnd: number, end: number, mayBeGlob: boolean): void {
    const { rules } = this;
    if (rules.length >= this.runEnd || this.globBytesInRun >= MOST_GLOB_BYTES_IN_RUN) {
      this.runs.push(rules.length);
      this.runEnd = rules.length + MOST_RULES_IN_RUN;
      this.globBytesInRun = 0;
    }
    rules.add(this.number, start, headEnd, end);
    if (mayBeGlob) this.globBytesInRun += headEnd - start;
  }
}
