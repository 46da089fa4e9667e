import { spellWord } from '../../attributes/parse.js';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { counted, withCommas } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { Pathspecs } from '../../inspect/pathspecs.js';
import type { Summary } from '../../inspect/results.js';
import { list, select, summarise } from '../../inspect/select.js';
import { requireTree } from '../../sources/choose.js';
import { indexTop } from '../../sources/index-source.js';
import type { Query } from '../../sources/query.js';
import { type Colours, type Context, coloursFor, type DisplayFlags, openQuery, type SourceFlags } from './context.js';
import { toJson } from './json.js';
import { pathWriter } from './path-list.js';

export interface LsFlags extends SourceFlags, DisplayFlags {
  readonly z?: boolean;
  readonly summary?: boolean;
  readonly exported?: boolean;
  readonly since?: ByteString;
}

function describeSummary({ paths, attributes }: Summary, colours: Colours): string {
  const width = withCommas(paths).length;
  const rows = attributes.map(
    ({ name, value, count }) =>
      `${colours.cyan(withCommas(count).padStart(width))}  ${printable(spellWord(name, value))}\n`,
  );
  return `${rows.join('')}${colours.bold(counted(paths, 'path'))} in all\n`;
}

/** Where `attr.tree` or `--attr-source` chooses the attribute files, `git ls-files` still lists the index. */
function withPathsAsGitListsThem(query: Query, flags: SourceFlags): Query {
  const { repository, source } = query;
  if (flags.source !== undefined || repository.location.workTree === undefined) return query;
  return { ...query, source: { ...source, tree: undefined, tracked: () => indexTop(repository) } };
}

export async function runLs(texts: readonly ByteString[], flags: LsFlags, { host, output }: Context): Promise<number> {
  const query = withPathsAsGitListsThem(await openQuery(host, flags), flags);
  const { repository, pacer } = query;
  const { prefix } = repository.location;
  const selection = {
    pathspecs: new Pathspecs(texts, query, prefix),
    exported: flags.exported ?? false,
    since: flags.since === undefined ? undefined : await requireTree(repository, flags.since, pacer),
  };
  if (flags.summary) {
    const summary = await summarise(query, selection);
    output.writeText(
      flags.format === 'json' ? `${toJson({ summary })}\n` : describeSummary(summary, coloursFor(flags, host)),
    );
  } else if (flags.format === 'json') {
    output.writeText(`${toJson({ paths: (await list(query, selection)).map(decodeText) })}\n`);
  } else {
    await select(query, selection, pathWriter(output, repository, { z: flags.z, prefix }));
  }
  return 0;
}
