// What the library and `batch` both ask of a repository.
import type { ByteString } from '../base/bytes.js';
import { endsToCompare } from '../git/revisions/range.js';
import { diff } from '../inspect/diff.js';
import type { PathChange } from '../inspect/results.js';
import type { Selection } from '../inspect/select.js';
import { chooseSource, requireTree, type SourceChoice, type SourceRequest } from '../sources/choose.js';
import type { Query } from '../sources/query.js';
import { rememberingRefusal } from '../sources/refusals.js';
import type { Call } from './connection.js';
import { pathspecsIn } from './paths.js';

/** As git does, a bare repository answers from no tree at all unless one is named. That is seldom what was meant. */
export async function chooseWithWarnings(request: SourceRequest, call: Call): Promise<SourceChoice> {
  const { repository, pacer, warnings } = call;
  const choice = await chooseSource(repository, request, pacer);
  if (choice.kind === 'work-tree' && repository.location.workTree === undefined) {
    const message = "there is no work tree, so no .gitattributes was read; name a source, such as 'HEAD'";
    warnings.push({ kind: 'repository', file: null, line: null, message });
  }
  return choice;
}

export interface SelectionQuestion {
  readonly pathspecs: readonly ByteString[];
  readonly exported: boolean;
  readonly since: ByteString | undefined;
}

/** Does `work` on some of the tracked paths. `purpose` tells this work from any other, as JSON. */
export async function withSelection<Result>(
  query: Query,
  question: SelectionQuestion,
  purpose: unknown,
  work: (query: Query, selection: Selection) => Promise<Result>,
): Promise<Result> {
  const { repository, source, pacer } = query;
  const { pathspecs, exported, since } = question;
  const selection = {
    pathspecs: pathspecsIn(query, pathspecs),
    exported,
    since: since === undefined ? undefined : await requireTree(repository, since, pacer),
  };
  const trees = [source.tree, ...(selection.since === undefined ? [] : [selection.since])];
  return rememberingRefusal(repository, trees, [purpose, pathspecs, exported], () => work(query, selection));
}

export interface DiffQuestion {
  readonly oldRevision: ByteString;
  /** Nothing for the work tree. */
  readonly newRevision: ByteString | undefined;
  readonly pathspecs: readonly ByteString[];
  readonly names: readonly string[] | undefined;
}

export async function compare(question: DiffQuestion, call: Call, visit: (change: PathChange) => void): Promise<void> {
  const { repository, pacer } = call;
  const { names } = question;
  const pathspecs = pathspecsIn(call, question.pathspecs);
  const [from, to] = await endsToCompare(repository, question.oldRevision, question.newRevision, pacer);
  const oldRevision = await requireTree(repository, from, pacer);
  const newRevision = to === undefined ? undefined : await requireTree(repository, to, pacer);
  await rememberingRefusal(repository, [oldRevision, newRevision], ['diff', question.pathspecs, names], () =>
    diff(repository, { oldRevision, newRevision, pathspecs, names }, pacer, visit),
  );
}
