// The course of `repair` and `init`: look, plan, prove, and have git carry it out.

import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import { isRegularFile } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import type { Step } from '../lint/cure.js';
import type { Diagnostic } from '../lint/judge/diagnostic.js';
import { isAlarm } from '../lint/judge/levels.js';
import { Linter, type LintRequest } from '../lint/linter.js';
import { openSource } from '../sources/choose.js';
import { type Applied, apply, finishEarlierRun, type Tools, type Undone, undo } from './apply.js';
import { judgeCopy } from './copies.js';
import { isSame, Obstacle } from './forms.js';
import { Git } from './git.js';
import { Journal } from './journal.js';
import { notesOf } from './notes.js';
import { Planner, type Policy } from './plan.js';
import type { Counter } from './prepare.js';
import { type Recovery, recover } from './recover.js';
import { requireGit, takeSurvey } from './survey.js';
import { WorkTree } from './work-tree.js';

export interface RepairRequest extends Pick<LintRequest, 'paths' | 'stages' | 'onLarge'> {
  readonly isUnsafe: boolean;
  readonly isDryRun: boolean;
  readonly counter: Counter;
  /** For `init`: takes the place of `planner.cure(policy)`, and does more before and after. */
  readonly around?: (planner: Planner, policy: Policy) => Promise<void>;
}

export interface Repaired extends Applied, Recovery {
  readonly planner: Planner;
  /** What only the user can do. */
  readonly notes: readonly string[];
}

const FINISHED = 'A repair that had been interrupted is now finished, and `git diff --cached` shows its changes.';

const stepsOfAlarm = (diagnostic: Diagnostic, isUnsafe: boolean): readonly Step[] | undefined =>
  isAlarm(diagnostic) && (isUnsafe || diagnostic.cure?.isSafe) ? diagnostic.cure?.steps : undefined;

/** The files to write anew, the attribute files first. It notes those that it must leave. */
function staleCopies({ state, workTree, skipped, prover }: Planner, counter: Counter): ByteString[] {
  const { run, draft, added, faults } = state;
  const { paths, groupAt } = run.project;
  const blamed = (accepts: (fault: Diagnostic) => boolean): Set<ByteString> =>
    new Set(faults.filter((each) => isAlarm(each) && accepts(each)).flatMap((each) => each.paths));
  const [unsound, damaged] = [
    blamed(({ rule, harm }) => rule.about === 'blobs' || (rule.about === 'paths' && harm === 'proven')),
    blamed(({ rule }) => rule.id === 'damaged-binary'),
  ];
  const reconverted = new Set(Array.from(prover.reconverted(run.project), ([path]) => path));
  // Where the blob or its rule is still wrong, the copy may be the only sound one. It goes only if a rule that we fixed made it.
  const isOfFixedRule = (path: ByteString): boolean => {
    const pair =
      reconverted.has(path) && !damaged.has(path) && workTree.kinshipAt(path) === 'derived' && workTree.pairAt(path);
    return pair ? !isSame(pair.disk, pair.blob) : false;
  };
  const stale = [...draft.texts.keys()];
  const tell = counter('Comparing files');
  for (const at of paths.positions()) {
    const path = paths.at(at);
    tell(at, paths.length);
    if (!isRegularFile(paths.modeAt(at)) || draft.texts.has(path) || !run.covers(path)) continue;
    if (unsound.has(path) && !added.has(path) && !isOfFixedRule(path)) continue;
    const verdict = judgeCopy(
      path,
      paths.idAt(at),
      added.get(path),
      workTree.conversion(groupAt[at].outcome),
      workTree,
    );
    if (verdict instanceof Obstacle) skipped.set(path, verdict);
    else if (verdict) stale.push(path);
  }
  return stale;
}

async function planAndApply(
  repository: Repository,
  pacer: Pacer,
  request: RepairRequest,
  tools: Tools,
): Promise<Repaired> {
  const { isUnsafe, counter } = request;
  const indexVersion = repository.index.version();
  const linter = await Linter.open(
    { repository, pacer, source: openSource(repository, { kind: 'work-tree' }) },
    {
      ...request,
      prefix: repository.location.prefix,
      since: undefined,
      readsContent: true,
      requirements: [],
      config: undefined,
      allowsInlineIgnores: true,
      onProgress: counter('Reading blobs'),
    },
  );
  const first = await linter.run();
  const workTree = new WorkTree(repository, first.project, await takeSurvey(tools.git, first, repository));
  const planner = await Planner.start(linter, first, workTree);
  const policy = {
    stepsFor: (diagnostic: Diagnostic) => stepsOfAlarm(diagnostic, isUnsafe),
    obstacleAt: (path: ByteString) => workTree.obstacleToEditing(path),
  };
  await (request.around ? request.around(planner, policy) : planner.cure(policy));
  const recovery = await recover(planner, pacer, isUnsafe);
  const stale = staleCopies(planner, counter);
  const { state } = planner;
  const notes = notesOf(planner, recovery);
  const isIdle = request.isDryRun || stale.length + state.added.size + state.draft.removed.size === 0;
  const applied = isIdle
    ? { refreshed: stale, overtaken: [], canUndo: false }
    : await apply(state, stale, { workTree, indexVersion, notes }, tools);
  return { ...applied, ...recovery, planner, notes };
}

async function withTools<Result>(
  repository: Repository,
  { counter, isDryRun }: Pick<RepairRequest, 'counter' | 'isDryRun'>,
  work: (tools: Tools, earlierNotes?: readonly string[]) => Promise<Result>,
): Promise<Result> {
  if (repository.location.workTree === undefined)
    throw failure('BAD_REQUEST', 'this command needs a work tree, which a bare repository or a git directory is not');
  const tools = { repository, git: new Git(repository), journal: new Journal(repository), counter };
  await requireGit(tools.git);
  if (isDryRun && tools.journal.read('pending'))
    throw failure('BAD_REQUEST', 'a repair was interrupted; run `git-attrs repair` to finish it');
  if (isDryRun) return work(tools);
  tools.journal.claim();
  try {
    return await work(tools, await finishEarlierRun(tools));
  } finally {
    tools.journal.release();
  }
}

export const repair = (repository: Repository, pacer: Pacer, request: RepairRequest): Promise<Repaired> =>
  withTools(repository, request, async (tools, earlierNotes) => {
    if (!request.isDryRun && tools.journal.read('undoing')) await undo(tools);
    const repaired = await planAndApply(repository, pacer, request, tools);
    if (!earlierNotes) return repaired;
    return { ...repaired, canUndo: true, notes: [...new Set([FINISHED, ...earlierNotes, ...repaired.notes])] };
  });

export const undoRepair = (repository: Repository, counter: Counter): Promise<Undone> =>
  withTools(repository, { counter, isDryRun: false }, undo);
