import type { Mention, Outcome, Placed } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import { type Layer, layerAt } from '../attributes/layer.js';
import type { Line, Macro, ParsedLine, Rule } from '../attributes/parse.js';
import { Resolver } from '../attributes/resolver.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate, lowerBound } from '../base/collections.js';
import { LIMITS, overLimit } from '../base/limits.js';
import type { Pacer } from '../base/pacer.js';
import { directoryOf } from '../base/paths.js';
import type { Meter } from '../pattern/automaton.js';
import type { PathPattern } from '../pattern/path-pattern.js';
import { PatternSet } from '../pattern/pattern-set.js';
import type { TrackedEntry } from '../sources/source.js';
import { folderOf, type LintFile, reparse } from './files.js';
import type { Place } from './rule.js';

/** What the rules say about a path, and the files that they stand in. */
export interface Resolution {
  readonly outcome: Outcome;
  readonly layers: readonly Layer[];
}

/** The tracked paths that match the same rules of the same files. Most checks judge a group at once. */
export interface Group extends Resolution {
  readonly entries: TrackedEntry[];
}

/** Matching any real repository takes a few steps for each path. */
const STEPS_FOR_EACH_PATH = 100;
/** A step that allocates, as the matcher's do, counts this many times. */
const HEAVY_STEP = 10;

const heavy =
  (meter: Meter): Meter =>
  (steps) =>
    meter(HEAVY_STEP * steps);

function budget(paths: number): Meter {
  let left = LIMITS.lintSteps + paths * STEPS_FOR_EACH_PATH;
  return (steps) => {
    left -= steps;
    if (left < 0) throw overLimit('the work of matching the attribute patterns', 'lintSteps');
  };
}

/** The attribute files and tracked paths of one source, with every path resolved. */
export class Project {
  readonly groups: Group[] = [];
  /** The group of each of `entries`. */
  readonly groupOfEntry: Group[] = [];
  private readonly byLayer: ReadonlyMap<Layer, LintFile>;
  private readonly groupsByRule = new Map<LintFile | undefined, Map<Line, Group[]>>();

  /** `entries` are sorted, with one for each path. Case counts unless `ignoreCase`, whatever this machine's setting is. */
  static async resolve(
    originals: readonly LintFile[],
    entries: readonly TrackedEntry[],
    pacer: Pacer,
    { ignoreCase } = { ignoreCase: false },
  ): Promise<Project> {
    const meter = budget(entries.length);
    const files = reparse(originals, { ignoreCase, meter: heavy(meter) });
    const outer = { below: [], above: files.filter(({ outsideName }) => outsideName !== undefined) };
    const resolver = await Resolver.open(
      folderOf(files.filter((file) => !outer.above.includes(file))),
      outer,
      (outcome) => {
        meter(HEAVY_STEP * (outcome.matched.length + outcome.decided.size + outcome.overridden.length));
        return outcome;
      },
    );
    const project = new Project(files, entries, resolver, pacer, meter);
    await project.groupEntries();
    return project;
  }

  private constructor(
    readonly files: readonly LintFile[],
    readonly entries: readonly TrackedEntry[],
    private readonly resolver: Resolver<Outcome>,
    readonly pacer: Pacer,
    /** Checks report here any work that can grow with both rules and paths. */
    readonly meter: Meter,
  ) {
    this.byLayer = new Map(files.map((file) => [file, file]));
  }

  get macros(): ReadonlyMap<string, Placed<Macro>> {
    return this.resolver.macros;
  }

  *lines(): Generator<{ file: LintFile; line: ParsedLine }> {
    for (const file of this.files) for (const line of file.lines) yield { file, line };
  }

  /** The groups whose paths a rule matches. */
  groupsOf(file: LintFile, rule: Line): readonly Group[] {
    return this.groupsByRule.get(file)?.get(rule) ?? [];
  }

  /** For any path, tracked or not. A directory's has a final slash. */
  async resolvePath(path: ByteString): Promise<Resolution> {
    const directory = await this.resolver.directoryFor(path);
    return { outcome: directory.answer(path), layers: this.resolver.layersOf(directory) };
  }

  fileOf({ layers }: Resolution, { level }: Placed<Line>): LintFile | undefined {
    return this.byLayer.get(layerAt(layers, level));
  }

  /** The rule from which a mention comes, and in it the word, or the macro that leads to it. */
  placeOf(resolution: Resolution, mention: Mention | undefined): (Place & { file: LintFile; line: Rule }) | undefined {
    const file = mention && this.fileOf(resolution, mention.rule);
    if (!mention || !file) return undefined;
    let written = mention;
    for (; written.through; written = written.through) this.meter(1);
    return { file, line: mention.rule.line, span: written.word };
  }

  /** For each pattern, as if it stood in a file in `directory`, the positions in `entries` of the paths that it matches. */
  async matching(directory: ByteString, patterns: readonly PathPattern[]): Promise<number[][]> {
    const found: number[][] = patterns.map(() => []);
    if (patterns.length === 0) return found;
    const { entries, pacer } = this;
    const set = new PatternSet(patterns, false, heavy(this.meter));
    let current = directory;
    let cursor = set.top;
    for (
      let at = lowerBound(entries.length, (i) => entries[i].path < directory);
      entries[at]?.path.startsWith(directory);
      at++
    ) {
      if (pacer.due()) await pacer.rest();
      const { path } = entries[at];
      if (directoryOf(path) !== current) {
        current = directoryOf(path);
        cursor = (current.slice(directory.length).match(/[^/]*\//g) ?? []).reduce(
          (outer, name) => set.enter(outer, name),
          set.top,
        );
      }
      const matches = set.matchFile(cursor, path, current.length, path.length);
      this.meter(1 + matches.length);
      for (const pattern of matches) found[pattern].push(at);
    }
    return found;
  }

  private async groupEntries(): Promise<void> {
    const groups = new Map<Layer | undefined, Map<Outcome, Group>>();
    for (const entry of this.entries) {
      if (this.pacer.due()) await this.pacer.rest();
      const found = this.resolver.directoryFor(entry.path);
      const directory = found instanceof Promise ? await found : found;
      const outcome = directory.answer(entry.path);
      const underSameFiles = getOrCreate(groups, directory.innermost?.layer, () => new Map<Outcome, Group>());
      const group = underSameFiles.get(outcome) ?? this.addGroup(outcome, directory);
      underSameFiles.set(outcome, group);
      group.entries.push(entry);
      this.groupOfEntry.push(group);
    }
  }

  private addGroup(outcome: Outcome, directory: Directory<Outcome>): Group {
    const group: Group = { outcome, layers: this.resolver.layersOf(directory), entries: [] };
    this.meter((HEAVY_STEP + group.layers.length) * (1 + outcome.matched.length + outcome.overridden.length));
    this.groups.push(group);
    for (const rule of outcome.matched) {
      const ofFile = getOrCreate(this.groupsByRule, this.fileOf(group, rule), () => new Map<Line, Group[]>());
      getOrCreate(ofFile, rule.line, (): Group[] => []).push(group);
    }
    return group;
  }
}

export const pathsOf = (groups: readonly Group[]): ByteString[] =>
  groups.flatMap(({ entries }) => entries.map(({ path }) => path));
