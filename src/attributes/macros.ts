import type { Budget } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { Placed } from './decide.js';
import type { Macro } from './parse.js';
import type { RuleFile } from './rule-file.js';

/** The macros of the top and outer files. The highest definition of a name counts. */
export class Macros {
  /** The highest first. */
  private readonly definers: readonly { readonly file: RuleFile; readonly level: number }[];
  private every: Map<string, Placed<Macro>> | undefined;

  /** `files` are given from the lowest, and the last `filesAbove` of them lie above the tree's. */
  constructor(
    files: readonly RuleFile[],
    filesAbove: number,
    private readonly budget: Budget,
  ) {
    this.definers = files
      // The level of a file above the tree depends on the directory, so it is counted from the end.
      .map((file, position) => ({
        file,
        level: position < files.length - filesAbove ? position : position - files.length,
      }))
      .filter(({ file }) => file.scan.macros.length > 0)
      .reverse();
  }

  /** What a macro stands for, unparsed. */
  wordsOf(name: string): ByteString | undefined {
    for (let i = 0; i < this.definers.length; i++) {
      const { macroRows, macros } = this.definers[i].file.scan;
      const row = macroRows.get(name);
      if (row !== undefined) return macros.words(row);
    }
    return undefined;
  }

  get(name: string): Placed<Macro> | undefined {
    for (const { file, level } of this.definers) {
      const row = file.scan.macroRows.get(name);
      if (row !== undefined) return { line: file.macroAt(row, this.budget), level };
    }
    return undefined;
  }

  all(): ReadonlyMap<string, Placed<Macro>> {
    if (this.every) return this.every;
    const every = new Map<string, Placed<Macro>>();
    for (const { file, level } of this.definers.toReversed()) {
      for (const [name, row] of file.scan.macroRows) every.set(name, { line: file.macroAt(row, this.budget), level });
    }
    this.every = every;
    return every;
  }
}
