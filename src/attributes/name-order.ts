import type { Budget } from '../base/budget.js';
import { detach } from '../base/bytes.js';
import { COST } from './costs.js';
import type { RuleFile } from './rule-file.js';

const NAME_BYTES = 80;
/** More than the names of any one file. */
const RANKS_IN_FILE = 2 ** 24;

/** Only the top and the outer files allow macros, and git reads those before any subdirectory's. */
const inReadingOrder = (files: readonly RuleFile[]): RuleFile[] => [
  ...files.filter(({ options }) => options.allowMacros),
  ...files.filter(({ options }) => !options.allowMacros),
];

function sortByRank(names: string[], rankOf: (name: string) => number, budget: Budget): string[] {
  if (names.length < 2) return names;
  budget.spend(COST.sortedName * names.length);
  const ranked = names.map((name) => ({ name, rank: rankOf(name) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name);
}

/** Sorts names as `--all` lists them when only `files`, given from the lowest, have been read. */
export function sortAsFirstRead(names: string[], files: readonly RuleFile[], budget: Budget): string[] {
  const ordered = inReadingOrder(files);
  const rankOf = (name: string): number => {
    const first = ordered.findIndex(({ scan }) => scan.names.has(name));
    budget.spend(COST.arrayItem * first);
    return first * RANKS_IN_FILE + (ordered[first].scan.names.get(name) ?? 0);
  };
  return sortByRank(names, rankOf, budget);
}

/** The order in which `--all` lists names over a whole run: that in which they were first read. */
export class NameOrder {
  /** The names of the top files, which stay in memory anyway. */
  private top: ReadonlyMap<string, number>[] | undefined;
  private readonly later = new Map<string, number>();
  private readonly seen = new WeakSet<RuleFile>();

  constructor(private readonly budget: Budget) {}

  /** Takes note of the files that apply to one path, given from the lowest. */
  read(files: readonly RuleFile[]): void {
    this.top ??= files.filter(({ options }) => options.allowMacros).map(({ scan }) => scan.names);
    for (const file of files) if (!file.options.allowMacros && !this.seen.has(file)) this.add(file);
  }

  sort(names: string[]): string[] {
    return sortByRank(names, this.rankOf, this.budget);
  }

  private readonly rankOf = (name: string): number => {
    const { top = [] } = this;
    for (let i = 0; i < top.length; i++) {
      const rank = top[i].get(name);
      if (rank !== undefined) return i * RANKS_IN_FILE + rank;
    }
    return top.length * RANKS_IN_FILE + (this.later.get(name) ?? 0);
  };

  private add(file: RuleFile): void {
    this.seen.add(file);
    this.budget.spend(COST.orderedName * file.scan.names.size);
    for (const name of file.scan.names.keys()) {
      if (this.later.has(name)) continue;
      this.budget.hold(NAME_BYTES + name.length);
      this.later.set(detach(name), this.later.size);
    }
  }
}
