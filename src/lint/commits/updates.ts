import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import { type HashFormat, isNullId, type ObjectId, parseObjectId } from '../../git/hash.js';

/** A ref that a push creates or moves. */
export interface Update {
  readonly ref: ByteString;
  /** Nothing for a new ref. */
  readonly from: ObjectId | undefined;
  readonly to: ObjectId;
}

/** Reads what git gives the hook. A deletion brings nothing, and is left out. */
export function parseUpdates(input: ByteString, hash: HashFormat): Update[] {
  return input.split('\n').flatMap((line, i) => {
    if (/^\r?$/.test(line)) return [];
    const [, first = '', second = '', ref] = /^(\w+) (\w+) (.+?)\r?$/s.exec(line) ?? [];
    const [from, to] = [parseObjectId(first, hash), parseObjectId(second, hash)];
    if (!from || !to)
      throw failure(
        'BAD_REQUEST',
        `line ${i + 1} of the input is not '<old id> <new id> <ref>', as git gives it to the hook`,
      );
    return isNullId(to) ? [] : [{ ref, from: isNullId(from) ? undefined : from, to }];
  });
}
