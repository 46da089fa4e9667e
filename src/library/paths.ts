// Paths as a program on this system spells them.
import type { ByteString } from '../base/bytes.js';
import { failure, hasCode } from '../base/errors.js';
import type { Repository } from '../git/repository.js';
import { pathFromRequest } from '../git/user-paths.js';
import { Pathspecs } from '../inspect/pathspecs.js';
import type { Query } from '../sources/query.js';
import { isAbsolute, withSlashes } from '../system/paths.js';
import type { Path } from './api.js';
import { bytesOf, listOf, outsideRepository, relativePath, withoutNul } from './arguments.js';

/** A path that must start from the top, normalised. */
export function normalPath(given: ByteString): ByteString {
  if (isAbsolute(given)) throw outsideRepository(withoutNul(given));
  return relativePath(withSlashes(given), given);
}

/** A path from the top, or an absolute one inside the work tree, as a normalised path from the top. */
export const pathIn = (repository: Repository, given: ByteString): ByteString =>
  pathFromRequest(withoutNul(given), repository);

export const pathspecBytes = (given: readonly Path[] | undefined): ByteString[] =>
  listOf(given ?? [], 'pathspecs').map((each) => bytesOf(each, 'a pathspec'));

export function pathspecsIn(call: Omit<Query, 'source'>, texts: readonly ByteString[]): Pathspecs {
  try {
    return new Pathspecs(texts, call, '');
  } catch (error) {
    if (!hasCode(error, 'OUTSIDE_REPOSITORY', 'IO_ERROR')) throw error;
    // Git's own messages would tell where the repository lies, and which other directories exist.
    throw failure('OUTSIDE_REPOSITORY', 'a pathspec leads outside the repository; give it from the top');
  }
}
