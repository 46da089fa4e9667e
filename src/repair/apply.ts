// Changes the index in one step, and then the files on disk one by one. A run that is killed leaves either nothing
// changed, or a journal of the files that are still to be moved.
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Repository } from '../git/repository.js';
import { lstat } from '../system/files.js';
import { stampOf } from '../system/whole-files.js';
import type { Git } from './git.js';
import type { Change, Journal } from './journal.js';
import { type Counter, Preparation } from './prepare.js';
import type { State } from './prove.js';
import type { WorkTree } from './work-tree.js';

export interface Tools {
  readonly repository: Repository;
  readonly git: Git;
  readonly journal: Journal;
  readonly counter: Counter;
}

export interface Applied {
  readonly refreshed: readonly ByteString[];
  /** The files that were to be written, and that someone changed meanwhile. */
  readonly overtaken: readonly ByteString[];
  readonly canUndo: boolean;
}

export interface Undone {
  readonly undone: readonly ByteString[];
  /** The files that have been edited or staged since, or whose old blob is gone. */
  readonly overtaken: readonly ByteString[];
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

/**
 * Returns the paths whose files someone else has changed. A file that is only written anew gets its entry again too,
 * since git takes another size for an edit.
 */
async function carryOut(changes: readonly Change[], source: 'out' | 'kept', tools: Tools): Promise<ByteString[]> {
  const { git, journal, counter } = tools;
  const inputFile = journal.listEntries(changes.map(({ path, mode, to }) => ({ path, mode, id: to.id })));
  await git.run(['update-index', '-z', '--index-info'], { inputFile, isDetached: true });
  const tell = counter('Writing files');
  const overtaken = changes.filter((change, i) => {
    tell(i, changes.length);
    return !journal.move(change, source);
  });
  // Without this, the next `git status` does the same work. So a failure loses nothing.
  await git.attempt(['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh'], { isDetached: true });
  return overtaken.map(({ path }) => path);
}

/** A test of whether the index has a blob, or no entry, at a path. */
function indexTest({ index }: Repository): (path: ByteString, id: string | undefined) => boolean {
  const ids = new Map(index.endingIn('').map(({ path, id, stage }) => [path, stage === 0 ? id : 'conflict']));
  return (path, id) => ids.get(path) === id;
}

/** Moves the files of a killed run into place, if that run got as far as changing the index. Returns its notes then. */
export async function finishEarlierRun(tools: Tools): Promise<readonly string[] | undefined> {
  const { repository, git, journal } = tools;
  const pending = journal.read('pending');
  // The killed run's git may still be writing.
  await requireUnlockedIndex(git, pending || journal.read('undoing') ? LOCK_PATIENCE_MILLISECONDS : 0);
  if (pending) {
    const has = indexTest(repository);
    const valid = pending.changes.filter(({ path, to }) => has(path, to.id));
    const restages = (some: readonly Change[]): boolean => some.some(({ from, to }) => from.id !== to.id);
    if (restages(valid) === restages(pending.changes)) {
      await carryOut(valid, 'out', tools);
      journal.advance('pending', 'done');
    } else journal.forget();
  }
  journal.clearScratch();
  return pending && journal.read('done')?.notes;
}

/** Puts back the entries and the files that the last repair replaced. A second run finishes a killed one. */
export async function undo(tools: Tools): Promise<Undone> {
  const { repository, journal } = tools;
  const has = indexTest(repository);
  if (journal.read('done')) journal.advance('done', 'undoing');
  const all = journal.read('undoing')?.changes ?? [];
  // Git may have pruned a blob that was only staged.
  const isAtHand = (id: string | undefined): boolean => id === undefined || repository.objects.info(id) !== undefined;
  const isAsLeft = ({ path, from, to }: Change): boolean =>
    isAtHand(from.id) &&
    (has(path, to.id) || has(path, from.id)) &&
    (from.stamp === to.stamp || [from.stamp, to.stamp].includes(journal.stampAt(path)));
  const reversed = all.filter(isAsLeft).map((change) => ({ ...change, from: change.to, to: change.from }));
  const overtaken = all.filter((change) => !isAsLeft(change)).map(({ path }) => path);
  if (reversed.length > 0) await carryOut(reversed, 'kept', tools);
  journal.forget();
  return { undone: reversed.map(({ path }) => path), overtaken };
}

/** `stale` are the files to write anew. `indexVersion` is that of the index which the plan was made from. */
export async function apply(
  state: State,
  stale: readonly ByteString[],
  { workTree, indexVersion, notes }: { workTree: WorkTree; indexVersion: string; notes: readonly string[] },
  tools: Tools,
): Promise<Applied> {
  const { repository, git, journal, counter } = tools;
  const { project } = workTree;
  const { removed } = state.draft;
  const preparation = new Preparation(state, workTree, git, journal, counter);
  const ids = await preparation.storeBlobs();
  const idAfter = (path: ByteString): string | undefined =>
    removed.has(path) ? undefined : (ids.get(path) ?? project.idOf(path));
  const checkedOut = await preparation.checkOut(stale.map((path) => preparation.entryFor(path, idAfter(path))));
  const written = new Set(checkedOut.map(({ path }) => path));
  const changes = Array.from(new Set([...written, ...removed, ...ids.keys()]), (path): Change => {
    const from = { id: project.idOf(path), stamp: stampOf(workTree.statsAt(path)) };
    const stamp = written.has(path) ? stampOf(lstat(journal.at(`out/${path}`))) : removed.has(path) ? '' : from.stamp;
    return { path, mode: preparation.entryFor(path, undefined).mode, from, to: { id: idAfter(path), stamp } };
  });
  if (changes.length === 0) return { refreshed: [], overtaken: [], canUndo: false };
  if (repository.index.version() !== indexVersion)
    throw failure('IO_ERROR', 'the index was changed by someone else meanwhile, so nothing was changed; run it again');
  journal.begin({ changes, notes });
  const overtaken = await carryOut(changes, 'out', tools);
  journal.advance('pending', 'done');
  for (const path of overtaken) written.delete(path);
  return { refreshed: [...written], overtaken, canUndo: true };
}
