import type { ByteString } from '../../base/bytes.js';
import { hasCode } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { nameOf } from '../../base/paths.js';
import { inside } from '../../git/git-directory.js';
import type { ObjectId } from '../../git/hash.js';
import { withVariables } from '../../git/host.js';
import { objectDirectories } from '../../git/objects/alternates.js';
import { Repository, RepositoryCache } from '../../git/repository.js';
import { parentOf } from '../../system/paths.js';
import type { ExistingRefs } from './existing.js';
import { Guard, type Objection } from './guard.js';
import { Push } from './push.js';
import type { Policy } from './trees.js';
import type { Update } from './updates.js';

const UNSET = { GIT_OBJECT_DIRECTORY: undefined, GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined };

function reopen({ host, cache }: Repository, variables: Record<string, ByteString | undefined>): Repository {
  const env = withVariables(host.env, variables);
  return new Repository({ ...host, env, notify: () => {} }, new RepositoryCache(cache.resources));
}

/** The repositories whose objects this one borrows. Git offers their refs to a pusher as its own. */
function upstreamsOf(repository: Repository): Repository[] {
  const { location, base, host } = repository;
  const { directories } = objectDirectories(inside(location.common, 'objects'), base, { ...host, notify: () => {} });
  return directories.slice(1).flatMap((directory) => {
    const GIT_DIR = parentOf(directory);
    if (nameOf(directory) !== 'objects' || GIT_DIR === location.common.path) return [];
    try {
      return reopen(repository, { ...UNSET, GIT_DIR, GIT_COMMON_DIR: undefined });
    } catch (error) {
      if (!hasCode(error, 'NOT_A_REPOSITORY')) throw error;
      return [];
    }
  });
}

/** Most work starts from a branch or a tag, and a server may have a hundred times as many other refs. */
function tipsOf(repository: Repository): [ObjectId[], ObjectId[]] {
  const [usual, others]: ObjectId[][] = [[], []];
  for (const { refs } of [repository, ...upstreamsOf(repository)]) {
    const head = refs.resolve('HEAD').id;
    if (head) usual.push(head);
    for (const [name, id] of refs.list('refs/')) (/^refs\/(?:heads|tags)\//.test(name) ? usual : others).push(id);
  }
  return [usual, others];
}

function refsOfServer(repository: Repository): ExistingRefs {
  const isInQuarantine = repository.host.env('GIT_QUARANTINE_PATH') !== undefined;
  const before = isInQuarantine ? reopen(repository, { GIT_OBJECT_DIRECTORY: undefined }).objects : undefined;
  let tips: ReturnType<typeof tipsOf> | undefined;
  return { tips: () => (tips = tips ?? tipsOf(repository)), before };
}

/** Judging this many commits that may already exist costs less than reading the commits of all refs to find out. */
const MOST_JUDGED_ON_TRIAL = 200;

/** Judges a push that a server is receiving. */
export async function* objectionsTo(
  updates: readonly Update[],
  repository: Repository,
  policy: Policy,
  pacer: Pacer,
): AsyncGenerator<Objection> {
  const existingRefs = refsOfServer(repository);
  let push = await Push.open(repository, { ...existingRefs, isQuick: true }, updates, pacer);
  if (push.existing.isUnsure) {
    if (push.arrivals.size <= MOST_JUDGED_ON_TRIAL && (await new Guard(push, policy).objections().next()).done) return;
    push = await Push.open(repository, existingRefs, updates, pacer);
  }
  yield* new Guard(push, policy).objections();
}
