import { decide, differingNames, type Mention, type Outcome, type Placed, valueIn } from '../../attributes/decide.js';
import type { Directory } from '../../attributes/directory.js';
import { type Layer, layerAt } from '../../attributes/layer.js';
import type { Line, ParsedLine, Rule, Span } from '../../attributes/parse.js';
import type { Resolver } from '../../attributes/resolver.js';
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate, lowerBound, memoiseByPair } from '../../base/collections.js';
import type { Awaitable, Pacer, Task } from '../../base/pacer.js';
import { directoriesAbove } from '../../base/paths.js';
import type { Scene } from '../../diagnose/diagnose.js';
import type { Macros, Resolution } from '../../diagnose/impact.js';
import { PathSet } from '../../diagnose/path-set.js';
import { isLeftOutOfArchive } from '../../effects/treatment.js';
import type { ObjectId } from '../../git/hash.js';
import { MODE } from '../../git/modes.js';
import { matchesGlob } from '../../pattern/glob.js';
import { compilePathPattern, type PathPattern } from '../../pattern/path-pattern.js';
import { type CaseMismatch, findCaseMismatches } from './case-folding.js';
import { type LintFile, prepareLines, readAs, resolverOver, soundLines } from './files.js';
import { isWhole, type Snapshot } from './snapshot.js';
import type { Tracked } from './tracked.js';

/** What matches the same rules of the same files. Most checks judge a group at once. */
export interface Group extends Resolution {
  /** Of its tracked paths. */
  readonly positions: number[];
  /** Those that hold tracked paths, and submodules, each with a final slash. */
  readonly directories: ByteString[];
}

/** A word of a rule. */
export interface Written {
  readonly file: LintFile;
  readonly line: Rule;
  readonly span: Span;
}

const GROUP_BYTES = 400;
const REFERENCE_BYTES = 8;
/** Every rule looks at each group, so that is paid for when the group is made. */
const GROUP_STEPS = 10 * STEPS.record;

/** A snapshot with every path resolved. Its loops draw on the budget, so that a rule need not know of one. */
export class Project {
  readonly paths: Tracked;
  readonly groups: Group[] = [];
  /** The group of each path. */
  readonly groupAt: Group[] = [];
  /** The outermost directories that `git archive` leaves out. */
  readonly leftOut = new Map<ByteString, Group>();
  readonly pathSet: PathSet;
  private readonly byLayer: ReadonlyMap<Layer, LintFile>;
  private readonly groupsByRule = new Map<LintFile | undefined, Map<Line, Group[]>>();
  private readonly groupsByOutcome = new Map<Layer | undefined, Map<Outcome, (Group | undefined)[]>>();

  /** Case counts, whatever this machine's setting is. */
  static async resolve(snapshot: Snapshot, pacer: Pacer): Promise<Project> {
    const files = readAs(snapshot.files, { ignoreCase: false });
    const resolver = await resolverOver(files, pacer);
    for (const file of files) await prepareLines(file, pacer);
    const project = new Project(snapshot, files, resolver, pacer);
    await project.groupPaths();
    return project;
  }

  private constructor(
    readonly snapshot: Snapshot,
    readonly files: readonly LintFile[],
    private readonly resolver: Resolver<Outcome>,
    private readonly pacer: Pacer,
  ) {
    this.paths = snapshot.paths;
    this.byLayer = new Map(files.map((file) => [file, file]));
    this.pathSet = new PathSet(snapshot.paths, '', { pacer, existsElsewhere: snapshot.exists });
  }

  get macros(): Macros {
    return this.resolver.macros;
  }

  /** The lines of all files that are worth judging. */
  *lines(): Generator<{ file: LintFile; line: ParsedLine }> {
    for (const file of this.files) {
      for (const line of soundLines(file)) {
        this.pacer.budget.spend(STEPS.item * (1 + line.words.length));
        yield { file, line };
      }
    }
  }

  /** `undefined` for a path that is not here. */
  positionOf(path: ByteString): number | undefined {
    const at = lowerBound(this.paths.length, (i) => this.paths.at(i) < path);
    return this.paths.at(at) === path ? at : undefined;
  }

  /** `undefined` for a path that is not here. */
  idOf(path: ByteString): ObjectId | undefined {
    const at = this.positionOf(path);
    return at === undefined ? undefined : this.paths.idAt(at);
  }

  /** The positions that pass a test, which may take long for all of them together. */
  async positionsWhere(test: (position: number) => boolean): Promise<number[]> {
    const positions: number[] = [];
    for (let at = 0; at < this.paths.length; at++) {
      if (this.pacer.due()) await this.pacer.rest();
      if (test(at)) positions.push(at);
    }
    return positions;
  }

  /** Visits the items in turn, and lets the event loop run in between. */
  async each<Item>(items: Iterable<Item>, visit: (item: Item) => Awaitable<unknown>): Promise<void> {
    for (const item of items) {
      if (this.pacer.due()) await this.pacer.rest();
      this.pacer.budget.spend(STEPS.item);
      const visiting = visit(item);
      if (visiting instanceof Promise) await visiting;
    }
  }

  /** Those of the positions that pass a test, to be kept for the rest of the run. */
  positionsAmong(positions: readonly number[], test: (position: number) => boolean): number[] {
    this.pacer.budget.spend(STEPS.item * positions.length);
    const kept = positions.filter(test);
    this.pacer.budget.hold(REFERENCE_BYTES * kept.length);
    return kept;
  }

  *positionsBelow(directory: ByteString): Generator<number> {
    const { start, end } = this.pathSet.from(directory);
    this.pacer.budget.spend(STEPS.item * (end - start));
    for (let at = start; at < end; at++) yield at;
  }

  pathsAt(positions: readonly number[]): ByteString[] {
    this.pacer.budget.spend(STEPS.item * positions.length);
    return positions.map((at) => this.paths.at(at));
  }

  /** Whether every path below a directory is here. With `--since`, those that have not changed may not be. */
  hasAllOf(directory: ByteString): boolean {
    return isWhole(this.snapshot, directory);
  }

  /** Whether a pattern matches a path, which need not be tracked. */
  matches(pattern: PathPattern, path: ByteString): boolean {
    this.pacer.budget.spend(pattern.body.length * path.length);
    return matchesGlob(compilePathPattern(pattern, false), path);
  }

  /** What `diagnose` needs to judge the lines of a file. */
  sceneOf(file: LintFile): Scene {
    return {
      layer: file,
      paths: this.pathSet.from(file.directory),
      macros: this.macros,
      resolutionAt: (position) => this.groupAt[position],
      isUsed: (rule) => this.isUsed(file, rule),
      isThorough: false,
    };
  }

  /** The groups that a rule matches. */
  groupsOf(file: LintFile, rule: Line): readonly Group[] {
    return this.groupsByRule.get(file)?.get(rule) ?? [];
  }

  /** Whether a rule matches a tracked path. Git takes a submodule for a directory. */
  isUsed(file: LintFile, rule: Line): boolean {
    return this.groupsOf(file, rule).some(
      ({ positions, directories }) =>
        positions.length > 0 || directories.some((each) => this.positionOf(each.slice(0, -1)) !== undefined),
    );
  }

  /** The tracked paths that a rule matches, and if asked the directories too. */
  pathsOf(file: LintFile, rule: Line, { withDirectories = false } = {}): ByteString[] {
    const paths = this.groupsOf(file, rule).flatMap(({ positions, directories }) => [
      ...positions.map((at) => this.paths.at(at)),
      ...(withDirectories ? directories : []),
    ]);
    this.pacer.budget.spend(STEPS.item * paths.length);
    return paths;
  }

  /** The tracked paths for which a macro is set. */
  pathsUnderMacro(name: string): ByteString[] {
    this.pacer.budget.spend(STEPS.item * this.groups.length);
    return this.groups
      .filter(({ outcome }) => valueIn(outcome, name) === true)
      .flatMap(({ positions }) => positions.map((at) => this.paths.at(at)));
  }

  /** The submodule in which a path would lie. */
  submoduleAbove(path: ByteString): ByteString | undefined {
    const isSubmodule = (each: ByteString): boolean => {
      const at = this.positionOf(each);
      return at !== undefined && this.paths.modeAt(at) === MODE.submodule;
    };
    return Array.from(directoriesAbove(path), (directory) => directory.slice(0, -1)).find(isSubmodule);
  }

  /** For any path, tracked or not. */
  async groupOf(path: ByteString): Promise<Group> {
    const at = this.positionOf(path);
    return at === undefined ? this.groupFor(await this.resolver.directoryFor(path), path, false) : this.groupAt[at];
  }

  fileOf({ layers }: Resolution, { level }: Placed<Line>): LintFile | undefined {
    this.pacer.budget.spend(layers.length);
    return this.byLayer.get(layerAt(layers, level));
  }

  /** The rule from which a mention comes, and in it the word, or the macro that leads to it. */
  placeOf(resolution: Resolution, mention: Mention | undefined): Written | undefined {
    const file = mention && this.fileOf(resolution, mention.rule);
    if (!mention || !file) return undefined;
    let written = mention;
    for (; written.through; written = written.through) this.pacer.budget.spend(1);
    return { file, line: mention.rule.line, span: written.word };
  }

  /** What the outcome would be if one of the rules that match came last. */
  outcomeWithLast({ matched, decided, overridden }: Outcome, rule: Placed<Rule>): Outcome {
    this.pacer.budget.spend(GROUP_STEPS + STEPS.item * (matched.length + decided.size + overridden.length));
    return decide([rule, ...matched], this.macros);
  }

  caseMismatches(): Promise<CaseMismatch[]> {
    return findCaseMismatches(this, this.pacer);
  }

  /** The paths below `directory` that get other attributes from the files `after` than from the files `before`. */
  async pathsThatDiffer(
    directory: ByteString,
    before: readonly LintFile[],
    after: readonly LintFile[],
  ): Promise<ByteString[]> {
    const { snapshot, pacer } = this;
    const { start, end } = this.pathSet.from(directory);
    const part = { ...snapshot, paths: snapshot.paths.slice(start, end) };
    const held = pacer.budget.bytes;
    const a = await Project.resolve({ ...part, files: before }, pacer);
    const b = await Project.resolve({ ...part, files: after }, pacer);
    const differs = memoiseByPair(
      (x: Group, y: Group) =>
        x.isBelowExportIgnore !== y.isBelowExportIgnore || differingNames(x.outcome, y.outcome).length > 0,
    );
    const paths = a.pathsAt(await a.positionsWhere((at) => differs(a.groupAt[at], b.groupAt[at])));
    pacer.budget.release(pacer.budget.bytes - held);
    return paths;
  }

  private async groupPaths(): Promise<void> {
    const { paths, pacer, resolver } = this;
    const open = [{ directory: resolver.top, isLeftOut: false }];
    for (let at = 0; at < paths.length; at++) {
      if (pacer.due()) await pacer.rest();
      const path = paths.at(at);
      while (!path.startsWith(open[open.length - 1].directory.path)) open.pop();
      let outer = open[open.length - 1];
      for (
        let slash = path.indexOf('/', outer.directory.path.length);
        slash >= 0;
        slash = path.indexOf('/', slash + 1)
      ) {
        const name = path.slice(0, slash + 1);
        const group = await this.groupFor(outer.directory, name, outer.isLeftOut);
        group.directories.push(name);
        if (!outer.isLeftOut && isLeftOutOfArchive(group.outcome)) this.leftOut.set(name, group);
        outer = { directory: await resolver.directory(name), isLeftOut: outer.isLeftOut || this.leftOut.has(name) };
        open.push(outer);
      }
      const found = this.groupFor(outer.directory, path, outer.isLeftOut);
      const group = found instanceof Promise ? await found : found;
      group.positions.push(at);
      this.groupAt.push(group);
      if (this.paths.modeAt(at) === MODE.submodule)
        (await this.groupFor(outer.directory, `${path}/`, outer.isLeftOut)).directories.push(`${path}/`);
    }
  }

  private groupFor(directory: Directory<Outcome>, path: ByteString, isBelowExportIgnore: boolean): Awaitable<Group> {
    const find = (outcome: Outcome): Awaitable<Group> => {
      const underSameFiles = getOrCreate(
        this.groupsByOutcome,
        directory.innermost?.layer,
        () => new Map<Outcome, (Group | undefined)[]>(),
      );
      const pair = getOrCreate(underSameFiles, outcome, (): (Group | undefined)[] => []);
      return (
        pair[Number(isBelowExportIgnore)] ??
        this.pacer.run(this.addGroup({ outcome, layers: this.resolver.layersOf(directory), isBelowExportIgnore }, pair))
      );
    };
    const outcome = directory.answerPaced(path);
    return outcome instanceof Promise ? outcome.then(find) : find(outcome);
  }

  /** `pair` keeps the groups of one outcome, in and out of archives. */
  private *addGroup(resolution: Resolution, pair: (Group | undefined)[]): Task<Group> {
    const { outcome, layers } = resolution;
    yield* outcome.trace();
    const mentions = outcome.matched.length + outcome.decided.size + outcome.overridden.length;
    this.pacer.budget.spend(GROUP_STEPS + (STEPS.item + layers.length) * mentions);
    this.pacer.budget.hold(GROUP_BYTES + REFERENCE_BYTES * (layers.length + 2 * outcome.matched.length));
    const group: Group = { ...resolution, positions: [], directories: [] };
    this.groups.push(group);
    pair[Number(resolution.isBelowExportIgnore)] = group;
    for (const rule of outcome.matched) {
      const ofFile = getOrCreate(this.groupsByRule, this.fileOf(group, rule), () => new Map<Line, Group[]>());
      getOrCreate(ofFile, rule.line, (): Group[] => []).push(group);
      if (this.pacer.due()) yield;
    }
    return group;
  }
}
