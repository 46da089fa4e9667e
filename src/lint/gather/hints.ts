// What to do when there is not enough here to judge.
import { type ByteString, decodeText } from '../../base/bytes.js';
import { CheckAttrError } from '../../base/errors.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import type { Repository } from '../../git/repository.js';
import { stat } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';

/** An error with advice. Its message has both, and a command prints the advice as a hint. */
export class HintedError extends CheckAttrError {
  constructor(
    readonly problem: CheckAttrError,
    readonly hint: string,
  ) {
    super(problem.code, `${problem.message}; ${hint}`);
  }
}

export const missingBlob = (objects: Objects, id: ObjectId, path: ByteString): HintedError =>
  new HintedError(
    objects.missing(id, 'blob', `'${path}'`),
    '`git fetch --refetch` gets it again if the remote has it, and `--no-content` lints without the blobs',
  );

/** A diff makes git fetch all the blobs that it lacks in one go. */
export const fetchBlobsCommand = ({ hash }: Repository, tree: ObjectId | undefined): string =>
  `git diff --shortstat ${tree === undefined ? `--cached ${hash.emptyTree}` : `${hash.emptyTree} ${tree}`}`;

/** CI mostly clones one commit of one branch, so the revision to compare with is often not there. */
export function missingBase(
  error: CheckAttrError,
  since: ByteString,
  { config, location }: Repository,
  depth: '--depth=1' | '--unshallow' = '--depth=1',
): CheckAttrError {
  const isShallow = stat(joinPath(location.common.path, 'shallow')) !== undefined;
  const remotes = config.subsections('remote').filter((name) => /^\w[\w.-]*$/.test(name));
  const remote = remotes.find((name) => since.startsWith(`${name}/`));
  const fetch = `git fetch${isShallow ? ` ${depth}` : ''}`;
  const isPlain = /^\w[\w./-]*$/.test(since);
  let command = isShallow ? 'git fetch --unshallow' : undefined;
  if (remote && isPlain) command = `${fetch} ${remote} ${since.slice(remote.length + 1)}:refs/remotes/${since}`;
  else if (remotes.length > 0 && /^[0-9a-f]{40,}$/.test(since)) command = `${fetch} ${remotes[0]} ${since}`;
  else if (remotes.length > 0 && isShallow && isPlain && !/^[0-9a-f]+$/.test(since))
    command = `${fetch} ${remotes[0]} ${since}:${since}`;
  return command
    ? new HintedError(error, `this ${isShallow ? 'shallow ' : ''}clone lacks it; run \`${decodeText(command)}\``)
    : error;
}
