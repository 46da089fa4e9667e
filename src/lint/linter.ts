import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { isNullId } from '../git/hash.js';
import { isRegularFile, MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { pathFromTop } from '../git/user-paths.js';
import { Pathspecs } from '../inspect/pathspecs.js';
import { openSource, requireTree, type SourceRequest } from '../sources/choose.js';
import type { Query } from '../sources/query.js';
import type { Source, TrackedEntry } from '../sources/source.js';
import { treeSource } from '../sources/trees.js';
import { parseRequirement, readProjectConfig } from './config.js';
import { Contents, type Progress } from './contents.js';
import { findFiles, type LintFile } from './files.js';
import type { LintConfig, LintResult } from './findings.js';
import { findIgnored } from './ignore.js';
import { type Found, runRules, trackedEntries } from './inspection.js';
import { Project } from './project.js';
import { RULES } from './rules/index.js';
import { isSilenced } from './silence.js';
import { Baseline, subtract } from './since.js';

export interface LintRequest {
  /** Pathspecs from `prefix`. None means everything. */
  readonly paths: readonly ByteString[];
  readonly prefix: ByteString;
  readonly since: ByteString | undefined;
  readonly readsContent: boolean;
  readonly requirements: readonly string[];
  /** In place of the project's own. */
  readonly config: LintConfig | undefined;
  readonly allowsInlineIgnores: boolean;
  readonly onProgress?: Progress | undefined;
}

export interface LintRun extends Omit<LintResult, 'findings'> {
  readonly project: Project;
  /** Each with its final severity. */
  readonly found: readonly Found[];
}

/** The work tree unless the request says otherwise, whatever `attr.tree` says. A bare repository has only `HEAD` to offer. */
export async function sourceToLint(
  repository: Repository,
  { revision, cached }: SourceRequest,
  pacer: Pacer,
): Promise<Source> {
  if (cached) return openSource(repository, { kind: 'index' });
  const named = revision ?? (repository.location.workTree === undefined ? 'HEAD' : undefined);
  return openSource(
    repository,
    named === undefined ? { kind: 'work-tree' } : { kind: 'tree', tree: await requireTree(repository, named, pacer) },
  );
}

async function openBaseline(query: Query, since: ByteString): Promise<Baseline> {
  const { repository, pacer } = query;
  // A hook is given zeros for a ref that is new.
  const isNew = since.length === 2 * repository.hash.bytes && isNullId(since);
  const earlier = {
    ...query,
    source: treeSource(repository, isNew ? repository.hash.emptyTree : await requireTree(repository, since, pacer)),
  };
  const entries = await trackedEntries(earlier);
  return new Baseline(await Project.resolve(await findFiles(earlier, entries, []), entries, pacer));
}

/** Lints one source. It can do so again with other attribute files in their place, as `--fix` needs. */
export class Linter {
  static async open(query: Query, request: LintRequest): Promise<Linter> {
    const { repository, pacer } = query;
    const entries = await trackedEntries(query);
    const config = request.config ?? (await readProjectConfig(query, entries));
    // An attribute file that is named is read even where nothing is tracked yet.
    const named = request.paths.filter((path) => nameOf(path) === ATTRIBUTE_FILE && !path.startsWith(':'));
    const files = await findFiles(
      query,
      entries,
      named.map((path) => directoryOf(pathFromTop(path, repository, request.prefix))),
    );
    const ignored = await findIgnored(
      config.ignore ?? [],
      [...files, ...entries].map(({ path }) => path),
      pacer,
    );
    const baseline = request.since === undefined ? undefined : await openBaseline(query, request.since);
    return new Linter(query, request, config, entries, files, ignored, baseline);
  }

  private constructor(
    private readonly query: Query,
    private readonly request: LintRequest,
    private readonly config: LintConfig,
    private readonly entries: readonly TrackedEntry[],
    readonly files: readonly LintFile[],
    private readonly ignored: ReadonlySet<ByteString>,
    private readonly baseline: Baseline | undefined,
  ) {}

  async run(files = this.files, { readsContent }: Pick<LintRequest, 'readsContent'> = this.request): Promise<LintRun> {
    const { query, request, config, entries, baseline } = this;
    const { repository, pacer } = query;
    const requirements = [...(config.require ?? []), ...request.requirements].map(parseRequirement);
    const project = await Project.resolve(files, entries, pacer);
    const selected = await this.selectedPaths(project);
    const contents = new Contents(repository.objects);
    const toRead = readsContent ? this.entriesToRead(project, selected) : [];
    await contents.read(toRead, pacer, request.onProgress);

    const rules = RULES.filter(({ id }) => config.rules?.[id] !== 'off');
    const given = { contents, requirements, declared: new Set(config.attributes), gitConfig: repository.config };
    let found = await runRules(rules, project, given);
    if (baseline) {
      const rewritten = new Set(toRead.filter((entry) => !baseline.hasBlob(entry)).map(({ path }) => path));
      found = subtract(found, await runRules(rules, baseline.project, given), rewritten);
    }
    const checked = { files: files.length, paths: entries.length, blobs: contents.blobsRead };
    return {
      project,
      checked,
      notChecked: contents.notChecked,
      found: found.flatMap((each) => this.narrow(each, selected) ?? []),
    };
  }

  /** Nothing stands for all. */
  private async selectedPaths(project: Project): Promise<Set<ByteString> | undefined> {
    const { paths, prefix } = this.request;
    const { repository, source } = this.query;
    if (paths.length === 0) return undefined;
    const pathspecs = new Pathspecs(paths, repository, prefix);
    const selected = new Set<ByteString>();
    for (const [at, entry] of project.entries.entries()) {
      if (project.pacer.due()) await project.pacer.rest();
      if (pathspecs.matches(entry, project.groupOfEntry[at].outcome, source)) selected.add(entry.path);
    }
    for (const { path, outsideName } of project.files)
      if (
        outsideName === undefined &&
        pathspecs.matches({ path, mode: MODE.file }, (await project.resolvePath(path)).outcome, source)
      )
        selected.add(path);
    if (selected.size === 0)
      throw failure('BAD_PATHSPEC', `no tracked path or attribute file matches '${paths.join("', '")}'`);
    return selected;
  }

  private entriesToRead(project: Project, selected: ReadonlySet<ByteString> | undefined): TrackedEntry[] {
    // A rule of a selected attribute file can be at fault for any path below it.
    const governed = project.files.filter(({ path }) => selected?.has(path)).map(({ directory }) => directory);
    return project.entries.filter((entry, at) => {
      const { path, mode } = entry;
      const isWanted = !selected || selected.has(path) || governed.some((directory) => path.startsWith(directory));
      return (
        isWanted &&
        isRegularFile(mode) &&
        !this.ignored.has(path) &&
        !this.baseline?.vouchesFor(entry, project.groupOfEntry[at])
      );
    });
  }

  /** Applies the user's choices to one problem. Returns nothing if none of it is left. */
  private narrow(found: Found, selected: ReadonlySet<ByteString> | undefined): Found | undefined {
    const { rule, place } = found;
    if (place && this.ignored.has(place.file.path)) return undefined;
    if (this.request.allowsInlineIgnores && isSilenced(rule.id, place)) return undefined;
    const isFileSelected = !selected || (place !== undefined && selected.has(place.file.path));
    const paths = (found.paths ?? []).filter(
      (path) => !this.ignored.has(path) && (isFileSelected || selected.has(path)),
    );
    if (paths.length === 0 && (rule.about !== 'line' || !isFileSelected)) return undefined;
    const level = this.config.rules?.[rule.id];
    return {
      ...found,
      paths: paths.sort(),
      severity: level && level !== 'off' ? level : (found.severity ?? rule.severity),
    };
  }
}
