import type { ByteString } from '../../base/bytes.js';
import { MIB } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import { printable } from '../../base/quoting.js';
import { shortId } from '../../git/hash.js';
import { Resources } from '../../git/resources.js';
import { pathFromArgument } from '../../git/user-paths.js';
import { log, requireCommit } from '../../inspect/log.js';
import type { CommitChange } from '../../inspect/results.js';
import { namesOf } from '../../library/arguments.js';
import { isTerminal, PipeClosed, STDOUT } from '../../system/descriptors.js';
import { describePathChange } from './changes.js';
import { type Colours, type Context, coloursFor, type DisplayFlags, openRepository } from './context.js';
import { toJson } from './json.js';
import { ProgressLine } from './progress.js';

export interface LogFlags extends DisplayFlags {
  readonly source?: ByteString;
  readonly attr?: string[];
  readonly maxCount?: number;
}

// Each tree is read once, and looking up ids all over a pack's index is what costs most.
const CACHE_BYTES = 64 * MIB;
const SHARE_OF_PAGES = 0.85;
/** Without a look at all objects, no shorter id is safe to paste in the largest repositories. */

function describeCommit({ commit, date, author, subject, paths }: CommitChange, colours: Colours): string {
  const day = date?.split('T')[0] ?? 'undated';
  const heading = `${colours.yellow(shortId(commit))}  ${day}  ${printable(author)}  ${printable(subject)}`;
  return `${heading}\n${paths.map((change) => describePathChange(change, colours)).join('')}`;
}

const describeShallowEnd = (id: string): string =>
  `The history is shallow, and ends at ${shortId(id)}. \`git fetch --unshallow\` gets the rest.\n`;

async function printLog(given: readonly ByteString[], flags: LogFlags, { host, output }: Context): Promise<void> {
  const repository = openRepository(host, { keepsTrees: false }, new Resources(CACHE_BYTES, SHARE_OF_PAGES));
  const pacer = new Pacer();
  const isJson = flags.format === 'json';
  // JSON is one line, which progress would overwrite.
  const progress = new ProgressLine(!(isJson && isTerminal(STDOUT)));
  const request = {
    paths: given.map((path) => pathFromArgument(path, repository)),
    names: namesOf(flags.attr),
    start: await requireCommit(repository, flags.source ?? 'HEAD', pacer),
    maxCount: flags.maxCount,
    onProgress: progress.counter('Reading commits'),
  };
  const colours = coloursFor(flags, host);
  const [opening, separator] = isJson ? ['{"commits":[', ','] : ['', '\n'];
  let isFirst = true;
  const shallow = await log(repository, request, pacer, (change) => {
    progress.erase();
    output.writeText((isFirst ? opening : separator) + (isJson ? toJson(change) : describeCommit(change, colours)));
    output.flush();
    isFirst = false;
  }).finally(progress.erase);
  if (isJson) output.writeText(`${isFirst ? opening : ''}],"shallow":${toJson(shallow ?? null)}}\n`);
  else if (shallow) output.writeText((isFirst ? opening : separator) + describeShallowEnd(shallow));
  output.flush();
}

export async function runLog(given: readonly ByteString[], flags: LogFlags, context: Context): Promise<number> {
  try {
    await printLog(given, flags, context);
  } catch (error) {
    // `log | head` has what it wanted, and should not fail or pass by how soon the next commit was found.
    if (!(error instanceof PipeClosed)) throw error;
  }
  return 0;
}
