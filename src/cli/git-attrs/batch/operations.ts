import { type ByteString, decodeText } from '../../../base/bytes.js';
import { openChecker } from '../../../inspect/check.js';
import type { Checker } from '../../../inspect/checker.js';
import { list, summarise } from '../../../inspect/select.js';
import type { LintOptions } from '../../../library/api.js';
import { badRequest } from '../../../library/arguments.js';
import type { Call } from '../../../library/connection.js';
import { followPaths } from '../../../library/log.js';
import { normalPath, pathspecsIn } from '../../../library/paths.js';
import { chooseWithWarnings, compare, withSelection } from '../../../library/questions.js';
import { openSource } from '../../../sources/choose.js';
import type { Query } from '../../../sources/query.js';
import { rememberingRefusal } from '../../../sources/refusals.js';
import { toBuffer } from '../../../system/buffers.js';
import { toJson } from '../json.js';
import { JsonList } from './answers.js';
import { checkPaths } from './checks.js';
import type { Request } from './requests.js';

/** A snapshot of a repository, and what a `check` has opened in it for the next to use. */
export interface Snapshot extends Call {
  query?: Query;
  checker?: Checker;
  /** A message as the client may see it. */
  readonly hide: (message: string) => string;
}

/** Reads a request's fields, and gives the work that makes the body of its answer, but for the warnings. */
type Operation = (request: Request) => (snapshot: Snapshot) => Promise<string>;

function sourceOf(request: Request): (snapshot: Snapshot) => Promise<Query> {
  const wanted = { revision: request.bytes('source'), cached: request.flag('cached') };
  return async (snapshot) => {
    const { repository, pacer } = snapshot;
    snapshot.query ??= {
      repository,
      pacer,
      source: openSource(repository, await chooseWithWarnings(wanted, snapshot)),
    };
    return snapshot.query;
  };
}

const treeOf = ({ source }: Query): string => `"tree":${JSON.stringify(source.tree ?? null)}`;

/** For an operation on the paths that were sent, or else on those that changed since a revision. */
function pathsOf(
  request: Request,
  purpose: unknown,
): (query: Query, work: (paths: readonly ByteString[]) => Promise<string>) => Promise<string> {
  const since = request.bytes('since');
  if (since !== undefined) {
    if (request.list('paths')) throw badRequest('since takes the place of paths; give only one');
    return (query, work) =>
      withSelection(query, { pathspecs: [], exported: false, since }, purpose, async (changed, selection) =>
        work(await list(changed, selection)),
      );
  }
  if (!request.list('paths')) throw badRequest('paths must be an array, unless since is given');
  const paths = request.bytesList('paths');
  return ({ repository, source }, work) =>
    rememberingRefusal(repository, [source.tree], [purpose, paths], () => work(paths));
}

/** Paths that were sent are in the system's syntax. Those of a repository are taken as they are. */
const normaliserOf = (request: Request): ((path: ByteString) => ByteString) =>
  request.list('paths') ? normalPath : (path) => path;

const check: Operation = (request) => {
  const { names } = request;
  const [open, withPaths] = [sourceOf(request), pathsOf(request, ['check', names])];
  const sent = request.list('paths');
  return async (snapshot) => {
    const query = await open(snapshot);
    const results = await withPaths(query, async (paths) => {
      snapshot.checker ??= await openChecker(query, names);
      const shown = (position: number): unknown => sent?.[position] ?? decodeText(paths[position]);
      return checkPaths({ paths, shown, normalise: normaliserOf(request) }, snapshot.checker, snapshot);
    });
    return `${treeOf(query)},"results":${results}`;
  };
};

const explain: Operation = (request) => {
  const { names } = request;
  const [open, withPaths] = [sourceOf(request), pathsOf(request, ['explain', names])];
  return async (snapshot) => {
    const query = await open(snapshot);
    const explainer = await import('../../../inspect/explain.js');
    const explained = await withPaths(query, async (paths) =>
      JsonList.of(await explainer.explain(query, paths.map(normaliserOf(request)), names), snapshot.pacer),
    );
    return `${treeOf(query)},"result":{"paths":${explained}}`;
  };
};

const ls: Operation = (request) => {
  const open = sourceOf(request);
  const wantsSummary = request.flag('summary');
  const question = {
    pathspecs: request.bytesList('pathspecs'),
    exported: request.flag('exported') ?? false,
    since: request.bytes('since'),
  };
  return async (snapshot) => {
    const whole = await open(snapshot);
    const result = await withSelection(whole, question, wantsSummary ? 'summary' : 'ls', async (query, selection) =>
      wantsSummary
        ? toJson({ summary: await summarise(query, selection) })
        : `{"paths":${await JsonList.of((await list(query, selection)).map(decodeText), snapshot.pacer)}}`,
    );
    return `${treeOf(whole)},"result":${result}`;
  };
};

const diff: Operation = (request) => {
  const oldRevision = request.bytes('since');
  if (oldRevision === undefined) throw badRequest('diff needs since, the revision to compare with');
  const question = {
    oldRevision,
    newRevision: request.bytes('source'),
    pathspecs: request.bytesList('pathspecs'),
    names: request.names,
  };
  return async (snapshot) => {
    const changes = new JsonList(snapshot.pacer.budget);
    await compare(question, snapshot, (change) => changes.add(change));
    return `"result":{"paths":${changes.finish()}}`;
  };
};

const log: Operation = (request) => {
  if (!request.list('paths')) throw badRequest('paths must be an array');
  const question = {
    source: request.bytes('source'),
    paths: request.bytesList('paths').map(normalPath),
    names: request.names,
    maxCount: request.value('maxCount'),
  };
  return async (snapshot) => {
    const commits = new JsonList(snapshot.pacer.budget);
    const shallow = await followPaths(question, snapshot, (change) => commits.add(change));
    return `"result":{"commits":${commits.finish()},"shallow":${toJson(shallow)}}`;
  };
};

const lint: Operation = (request) => {
  const [source, since, commits] = ['source', 'since', 'commits'].map((name) => request.bytes(name));
  const paths = request.bytesList('paths');
  const options: LintOptions = {
    source: source && toBuffer(source),
    since: since && toBuffer(since),
    commits: commits && toBuffer(commits),
    cached: request.flag('cached'),
    paths: paths.map(toBuffer),
    content: request.flag('content'),
    require: request.bytesList('require').map(decodeText),
    // Lint checks it against its schema.
    config: request.value('config') as LintOptions['config'],
    inlineIgnores: request.flag('inlineIgnores'),
    allPaths: request.flag('allPaths'),
  };
  return async (snapshot) => {
    // Refuses a path that leads outside, in words that do not tell where the repository lies.
    pathspecsIn(snapshot, paths);
    return `"result":${toJson(await (await import('../../../library/lint.js')).lintAsJson(options, snapshot))}`;
  };
};

const COMMON = ['id', 'op', 'repo', 'timeout', 'source', 'since'];
const OF_PATHS = [...COMMON, 'cached', 'paths', 'attrs'];

const OPERATIONS = new Map<unknown, [Operation, fields: readonly string[]]>([
  ['check', [check, OF_PATHS]],
  ['explain', [explain, OF_PATHS]],
  ['ls', [ls, [...COMMON, 'cached', 'pathspecs', 'exported', 'summary']]],
  ['diff', [diff, [...COMMON, 'pathspecs', 'attrs']]],
  ['log', [log, [...COMMON.filter((field) => field !== 'since'), 'paths', 'attrs', 'maxCount']]],
  [
    'lint',
    [lint, [...COMMON, 'cached', 'commits', 'paths', 'content', 'require', 'config', 'inlineIgnores', 'allPaths']],
  ],
]);

/** Checks a request, and gives the work that answers it. */
export function workFor(request: Request): (snapshot: Snapshot) => Promise<string> {
  const name = request.value('op') ?? 'check';
  const known = OPERATIONS.get(name);
  if (!known) throw badRequest(`op must be one of ${[...OPERATIONS.keys()].join(', ')}`);
  const [operation, fields] = known;
  request.allowOnly(fields, String(name));
  return operation(request);
}
