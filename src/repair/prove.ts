// Lints a draft in memory, and tells what is wrong with it that was not wrong before.
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import { RuleFile } from '../attributes/rule-file.js';
import { type ByteString, compareBytes } from '../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../base/collections.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import { type LintFile, toLintFile, withContent } from '../lint/gather/files.js';
import { type Group, Project } from '../lint/gather/project.js';
import { Tracked } from '../lint/gather/tracked.js';
import { type Diagnostic, lineKey } from '../lint/judge/diagnostic.js';
import { isAlarm, levelOf, rankOf } from '../lint/judge/levels.js';
import type { FullRun, Linter } from '../lint/linter.js';
import { type Additions, Foreteller } from './additions.js';
import { strandingOf } from './copies.js';
import { type Draft, NO_CHANGE } from './draft.js';
import { conversionKey, type Obstacle } from './forms.js';
import type { WorkTree } from './work-tree.js';

/** A draft, and all that follows from it. */
export interface State extends Additions {
  readonly draft: Draft;
  /** What the user's lint would say. */
  readonly run: FullRun;
  /** What would block a step: the user's alarms, and harm to content that their choices hide. */
  readonly faults: readonly Diagnostic[];
}

/** Any level of these is one: a binary file that comes under `text` is not harmed yet, but its next version is. */
const isAboutContent = ({ rule }: Diagnostic): boolean => rule.about === 'blobs' && rule.harm === 'proven';

/** A fault of one path, or of a line that has none. A line may be rewritten, so it does not count where there are paths. */
const faultKeys = (fault: Diagnostic): [key: string, path: ByteString | undefined][] =>
  fault.paths.length > 0
    ? fault.paths.map((path) => [`${fault.rule.id}\0${path}`, path])
    : [[lineKey(fault), undefined]];

/** The faults of `after` that `before` has not, or has only at a lower level, each with its new paths. */
export function newFaults(before: State, after: State): { fault: Diagnostic; paths: ByteString[] }[] {
  const old = new Map<string, number>();
  for (const fault of before.faults)
    for (const [key] of faultKeys(fault)) old.set(key, Math.max(rankOf(levelOf(fault)), old.get(key) ?? 0));
  return after.faults.flatMap((fault) => {
    const fresh = faultKeys(fault).filter(([key]) => (old.get(key) ?? -1) < rankOf(levelOf(fault)));
    return fresh.length > 0 ? { fault, paths: fresh.flatMap(([, path]) => path ?? []) } : [];
  });
}

function filesOf({ texts }: Draft, { files }: Project): LintFile[] {
  const known = new Set(files.map(({ path }) => path));
  const created = [...texts]
    .filter(([path]) => !known.has(path))
    .map(([path, text]) => {
      const options = { medium: 'disk', allowMacros: path === ATTRIBUTE_FILE, ignoreCase: false } as const;
      return toLintFile({ directory: directoryOf(path), file: new RuleFile(text, options), refusals: [] });
    });
  const edited = files.map((file) => (texts.has(file.path) ? withContent(file, texts.get(file.path) ?? '') : file));
  const isOuter = ({ outsideName }: LintFile): number => Number(outsideName !== undefined);
  return [...edited, ...created].sort((a, b) => isOuter(a) - isOuter(b) || compareBytes(a.directory, b.directory));
}

function pathsOf({ removed }: Draft, { added }: Additions, project: Project): Tracked {
  if (added.size + removed.size === 0) return project.paths;
  const paths = new Tracked();
  const created = [...added.keys()].filter((path) => project.positionOf(path) === undefined).sort();
  const add = (path: ByteString, mode: number, id = ''): void =>
    paths.add(directoryOf(path), nameOf(path), { mode, id: added.get(path)?.id ?? id });
  for (const at of project.paths.positions()) {
    const path = project.paths.at(at);
    while (created.length > 0 && created[0] < path) add(created.shift() as ByteString, MODE.file);
    if (!removed.has(path)) add(path, project.paths.modeAt(at), project.paths.idAt(at));
  }
  for (const path of created) add(path, MODE.file);
  return paths;
}

export class Prover {
  /** How many drafts have been linted. */
  trials = 0;
  private readonly foreteller: Foreteller;
  private readonly watchman: Linter | undefined;
  private readonly heldBytes: number;
  private readonly strandings = new Map<string, [Obstacle | undefined]>();

  /** `linter` has run, and has read all the paths. */
  constructor(
    private readonly linter: Linter,
    private readonly workTree: WorkTree,
  ) {
    this.foreteller = new Foreteller(workTree);
    this.watchman = linter.unrestrained(({ reads }) => reads.blobsBy !== undefined);
    this.heldBytes = linter.side.query.pacer.budget.bytes;
  }

  async start(run: FullRun): Promise<State> {
    await this.workTree.prepareFor(run.project);
    return this.stateOf(NO_CHANGE, { added: new Map(), blocked: new Map() }, run);
  }

  async evaluate(draft: Draft): Promise<State> {
    const { project: first } = this.workTree;
    const { pacer } = this.linter.side.query;
    this.trials++;
    pacer.budget.renew();
    pacer.budget.release(pacer.budget.bytes - this.heldBytes);
    const files = filesOf(draft, first);
    const ruled = draft.texts.size > 0 ? await Project.resolve({ ...first.snapshot, files }, pacer) : first;
    await this.workTree.prepareFor(ruled);
    const additions = await this.foreteller.additionsOf(draft, ruled);
    pacer.budget.release(pacer.budget.bytes - this.heldBytes);
    const paths = pathsOf(draft, additions, first);
    return this.stateOf(draft, additions, await this.linter.runWith({ files, paths }));
  }

  /** The tracked paths that git would convert otherwise than today, with their groups in `project`. */
  *reconverted(project: Project): Generator<[ByteString, Group]> {
    const { project: first } = this.workTree;
    const differs = memoiseByPair((a: Group, b: Group) => conversionKey(a) !== conversionKey(b));
    let old = 0;
    for (const at of project.paths.positions()) {
      const path = project.paths.at(at);
      while (old < first.paths.length && first.paths.at(old) < path) old++;
      if (first.paths.at(old) === path && differs(first.groupAt[old], project.groupAt[at]))
        yield [path, project.groupAt[at]];
    }
  }

  /** A file that lint would pass, and that the new rules would still leave broken here or in a clone. */
  stranded({ run, draft, added }: State): { path: ByteString; obstacle: Obstacle } | undefined {
    const { workTree } = this;
    for (const [path, { outcome }] of this.reconverted(run.project)) {
      if (draft.texts.has(path) || added.has(path)) continue;
      const mayRefresh = workTree.survey !== undefined && run.covers(path) && !workTree.survey.marked.has(path);
      const obstacle = getOrCreate(this.strandings, `${conversionKey({ outcome })}\0${path}`, () => [
        strandingOf(path, workTree.conversion(outcome), workTree, { mayRefresh }),
      ])[0];
      if (obstacle) return { path, obstacle };
    }
    return undefined;
  }

  private async stateOf(draft: Draft, additions: Additions, run: FullRun): Promise<State> {
    const hidden = (await this.watchman?.runWith(run.project.snapshot))?.diagnostics ?? [];
    const faults = [
      ...run.diagnostics.filter((each) => isAlarm(each) || isAboutContent(each)),
      ...hidden.filter((each) => each.harm === 'proven' || isAboutContent(each)),
    ];
    return { draft, ...additions, run, faults };
  }
}
