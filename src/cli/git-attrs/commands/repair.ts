import { withDisplay } from './options.js';
import type { Subcommand } from './subcommand.js';

export const repair: Subcommand = {
  name: 'repair',
  description: "cure lint's errors and warnings, and stage the result",
  define(command) {
    withDisplay(command.argument('[path...]'))
      .option('--unsafe', 'also take the steps that rest on a guess about what was meant')
      .option('--dry-run', 'say what would be done, and change nothing');
  },
  examples: [
    ['git-attrs repair --dry-run', 'See the plan'],
    ['git-attrs repair && git commit', 'Fix the rules, add the files again, and commit'],
  ],
  run: async ({ command, context }) => (await import('../repair.js')).runRepair(command.args, command.opts(), context),
};
