import { bytesToReport, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import { lastComponent } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import { commitText } from '../git/objects/commit-text.js';
import type { Repository } from '../git/repository.js';
import { History, type VisitedCommit } from '../git/revisions/history.js';
import { Revisions } from '../git/revisions/revisions.js';
import { FileWatch } from '../sources/file-watch.js';
import { openOutcomes } from '../sources/query.js';
import { treeSource } from '../sources/trees.js';
import { bytesOfChange, Comparison } from './comparison.js';
import type { CommitChange, PathChange } from './results.js';

export interface LogRequest {
  /** The newest commit. */
  readonly start: ObjectId;
  /** Normalised. They need not be tracked. */
  readonly paths: readonly ByteString[];
  /** The attributes of interest, or `undefined` for all. */
  readonly names: readonly string[] | undefined;
  /** Stop after so many commits with a change. */
  readonly maxCount: number | undefined;
  /** Gets the number of commits that have been looked at. */
  readonly onProgress?: (commits: number) => void;
}

/** A message is decoded, split into lines and joined again. */
const MESSAGE_COPIES = 8;
/** A `CommitChange`, with its id and its date. */
const COMMIT_BYTES = 300;

/** The memory that it takes to keep a commit's changes. */
export const bytesOfCommitChange = ({ author, email, subject, paths }: CommitChange): number =>
  paths.reduce((sum, each) => sum + bytesOfChange(each), COMMIT_BYTES + bytesToReport(author + email + subject));

export async function requireCommit(repository: Repository, revision: ByteString, pacer: Pacer): Promise<ObjectId> {
  const id = await new Revisions(repository, pacer).find(revision);
  const found = id === undefined ? undefined : await new History(repository, pacer).peelTags(id);
  if (found?.type === 'commit') return found.id;
  throw failure('BAD_REVISION', `'${revision}' ${found ? `is a ${found.type}, not a commit` : 'names no commit'}`);
}

/** What a commit changed, where it gave `paths` other attribute files. */
async function changeIn(
  { id, commit }: VisitedCommit,
  oldTree: ObjectId,
  { paths, names }: Pick<LogRequest, 'paths' | 'names'>,
  repository: Repository,
  pacer: Pacer,
): Promise<CommitChange | undefined> {
  const { budget } = pacer;
  const held = budget.bytes;
  const open = (tree: ObjectId) => openOutcomes({ repository, pacer, source: treeSource(repository, tree) });
  const comparison = new Comparison([await open(oldTree), await open(commit.tree)], names, pacer);
  const changes: PathChange[] = [];
  for (const path of paths.toSorted()) {
    if (pacer.due()) await pacer.rest();
    budget.spend(STEPS.record);
    const directories = await comparison.directories(path.slice(0, lastComponent(path).start));
    const change = await pacer.run(comparison.changeOf(path, directories));
    if (!change) continue;
    budget.hold(bytesOfChange(change));
    changes.push(change);
  }
  budget.release(budget.bytes - held);
  if (changes.length === 0) return undefined;
  budget.requireRoom(MESSAGE_COPIES * (commit.header.length + commit.message.length));
  return { commit: id, ...commitText(commit), paths: changes };
}

/**
 * Visits the commits at which the attributes of some paths changed, newest first along first parents. If it runs into
 * the end of a shallow history, it returns the commit there, whose own changes cannot be known.
 */
export async function log(
  repository: Repository,
  request: LogRequest,
  pacer: Pacer,
  visit: (change: CommitChange) => void,
): Promise<ObjectId | undefined> {
  let left = request.maxCount ?? Number.POSITIVE_INFINITY;
  if (left === 0) return undefined;
  const watch = new FileWatch(new Set(request.paths), repository.objects, pacer);
  const commits = new History(repository, pacer).firstParents(request.start);
  let newer = commits.next().value as VisitedCommit;
  await pacer.run(watch.moveTo(newer.commit.tree));
  for (let seen = 1; left > 0; seen++) {
    if (pacer.due()) await pacer.rest();
    request.onProgress?.(seen);
    const older = commits.next().value;
    if (!older && newer.commit.parents.length > 0) return newer.id;
    const oldTree = older?.commit.tree ?? repository.hash.emptyTree;
    const paths = await pacer.run(watch.moveTo(oldTree));
    const change = paths.length > 0 && (await changeIn(newer, oldTree, { ...request, paths }, repository, pacer));
    if (change) {
      visit(change);
      left--;
    }
    if (!older) break;
    newer = older;
  }
  return undefined;
}
