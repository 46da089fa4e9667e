import { Option } from 'commander';
import { withDisplay, withSource } from './options.js';
import type { Subcommand } from './subcommand.js';

export const ls: Subcommand = {
  name: 'ls',
  description: 'list the tracked paths that match pathspecs, also by attribute',
  define(command) {
    command
      .argument('[pathspec...]')
      .addOption(new Option('-z', 'end each path with NUL, and quote none').conflicts('summary'))
      .option('--summary', 'count the paths for each attribute and value')
      .option('--exported', 'keep only the files that git archive would write')
      .option('--since <revision>', 'keep only the files added or modified since this revision');
    withDisplay(withSource(command));
  },
  examples: [
    ["git-attrs ls -r main ':(attr:lockable)'", 'The files to lock on a branch'],
    ["git-attrs ls ':(attr:!text !binary)'", 'The files that no rule classifies'],
    ['git-attrs ls --exported --summary', 'What a release archive holds'],
    ["git-attrs ls -r HEAD --since main~1 ':(attr:filter=lfs)'", 'The LFS files that a change brings'],
  ],
  run: async ({ command, context }) => (await import('../ls.js')).runLs(command.args, command.opts(), context),
};
