import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { DRIVER_KINDS } from '../diagnose/misspellings.js';
import type { ObjectId } from '../git/hash.js';
import { pathFromTop } from '../git/user-paths.js';
import { Pathspecs } from '../inspect/pathspecs.js';
import type { Query } from '../sources/query.js';
import { treeSource } from '../sources/trees.js';
import { parseRequirement } from './config/config.js';
import { CONFIG_FILE, readProjectConfig } from './config/config-file.js';
import type { LintConfig, LintResult, RuleId } from './findings.js';
import { Blobs } from './gather/blobs.js';
import { Contents, type Progress } from './gather/contents.js';
import { droppedUnseen } from './gather/files.js';
import { type FormerSecrets, findFormerSecrets } from './gather/former-secrets.js';
import { Project } from './gather/project.js';
import { Side } from './gather/side.js';
import { findEditedDirectories, type Snapshot, takeSnapshots } from './gather/snapshot.js';
import { treesBeingMerged } from './gather/source.js';
import type { Tracked } from './gather/tracked.js';
import type { ActiveRule, Diagnostic } from './judge/diagnostic.js';
import { judge } from './judge/judge.js';
import { activeRules } from './judge/levels.js';
import { type Choices, Narrowing } from './judge/narrow.js';
import type { LintRule } from './judge/rule.js';
import { changeTest, type Judged, subtract, without } from './judge/since.js';
import { directoriesToWiden, isSettled } from './judge/widen.js';
import { STAGES } from './rules/index.js';

export interface LintRequest {
  /** Pathspecs from `prefix`. None means everything. */
  readonly paths: readonly ByteString[];
  readonly prefix: ByteString;
  /** The tree whose findings are old. */
  readonly since: ObjectId | undefined;
  readonly readsContent: boolean;
  readonly requirements: readonly string[];
  /** In place of the project's own. */
  readonly config: LintConfig | undefined;
  readonly allowsInlineIgnores: boolean;
  readonly onProgress?: Progress | undefined;
  /** Is told when the repository proves to be a large one. */
  readonly onLarge?: () => void;
  /** Whether what `since` holds is old even where it does more harm now. */
  readonly isLenient?: boolean;
  /** Whether to read both trees whole, which is the plain way that the quick one is tested against. */
  readonly readsAll?: boolean;
  /** What other runs on the same repository have read. */
  readonly blobs?: Blobs;
  /** In place of all the rules. */
  readonly stages?: readonly (readonly LintRule<RuleId>[])[];
}

export interface LintRun extends Judged, Pick<LintResult, 'checked' | 'notChecked'> {
  /** How many more lines git drops than were judged. */
  readonly unseen?: number;
}

/** A run, with what a repair needs to know beyond its diagnostics. */
export interface FullRun extends LintRun, Pick<Narrowing, 'covers'> {
  readonly contents: Contents;
}

const unseenIn = ({ files }: Project): number => files.reduce((sum, file) => sum + droppedUnseen(file), 0);

/** Runs the stages on one source: it gathers, judges, and leaves what is new and wanted. */
export class Linter {
  private readonly rules: readonly ActiveRule[];
  private readonly requirements: readonly Rule[];
  private readonly choices: Choices;
  private readonly blobs: Blobs;
  /** The source's, and then the baseline's. */
  private snapshots: readonly Snapshot[] = [];
  private readonly baseline: Side | undefined;
  /** What is new since the baseline only because a merge brings it. */
  private readonly merged: Diagnostic[] = [];

  static async open(query: Query, request: LintRequest): Promise<Linter> {
    const side = new Side(query);
    return new Linter(side, request, request.config ?? (await readProjectConfig(query, side.leafAt(CONFIG_FILE))));
  }

  private constructor(
    readonly side: Side,
    private readonly request: LintRequest,
    private readonly config: LintConfig,
  ) {
    const { repository, source, pacer } = side.query;
    const { paths: texts, prefix, allowsInlineIgnores } = request;
    this.rules = activeRules(request.stages ?? STAGES, config);
    this.requirements = [...(config.require ?? []), ...request.requirements].map(parseRequirement);
    const selection =
      texts.length > 0 ? { pathspecs: new Pathspecs(texts, side.query, prefix), texts, source } : undefined;
    this.choices = { config, allowsInlineIgnores, selection };
    this.blobs = request.blobs ?? new Blobs(repository.objects, pacer);
    const { since } = request;
    this.baseline =
      since === undefined ? undefined : new Side({ ...side.query, source: treeSource(repository, since) });
  }

  async run(): Promise<FullRun> {
    const { side, request, config, blobs } = this;
    const run = await this.compare();
    for (const since of run.diagnostics.length > 0 ? await treesBeingMerged(side.query, request.since) : []) {
      const other = await new Linter(side, { ...request, since, blobs, isLenient: true }, config).compare();
      const newToBoth = other.diagnostics.filter(({ isExcused }) => !isExcused);
      this.merged.push(...without(run.diagnostics, newToBoth));
    }
    return { ...run, diagnostics: without(run.diagnostics, this.merged) };
  }

  private async compare(): Promise<FullRun> {
    const { side, baseline, request } = this;
    const { repository, pacer } = side.query;
    const sides = baseline ? [side, baseline] : [side];
    // An attribute file that is named is read even where nothing is tracked yet.
    const named = request.paths
      .filter((path) => nameOf(path) === ATTRIBUTE_FILE && !path.startsWith(':'))
      .map((path) => directoryOf(pathFromTop(repository.precomposed(path), repository, request.prefix)));
    // Only all the paths can show that a pathspec matches none.
    let whole: ByteString[] = request.readsAll || request.paths.length > 0 ? [''] : [];
    const edited = sides.length > 1 && side.isOnDisk && whole.length === 0 ? await findEditedDirectories(side) : [];
    for (const held = pacer.budget.bytes; ; pacer.budget.release(pacer.budget.bytes - held)) {
      this.snapshots = await takeSnapshots(sides, { whole, visited: [...named, ...edited], onLarge: request.onLarge });
      const result = await this.examine(this.snapshots[0], { mayWiden: true });
      if (!Array.isArray(result)) return result;
      whole = [...whole, ...result];
    }
  }

  /** After `run`: the same with other attribute files and paths in the place of the source's. */
  async runWith({ files, paths }: Pick<Snapshot, 'files' | 'paths'>): Promise<FullRun> {
    this.side.query.pacer.budget.renew();
    return (await this.examine({ ...this.snapshots[0], files, paths }, { mayWiden: false })) as FullRun;
  }

  /** After `run`: a linter for `runWith` with some of the rules, from which no choice of the user hides anything. `undefined` if none does now. */
  unrestrained(accepts: (rule: LintRule) => boolean): Linter | undefined {
    const { side, request, blobs, snapshots } = this;
    const { ignore = [], rules = {}, ...config } = this.config;
    const hasComments = snapshots[0].files.some(({ file }) => file?.content.includes('gitattrs-ignore'));
    const choices = ignore.length + Object.keys(rules).length + request.paths.length + snapshots.length - 1;
    if (choices === 0 && !hasComments && request.readsContent) return undefined;
    const stages = STAGES.map((stage) => stage.filter(accepts));
    const plain = { paths: [], since: undefined, readsContent: true, allowsInlineIgnores: false, stages, blobs };
    const linter = new Linter(side, { ...request, ...plain }, config);
    linter.snapshots = snapshots.slice(0, 1);
    return linter;
  }

  /** Only the blobs of a snapshot, by some of the rules. `earlier` has what the files were before. */
  async runOnBlobs(
    snapshot: Snapshot,
    accepts: (rule: LintRule) => boolean,
    earlier?: { readonly side: Side; readonly paths: Tracked },
  ): Promise<readonly Diagnostic[]> {
    const project = await Project.resolve(snapshot, this.side.query.pacer);
    const narrowing = await Narrowing.of(project, this.choices, this.side.query.pacer);
    const { diagnostics } = await this.judge(
      narrowing,
      await narrowing.worthReading(),
      'subject',
      await this.formerSecrets(project, earlier?.side, earlier?.paths),
      this.rules.filter(accepts),
    );
    return diagnostics.flatMap((each) => narrowing.apply(each) ?? []);
  }

  /** Returns the result, or the directories that must be read in full first. */
  private async examine(snapshot: Snapshot, { mayWiden }: { mayWiden: boolean }): Promise<FullRun | ByteString[]> {
    const { pacer } = this.side.query;
    const project = await Project.resolve(snapshot, pacer);
    const baseline = this.snapshots.length > 1 ? await Project.resolve(this.snapshots[1], pacer) : undefined;
    const narrowing = await Narrowing.of(project, this.choices, this.side.query.pacer);
    const positions = await narrowing.worthReading(baseline && changeTest(project, baseline, this.rules));
    const formerSecrets = await this.formerSecrets(project, this.baseline, baseline?.paths);
    const now = await this.judge(narrowing, positions, 'subject', formerSecrets);
    let { diagnostics } = now;
    if (baseline) {
      let before: Promise<Judged> | undefined;
      const judgeBefore = (): Promise<Judged> => (before = before ?? this.judgeBaseline(baseline, now));
      const needed = mayWiden ? await directoriesToWiden(now, judgeBefore, baseline) : [];
      if (needed.length > 0) return needed;
      diagnostics = diagnostics.filter((each) => isSettled(each, project));
      if (diagnostics.length > 0) diagnostics = subtract({ project, diagnostics }, await judgeBefore(), this.request);
    }
    return {
      project,
      contents: now.contents,
      covers: narrowing.covers,
      diagnostics: without(diagnostics, this.merged).flatMap((each) => narrowing.apply(each) ?? []),
      checked: { files: project.files.length, paths: project.paths.length, blobs: this.blobs.read },
      notChecked: this.blobs.notChecked,
      unseen: Math.max(0, unseenIn(project) - (baseline ? unseenIn(baseline) : 0)),
    };
  }

  private async formerSecrets(project: Project, earlier?: Side, old?: Tracked): Promise<FormerSecrets | undefined> {
    return earlier && old && this.request.readsContent
      ? findFormerSecrets(project, this.side, earlier, old)
      : undefined;
  }

  /** By today's configuration, so that a stricter one makes no old mistake new. */
  private async judgeBaseline(baseline: Project, now: Judged): Promise<Judged> {
    const narrowing = await Narrowing.of(baseline, { ...this.choices, selection: undefined }, this.side.query.pacer);
    return this.judge(narrowing, await this.counterparts(now, baseline), 'baseline');
  }

  /** The positions in the baseline of the paths that have a finding now, and of the same blobs elsewhere. */
  private counterparts({ project, diagnostics }: Judged, baseline: Project): Promise<number[]> {
    const paths = new Set(
      diagnostics.flatMap(({ rule, place, paths }) =>
        rule.about === 'line' ? (place?.line ? [] : (place?.file.path ?? [])) : paths,
      ),
    );
    const ids = new Set(Array.from(paths, (path) => project.idOf(path)));
    return baseline.positionsWhere((at) => paths.has(baseline.paths.at(at)) || ids.has(baseline.paths.idAt(at)));
  }

  private async judge(
    narrowing: Narrowing,
    positions: readonly number[],
    role: 'subject' | 'baseline',
    formerSecrets: FormerSecrets = new Map(),
    rules = this.rules,
  ): Promise<Judged & Pick<FullRun, 'contents'>> {
    const { request, requirements } = this;
    const { project } = narrowing;
    const { repository, pacer } = this.side.query;
    const contents = new Contents(project, request.readsContent ? this.blobs : undefined, pacer, role);
    await contents.read(positions, request.onProgress);
    const declared = new Set(this.config.attributes);
    const isOwn = (name: string): boolean => declared.has(name) || project.macros.has(name);
    const drivers = new Set(
      DRIVER_KINDS.flatMap((kind) => repository.config.subsections(kind).map((name) => `${kind}=${name}`)),
    );
    const diagnostics = await judge(rules, { project, contents, requirements, isOwn, drivers, formerSecrets }, pacer);
    return { project, contents, diagnostics: narrowing.sparingIgnored(diagnostics) };
  }
}
