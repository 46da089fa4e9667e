// `log` for the library and `batch`.
import type { ByteString } from '../base/bytes.js';
import { log, requireCommit } from '../inspect/log.js';
import type { CommitChange } from '../inspect/results.js';
import { rememberingRefusal } from '../sources/refusals.js';
import { badRequest } from './arguments.js';
import type { Call } from './connection.js';

export interface LogQuestion {
  readonly source: ByteString | undefined;
  /** Normalised. */
  readonly paths: readonly ByteString[];
  readonly names: readonly string[] | undefined;
  readonly maxCount: unknown;
}

function countOf(given: unknown): number | undefined {
  if (given === undefined || (typeof given === 'number' && Number.isInteger(given) && given >= 0)) return given;
  throw badRequest('maxCount must be a whole number');
}

/** Returns the `shallow` of an `AttributeLog`. */
export async function followPaths(
  { source = 'HEAD', paths, names, maxCount }: LogQuestion,
  { repository, pacer }: Call,
  visit: (change: CommitChange) => void,
): Promise<string | null> {
  const request = { paths, names, maxCount: countOf(maxCount), start: await requireCommit(repository, source, pacer) };
  const shallow = await rememberingRefusal(repository, [request.start], ['log', request], () =>
    log(repository, request, pacer, visit),
  );
  return shallow ?? null;
}
