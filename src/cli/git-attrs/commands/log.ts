import { InvalidArgumentError } from 'commander';
import { collect, withDisplay } from './options.js';
import type { Subcommand } from './subcommand.js';

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export const log: Subcommand = {
  name: 'log',
  description: 'list the commits at which the attributes of paths changed',
  define(command) {
    command
      .argument('<path...>')
      .option('-r, --source <revision>', 'start from this commit, and not from HEAD')
      .option('--attr <name>', 'follow only this attribute; may be repeated', collect)
      .option('-n, --max-count <number>', 'list at most this many commits', parseCount);
    withDisplay(command);
  },
  examples: [
    ['git-attrs log docs/logo.png', 'Every change to the attributes of a file'],
    ['git-attrs log -n 1 --attr filter art/cover.psd', 'Since when a file belongs in LFS'],
  ],
  run: async ({ command, context }) => (await import('../log.js')).runLog(command.args, command.opts(), context),
};
