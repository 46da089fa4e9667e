import type { RuleFile } from './rule-file.js';

/** The order in which `--all` lists names: that in which they were first read. */
export class NameOrder {
  private readonly ranks = new Map<string, number>();
  private readonly seen = new WeakSet<RuleFile>();

  /** Takes note of the files that apply to one path, given from the lowest. */
  read(files: readonly RuleFile[]): void {
    // Only the top and the outer files allow macros, and git reads those before any subdirectory's.
    for (const file of files) if (file.options.allowMacros) this.add(file);
    for (const file of files) this.add(file);
  }

  sort(names: string[]): string[] {
    return names.sort((a, b) => (this.ranks.get(a) ?? 0) - (this.ranks.get(b) ?? 0));
  }

  private add(file: RuleFile): void {
    if (this.seen.has(file)) return;
    this.seen.add(file);
    for (const name of file.names) if (!this.ranks.has(name)) this.ranks.set(name, this.ranks.size);
  }
}
