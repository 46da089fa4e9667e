// What becomes of the files on disk under the rules of a plan.
import { valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { type Conversion, toWorkTree, unlessMisencoded, withoutEncoding } from '../effects/convert.js';
import { filterOf, kindStoredBy } from '../effects/filters.js';
import { LARGEST_POINTER, parseLfsPointer } from '../effects/lfs-pointer.js';
import { lineEndRule } from '../effects/line-ends.js';
import { toUtf8 } from '../effects/reencode.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import type { ObjectId } from '../git/hash.js';
import type { Foretold } from './additions.js';
import { activeFilter, checkedOut, hasSpareBom, isCiphertext, isSame, Obstacle } from './forms.js';
import { isUnmodified, type Pair } from './kinship.js';
import type { WorkTree } from './work-tree.js';

/** `stale`: it is in the form of an older rule, and writing it anew loses nothing. */
export type Verdict = 'stale' | Obstacle | undefined;

const HOLDS_MORE = new Obstacle(
  'has CRs on disk that its blob lacks; if they are meant, `git add --renormalize` it, and if not, delete it and `git checkout` it',
);
const SPARE_BOM = new Obstacle('is stored with a BOM, so a checkout gives it two; save it in its encoding, and add it');
const NO_OBJECT = new Obstacle(
  'points to an LFS object that this clone lacks, so a checkout might fail; run `git lfs fetch`',
);
const NOT_REFRESHED = new Obstacle('would look modified until it is added again or written anew');

/** Whether it is what checkout writes, in either byte order where the encoding leaves that open. */
export function isAsCheckedOut({ disk, blob, id, conversion }: Pair): boolean {
  if (isSame(disk, checkedOut(blob, conversion, id))) return true;
  const encoding = encodingOf(conversion.outcome);
  const text = encoding ? unlessMisencoded(() => toUtf8(disk, encoding, conversion.iconv)) : undefined;
  return text !== undefined && isSame(text, toWorkTree(blob, withoutEncoding(conversion), id));
}

/** Whether a file that has the size of its blob needs no closer look. */
function keepsSize({ outcome }: Conversion): boolean {
  return lineEndRule(outcome).eol !== 'crlf' && !encodingOf(outcome) && valueIn(outcome, 'ident') !== true;
}

function judgeFiltered(path: ByteString, id: ObjectId, filter: ByteString, workTree: WorkTree): Verdict {
  const size = workTree.statsAt(path)?.size ?? 0;
  const mayBeStoredForm = filter === 'lfs' ? size <= LARGEST_POINTER : size === workTree.sizeOfBlob(id);
  const pair = kindStoredBy(filter) && mayBeStoredForm ? workTree.pairAt(path) : undefined;
  if (!pair || workTree.kinshipAt(path) !== 'derived') return undefined;
  if (filter !== 'lfs') return isCiphertext(pair.disk) ? 'stale' : undefined;
  const pointer = parseLfsPointer(pair.blob);
  // A clone may have left its objects out on purpose.
  return pointer && workTree.lfsObject(pointer) ? 'stale' : undefined;
}

/** For a regular file that has the blob `id` now, and is to have `added` in its place, if that is given. */
export function judgeCopy(
  path: ByteString,
  id: ObjectId,
  added: Foretold | undefined,
  conversion: Conversion,
  workTree: WorkTree,
): Verdict {
  const stats = workTree.statsAt(path);
  const filter = activeFilter(conversion);
  if (!stats?.isFile() || workTree.survey?.marked.has(path)) return undefined;
  if (added && filter !== undefined)
    return added.isOnDisk || isSame(workTree.read(path), added.make().given) ? undefined : 'stale';
  if (filter !== undefined) return judgeFiltered(path, id, filter, workTree);
  if (!added && keepsSize(conversion) && stats.size === workTree.sizeOfBlob(id)) return undefined;
  const now = added ? { disk: added.isOnDisk ? added.make().given : workTree.read(path) } : workTree.pairAt(path);
  if (!now) return undefined;
  const pair = { ...now, conversion, ...(added && { id: added.id, blob: added.make().stored }) } as Pair;
  if (isAsCheckedOut(pair)) return undefined;
  const looksUnmodified = isUnmodified(pair);
  // Where the machine chooses the line ends, either kind will do. An `$Id$` is filled in only where it is bare.
  const isPinned = lineEndRule(conversion.outcome).eol !== undefined;
  const mayBeBare = valueIn(conversion.outcome, 'ident') === true && (added || isSame(pair.disk, pair.blob));
  if (looksUnmodified && !isPinned && !mayBeBare) return undefined;
  if (hasSpareBom(pair.blob, conversion)) return SPARE_BOM;
  const kinship = workTree.kinshipAt(path);
  if (added || kinship === 'derived' || (kinship === 'source' && looksUnmodified)) return 'stale';
  return kinship === 'source' && !parseLfsPointer(pair.blob) ? HOLDS_MORE : undefined;
}

/** Whether new rules would make an unedited file look modified, so that the next add stores something else. */
function wouldLookModified(path: ByteString, conversion: Conversion, workTree: WorkTree): boolean {
  const pair = workTree.pairAt(path);
  if (!pair || isUnmodified({ ...pair, conversion }) || workTree.kinshipAt(path) === 'edited') return false;
  return !isSame(pair.disk, pair.blob) || isUnmodified(pair);
}

function comesUnderLfsWithoutObject(path: ByteString, { outcome }: Conversion, workTree: WorkTree): boolean {
  const { project } = workTree;
  const at = project.positionOf(path) as number;
  const id = project.paths.idAt(at);
  if (filterOf(outcome) !== 'lfs' || filterOf(project.groupAt[at].outcome) === 'lfs') return false;
  const pointer = (workTree.sizeOfBlob(id) ?? Infinity) <= LARGEST_POINTER && parseLfsPointer(workTree.readBlob(id));
  return pointer ? workTree.lfsObject(pointer) === undefined && workTree.kinshipAt(path) !== 'source' : false;
}

/** For a tracked file that keeps its blob, and gets other rules. */
export function strandingOf(
  path: ByteString,
  conversion: Conversion,
  workTree: WorkTree,
  { mayRefresh }: { readonly mayRefresh: boolean },
): Obstacle | undefined {
  if (comesUnderLfsWithoutObject(path, conversion, workTree)) return NO_OBJECT;
  return !mayRefresh && wouldLookModified(path, conversion, workTree)
    ? (workTree.survey?.marked.get(path) ?? NOT_REFRESHED)
    : undefined;
}
