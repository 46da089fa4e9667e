// Changes the index in one step, and then the files on disk one by one. A run that is killed leaves either nothing
// changed, or a journal of the files that are still to be moved.
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { ObjectId } from '../git/hash.js';
import type { Repository } from '../git/repository.js';
import { lstat } from '../system/files.js';
import { stampOf } from '../system/whole-files.js';
import type { Git } from './git.js';
import type { Entry, Journal, Move } from './journal.js';
import { type Counter, Preparation } from './prepare.js';
import type { State } from './prove.js';
import type { WorkTree } from './work-tree.js';

export interface Tools {
  readonly git: Git;
  readonly journal: Journal;
  readonly counter: Counter;
}

export interface Applied {
  readonly refreshed: readonly ByteString[];
  /** The files that were to be written, and that someone changed meanwhile. */
  readonly overtaken: readonly ByteString[];
  /** The changed entries of the index as two trees. `undefined` if none changed. */
  readonly trees: { readonly before: ObjectId; readonly after: ObjectId } | undefined;
}

const LOCK_PATIENCE_MILLISECONDS = 3000;
const LOCK_POLL_MILLISECONDS = 50;

async function requireUnlockedIndex({ indexFile }: Git, patience: number): Promise<void> {
  for (let waited = 0; lstat(`${indexFile}.lock`); waited += LOCK_POLL_MILLISECONDS) {
    if (waited >= patience)
      throw failure('IO_ERROR', `the index is locked; if no git is running, remove '${indexFile}.lock'`);
    await new Promise((resolve) => setTimeout(resolve, LOCK_POLL_MILLISECONDS));
  }
}

/** A file that is only written anew needs its entry again too, since git takes another size for an edit. */
async function stageAndMove(entries: readonly Entry[], moves: readonly Move[], tools: Tools): Promise<Move[]> {
  const { git, journal, counter } = tools;
  await git.run(['update-index', '-z', '--index-info'], { inputFile: journal.listEntries(entries), isDetached: true });
  const tell = counter('Writing files');
  const overtaken = moves.filter((move, i) => {
    tell(i, moves.length);
    return !journal.carryOut(move);
  });
  // Without this, the next `git status` does the same work. So a failure loses nothing.
  await git.attempt(['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh'], { isDetached: true });
  journal.clear();
  return overtaken;
}

/** Moves the files of a killed run into place, if that run got as far as changing the index. */
export async function finishEarlierRun(
  moves: readonly Move[] | undefined,
  { index }: Repository,
  tools: Tools,
): Promise<void> {
  const { git, journal } = tools;
  // The killed run's git may still be writing.
  await requireUnlockedIndex(git, moves ? LOCK_PATIENCE_MILLISECONDS : 0);
  if (!moves) return;
  const entries = new Map(index.endingIn('').map((entry) => [entry.path, entry]));
  const valid = moves.filter(({ path, id }) => entries.get(path)?.id === id && !entries.get(path)?.stage);
  const restages = (some: readonly Move[]): boolean => some.some(({ isRestaged }) => isRestaged);
  if (valid.length > 0 && restages(valid) === restages(moves)) {
    const due = valid.filter((move) => journal.isDue(move));
    await stageAndMove(
      due.flatMap(({ path }) => entries.get(path) ?? []),
      due,
      tools,
    );
  }
  journal.clear();
}

/** `stale` are the files to write anew. `indexVersion` is that of the index which the plan was made from. */
export async function apply(
  state: State,
  stale: readonly ByteString[],
  { workTree, indexVersion }: { readonly workTree: WorkTree; readonly indexVersion: string },
  tools: Tools,
): Promise<Applied> {
  const { git, journal, counter } = tools;
  const { project, repository } = workTree;
  const preparation = new Preparation(state, workTree, git, journal, counter);
  const ids = await preparation.storeBlobs();
  const removed = [...state.draft.removed].map((path) => preparation.entryFor(path, undefined));
  const staged = [...Array.from(ids, ([path, id]) => preparation.entryFor(path, id)), ...removed];
  const written = await preparation.checkOut(
    stale.map((path) => preparation.entryFor(path, ids.get(path) ?? project.idOf(path))),
  );
  const trees =
    staged.length === 0
      ? undefined
      : {
          before: await preparation.writeTree(staged.map((each) => ({ ...each, id: project.idOf(each.path) }))),
          after: await preparation.writeTree(staged),
        };
  const moves = [...written, ...removed].map(({ path, id }) => ({
    path,
    id,
    isRestaged: id !== project.idOf(path),
    stamp: stampOf(workTree.statsAt(path)),
  }));
  if (repository.index.version() !== indexVersion)
    throw failure('IO_ERROR', 'the index was changed by someone else meanwhile, so nothing was changed; run it again');
  journal.record(moves);
  const entries = [...staged, ...written.filter(({ path }) => !ids.has(path))];
  const overtaken = new Set((await stageAndMove(entries, moves, tools)).map(({ path }) => path));
  return {
    refreshed: written.map(({ path }) => path).filter((path) => !overtaken.has(path)),
    overtaken: [...overtaken],
    trees,
  };
}
