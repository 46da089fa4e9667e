import { type ByteString, decodeText } from '../../base/bytes.js';
import { type Colours, NO_COLOURS } from '../../base/colours.js';
import { Pacer } from '../../base/pacer.js';
import { printable } from '../../base/quoting.js';
import type { RawWarning } from '../../base/warning.js';
import { environmentFlag } from '../../git/config/values.js';
import type { Host } from '../../git/host.js';
import { Repository, RepositoryCache } from '../../git/repository.js';
import { Resources } from '../../git/resources.js';
import { chooseSource, openSource } from '../../sources/choose.js';
import type { Query } from '../../sources/query.js';
import { isTerminal, STDERR, STDOUT, writeAll } from '../../system/descriptors.js';
import type { Output } from '../output.js';

export type { Colours };

/** What every subcommand is given. */
export interface Context {
  readonly host: Host;
  readonly output: Output;
}

export interface SourceFlags {
  readonly source?: ByteString;
  readonly cached?: boolean;
}

export interface DisplayFlags {
  readonly format: string;
  readonly color?: 'auto' | 'always' | 'never' | false;
}

export const writeError = (text: string): void => writeAll(STDERR, Buffer.from(text));

/** The lines after the first are indented, so that a line break in a name cannot forge a message. */
export function printMessage(level: RawWarning['level'] | 'fatal', message: string): void {
  const lines = message.split('\n').map((line) => printable(line.replace(/^\t/, '')));
  writeError(`${level}: ${lines.join('\n  | ')}\n`);
}

export const notify = ({ level, message }: RawWarning): void => printMessage(level, decodeText(message));

export function printHint({ env }: Host, message: string): void {
  if (environmentFlag(env, 'GIT_ADVICE', true)) printMessage('hint', message);
}

export const terminalColumns = (): number | undefined => (isTerminal(STDOUT) && process.stdout.columns) || undefined;

export function coloursFor({ color = 'auto' }: DisplayFlags, { env }: Host): Colours {
  const isOn =
    color === 'always' || (color === 'auto' && isTerminal(STDOUT) && !env('NO_COLOR') && env('TERM') !== 'dumb');
  // Loading picocolors opens `process.stdout`, which takes milliseconds.
  return isOn ? (require('picocolors') as typeof import('picocolors')).createColors(true) : NO_COLOURS;
}

export const openRepository = (
  host: Host,
  options?: RepositoryCache['options'],
  resources = new Resources(),
): Repository => new Repository(host, new RepositoryCache(resources, options));

export async function openQuery(host: Host, { source: revision, cached }: SourceFlags): Promise<Query> {
  const repository = openRepository(host, { keepsTrees: false });
  const pacer = new Pacer();
  const source = openSource(repository, await chooseSource(repository, { revision, cached }, pacer));
  if (source.kind === 'work-tree' && repository.location.workTree === undefined)
    printHint(host, 'there is no work tree here; name a revision, as in --source HEAD');
  return { repository, source, pacer };
}
