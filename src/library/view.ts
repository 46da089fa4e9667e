import { decodeText } from '../base/bytes.js';
import { openChecker } from '../inspect/check.js';
import type { Warning } from '../inspect/results.js';
import { list, type Selection, summarise } from '../inspect/select.js';
import { openSource, type SourceChoice } from '../sources/choose.js';
import { openOutcomes, type Query } from '../sources/query.js';
import { rememberingRefusal } from '../sources/refusals.js';
import type { AttributeView, ListOptions, Path } from './api.js';
import { optionalBytesOf } from './arguments.js';
import type { Call, Connection } from './connection.js';
import { mapPaced } from './paced.js';
import { pathIn, pathspecBytes } from './paths.js';
import { withSelection } from './questions.js';
import { createReader, type ReaderCall } from './reader.js';

function callOf(query: Query): ReaderCall {
  const { repository, source, pacer } = query;
  return {
    pacer,
    normalise: (path) => pathIn(repository, path),
    openChecker: (names) => openChecker(query, names),
    // Of a reader's methods, only this one and `toBlob` list the index.
    explain: async (paths, names) =>
      (await import('../inspect/explain.js')).explain(query, paths, names).finally(() => repository.index.close()),
    outcomeOf: async (path) => (await openOutcomes(query)).answer(path),
    conversionHost: async () => (await import('./repository-conversion.js')).conversionHostOf(query),
    unlessRefused: (question, work) => rememberingRefusal(repository, [source.tree], question, work),
  };
}

export function createView(connection: Connection, choice: SourceChoice, warnings: readonly Warning[]): AttributeView {
  const queryOf = ({ repository, pacer }: Call): Query => ({
    repository,
    pacer,
    source: openSource(repository, choice),
  });
  const selecting =
    <Result>(purpose: string, work: (query: Query, selection: Selection) => Promise<Result>) =>
    (pathspecs?: readonly Path[], options?: ListOptions): Promise<Result> =>
      connection.run(options?.signal, (call) => {
        const question = {
          pathspecs: pathspecBytes(pathspecs),
          exported: options?.exported ?? false,
          since: optionalBytesOf(options?.since, 'since'),
        };
        return withSelection(queryOf(call), question, purpose, work);
      });

  return {
    tree: choice.kind === 'tree' ? choice.tree : null,
    ...createReader({
      begin: (signal) => callOf(queryOf(connection.begin(signal))),
      end: () => connection.end(),
      warnings,
    }),
    ls: selecting('ls', async (query, selection) => mapPaced(await list(query, selection), query.pacer, decodeText)),
    summary: selecting('summary', summarise),
  };
}
