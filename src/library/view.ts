import { decodeText } from '../base/bytes.js';
import { Checker } from '../inspect/check.js';
import { Pathspecs } from '../inspect/pathspecs.js';
import type { Warning } from '../inspect/results.js';
import { list, type Selection, summarise } from '../inspect/select.js';
import { openSource, type SourceChoice } from '../sources/choose.js';
import type { Query } from '../sources/query.js';
import type { AttributeView, CallOptions, CheckResult, ListOptions, Path } from './api.js';
import { bytesOf, listOf, namesOf, pathOf } from './arguments.js';
import type { Call, Connection } from './connection.js';
import { paced } from './paced.js';

export function pathspecsOf(given: readonly Path[] | undefined, { repository }: Pick<Call, 'repository'>): Pathspecs {
  return new Pathspecs(
    listOf(given ?? [], 'pathspecs').map((each) => bytesOf(each, 'a pathspec')),
    repository,
    '',
  );
}

const selectionOf = (
  pathspecs: readonly Path[] | undefined,
  options: ListOptions | undefined,
  query: Query,
): Selection => ({
  pathspecs: pathspecsOf(pathspecs, query),
  exported: options?.exported ?? false,
});

async function checkAll<Given extends Path>(
  checker: Checker,
  paths: Iterable<Given>,
  { pacer }: Query,
): Promise<CheckResult<Given>[]> {
  const results: CheckResult<Given>[] = [];
  for (const path of listOf(paths, 'paths')) {
    if (pacer.due()) await pacer.rest();
    const attrs = checker.check(pathOf(path));
    results.push({ path, attrs: attrs instanceof Promise ? await attrs : attrs });
  }
  return results;
}

export function createView(
  connection: Connection,
  choice: SourceChoice,
  revisionWarnings: readonly Warning[],
): AttributeView {
  const queryOf = ({ repository, pacer }: Call): Query => ({
    repository,
    pacer,
    source: openSource(repository, choice),
  });
  const run = <Result>(options: CallOptions | undefined, work: (query: Query) => Promise<Result>): Promise<Result> =>
    connection.run(options?.signal, (call) => work(queryOf(call)));

  return {
    tree: choice.kind === 'tree' ? choice.tree : null,

    check: (paths, attrs, options) =>
      run(options, async (query) => checkAll(await Checker.open(query, namesOf(attrs)), paths, query)),

    async *stream(paths, attrs, options) {
      try {
        const query = queryOf(connection.begin(options?.signal));
        const checker = await Checker.open(query, namesOf(attrs));
        for await (const path of paced(paths, query.pacer)) yield { path, attrs: await checker.check(pathOf(path)) };
      } finally {
        connection.end();
      }
    },

    warnings: (paths, options) =>
      run(options, async (query) => {
        const checker = await Checker.open(query, []);
        await checkAll(checker, paths ?? [], query);
        return [...structuredClone(revisionWarnings), ...checker.warnings()];
      }),

    explain: (paths, attrs, options) =>
      run(options, async (query) => {
        const { explain } = await import('../inspect/explain.js');
        return explain(query, listOf(paths, 'paths').map(pathOf), namesOf(attrs));
      }),

    ls: (pathspecs, options) =>
      run(options, async (query) => (await list(query, selectionOf(pathspecs, options, query))).map(decodeText)),

    summary: (pathspecs, options) => run(options, (query) => summarise(query, selectionOf(pathspecs, options, query))),
  };
}
