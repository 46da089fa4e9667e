import { type ByteString, compareBytes, encodeText } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { Pacer } from '../../base/pacer.js';
import { counted } from '../../base/prose.js';
import type { Repository } from '../../git/repository.js';
import { endsToCompare } from '../../git/revisions/range.js';
import { diff } from '../../inspect/diff.js';
import { Pathspecs } from '../../inspect/pathspecs.js';
import type { AttributeChange, Decision, PathChange } from '../../inspect/results.js';
import { namesOf } from '../../library/arguments.js';
import { isTerminal, STDOUT } from '../../system/descriptors.js';
import { describeChange, describePathChange, describeRules } from './changes.js';
import { type Context, coloursFor, type DisplayFlags, openRepository } from './context.js';
import { toJson } from './json.js';
import { pathWriter } from './path-list.js';
import { ProgressLine } from './progress.js';
import { describeValue } from './words.js';

export interface DiffFlags extends DisplayFlags {
  readonly attr?: string[];
  readonly nameOnly?: boolean;
  readonly z?: boolean;
  readonly summary?: boolean;
  readonly exitCode?: boolean;
}

interface Printer {
  add(change: PathChange): void;
  finish?(paths: number): void;
}

/** Counts the paths for each change of value that the same rules cause. */
function summaryPrinter(flags: DiffFlags, { host, output }: Context): Printer {
  const rows = new Map<string, AttributeChange & { count: number }>();
  return {
    add: ({ changes }) => {
      for (const change of changes) getOrCreate(rows, JSON.stringify(change), () => ({ ...change, count: 0 })).count++;
    },
    finish: (paths) => {
      const changes = [...rows.values()].sort((a, b) => b.count - a.count || compareBytes(a.name, b.name));
      const colours = coloursFor(flags, host);
      const lines = changes.map(
        (row) =>
          `${describeChange(row, colours)}  ${colours.bold(counted(row.count, 'path'))}\n${describeRules(row, colours)}`,
      );
      output.writeText(
        flags.format === 'json'
          ? `${toJson({ summary: { paths, changes } })}\n`
          : `${lines.join('')}${counted(paths, 'path')} changed\n`,
      );
    },
  };
}

function choosePrinter(flags: DiffFlags, repository: Repository, context: Context): Printer {
  const { host, output } = context;
  if (flags.summary) return summaryPrinter(flags, context);
  if (flags.format === 'json') {
    let separator = '';
    const start = '{"paths":[';
    return {
      add: (change) => {
        output.writeText((separator || start) + toJson(flags.nameOnly ? change.path : change));
        separator = ',';
      },
      finish: (paths) => output.writeText(`${paths === 0 ? start : ''}]}\n`),
    };
  }
  if (flags.nameOnly) {
    const write = pathWriter(output, repository, { z: flags.z, prefix: '' });
    return { add: ({ path }) => write(encodeText(path)) };
  }
  if (flags.z) {
    const field = ({ value }: Decision): string => (typeof value === 'string' ? value : describeValue(value));
    return {
      add: ({ path, changes }) => {
        for (const change of changes)
          output.write(encodeText(`${path}\0${change.name}\0${field(change.old)}\0${field(change.new)}\0`));
      },
    };
  }
  const colours = coloursFor(flags, host);
  return { add: (change) => output.writeText(describePathChange(change, colours)) };
}

export async function runDiff(
  revisions: readonly ByteString[],
  texts: readonly ByteString[],
  flags: DiffFlags,
  context: Context,
): Promise<number> {
  const repository = openRepository(context.host);
  const pacer = new Pacer();
  // As with `git diff`, no pathspec means the whole tree, wherever we are in it.
  const pathspecs = new Pathspecs(texts, { repository, pacer }, texts.length > 0 ? repository.location.prefix : '');
  const printer = choosePrinter(flags, repository, context);
  const [oldRevision, newRevision] = await endsToCompare(repository, revisions[0], revisions.at(1), pacer);
  const isPrintedAtOnce = !flags.summary && isTerminal(STDOUT);
  // Output that is not in lines would be overwritten.
  const progress = new ProgressLine(!isPrintedAtOnce || (flags.format === 'text' && !flags.z));
  const onProgress = progress.counter('Comparing paths');
  const request = { oldRevision, newRevision, pathspecs, names: namesOf(flags.attr), onProgress };
  let paths = 0;
  await diff(repository, request, pacer, (change) => {
    paths++;
    if (isPrintedAtOnce) progress.erase();
    printer.add(change);
  }).finally(progress.erase);
  printer.finish?.(paths);
  return flags.exitCode && paths > 0 ? 1 : 0;
}
