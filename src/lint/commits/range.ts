// `lint --commits A..B`: the commits are judged as if a server that has A were sent B.
import { type ByteString, encodeText } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { isNullId, type ObjectId, shortId } from '../../git/hash.js';
import { isRefName } from '../../git/refs/backend.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { parseRange } from '../../git/revisions/range.js';
import { Revisions } from '../../git/revisions/revisions.js';
import { treeSource } from '../../sources/trees.js';
import { CONFIG_FILE, readProjectConfig } from '../config/config-file.js';
import type { LintConfig } from '../findings.js';
import { HintedError, missingBase } from '../gather/hints.js';
import { Side } from '../gather/side.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import type { LintRequest, LintRun } from '../linter.js';
import { Guard } from './guard.js';
import { isTip, Push, withoutReplacements } from './push.js';

export { PUSHER_STYLE } from './advice.js';

export type RangeRequest = Pick<LintRequest, 'config' | 'requirements' | 'readsContent'>;

async function requireCommit(repository: Repository, name: ByteString, pacer: Pacer): Promise<ObjectId> {
  const id = await new Revisions(repository, pacer).find(name);
  const peeled = id && repository.objects.info(id) && (await new History(repository, pacer).peelTags(id));
  if (peeled && peeled.type === 'commit') return peeled.id;
  throw missingBase(failure('BAD_REVISION', `'${name}' names no commit`), name, repository, '--unshallow');
}

/** A start is one commit, all the refs below a name that ends in `/*`, or the zeros that a hook gets for a new ref. */
async function commitsAt(repository: Repository, start: ByteString, pacer: Pacer): Promise<ObjectId[]> {
  if (start.length === 2 * repository.hash.bytes && isNullId(start)) return [];
  if (!start.endsWith('/*')) return [await requireCommit(repository, start, pacer)];
  const folder = start.slice(0, -1);
  const prefixes = ['', 'refs/', 'refs/heads/', 'refs/remotes/'].map((prefix) => prefix + folder);
  return prefixes.flatMap((prefix) =>
    prefix.startsWith('refs/') && isRefName(`${prefix}x`) ? [...repository.refs.list(prefix).values()] : [],
  );
}

/** As a server has its own, the configuration is that of what already exists. */
async function configAt({ repository, pacer, history }: Push, commit: ObjectId | undefined): Promise<LintConfig> {
  if (commit === undefined) return {};
  const query = { repository, pacer, source: treeSource(repository, history.readCommit(commit).tree) };
  return readProjectConfig(query, new Side(query).leafAt(CONFIG_FILE));
}

const inCommit = (diagnostic: Diagnostic, commit: ObjectId): Diagnostic => ({
  ...diagnostic,
  commit,
  message: `Commit ${shortId(commit)}: ${diagnostic.message}`,
  cause: diagnostic.cause && `${commit} ${diagnostic.cause}`,
});

export async function lintRange(
  given: Repository,
  range: ByteString,
  { config, requirements, readsContent }: RangeRequest,
  pacer: Pacer,
): Promise<Omit<LintRun, 'project'>> {
  const parsed = parseRange(range);
  if (!parsed || parsed.isSymmetric)
    throw failure('BAD_REQUEST', `'${range}' is no range of commits; write it with two dots, as in origin/main..HEAD`);
  const { from: start, to: end } = parsed;
  const repository = withoutReplacements(given);
  const existing = await commitsAt(repository, start, pacer);
  const update = { ref: end, from: undefined, to: await requireCommit(repository, end, pacer) };
  const push = await Push.open(repository, { tips: () => [existing] }, [update], pacer);
  if (push.history.isShallow && [...push.arrivals.values()].some(({ parents }) => parents.length === 0)) {
    const problem = failure('MISSING_OBJECT', `the start of '${range}' lies beyond the end of this shallow clone`);
    throw new HintedError(problem, 'run `git fetch --unshallow`');
  }
  const own = config ?? (await configAt(push, start.endsWith('/*') ? [...push.bases].at(-1) : existing[0]));
  const require = [...(own.require ?? []), ...requirements];
  const guard = new Guard(push, { config: { ...own, require }, readsContent });
  const diagnostics: Diagnostic[] = [];
  for await (const objection of guard.objections()) {
    const { arrival } = objection;
    if ('found' in objection) diagnostics.push(...objection.found.map((each) => inCommit(each, arrival.id)));
    else if (!objection.isExcused) throw objection.limit;
    else if (isTip(arrival)) {
      const message = `commit ${arrival.id} is not checked, because of what came before it: ${objection.limit.message}`;
      repository.host.notify({ level: 'warning', message: encodeText(message) });
    }
  }
  return { diagnostics, ...guard.counts };
}
