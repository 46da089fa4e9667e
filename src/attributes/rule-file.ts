import { type ByteString, isAscii } from '../base/bytes.js';
import type { Meter } from '../pattern/automaton.js';
import { PatternSet } from '../pattern/pattern-set.js';
import { findSavingFaults, type SavingFault } from './encoding.js';
import {
  type DroppedLine,
  type Macro,
  type ParsedLine,
  type ParseOptions,
  parseAttributes,
  type Rule,
} from './parse.js';

export interface RuleFileOptions extends ParseOptions {
  readonly ignoreCase: boolean;
  readonly meter?: Meter;
}

// Measured on Node 20.
const FILE_BYTES = 2500;
const LINE_BYTES = 700;
const WORD_BYTES = 120;

/** A parsed attribute file. It does not know where it lies, so every copy of a blob can share one. */
export class RuleFile {
  readonly lines: readonly ParsedLine[];
  readonly rules: readonly Rule[];
  readonly macros: readonly Macro[];
  readonly dropped: readonly DroppedLine[];
  /** The names on accepted lines, in the order of their first mention. */
  readonly names: ReadonlySet<string>;
  readonly savingFaults: readonly SavingFault[];
  /** The patterns whose meaning depends on an encoding, one on each line. */
  readonly patternsBeyondAscii: ByteString;
  readonly patterns: PatternSet;
  private readonly parsedBytes: number;

  constructor(
    readonly content: ByteString,
    readonly options: RuleFileOptions,
  ) {
    this.lines = parseAttributes(content, options);
    this.rules = this.lines.filter((line) => line.kind === 'rule');
    this.macros = this.lines.filter((line) => line.kind === 'macro');
    this.dropped = this.lines.filter((line) => line.kind === 'dropped');
    const names = new Set<string>();
    for (const line of this.lines) {
      if (line.kind === 'macro') names.add(line.name);
      if (line.kind !== 'dropped') for (const word of line.words) names.add(word.name);
    }
    this.names = names;
    this.parsedBytes = this.lines.reduce(
      (sum, { words }) => sum + LINE_BYTES + words.length * WORD_BYTES,
      FILE_BYTES + content.length,
    );
    this.savingFaults = findSavingFaults(content);
    this.patternsBeyondAscii = this.rules
      .filter(({ head }) => !isAscii(head))
      .map(({ head }) => head)
      .join('\n');
    this.patterns = new PatternSet(
      this.rules.map((rule) => rule.pattern),
      options.ignoreCase,
      options.meter,
    );
  }

  /** Roughly the memory that it holds now. */
  get bytes(): number {
    return this.parsedBytes + this.patterns.bytes;
  }
}
