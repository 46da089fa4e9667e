import { Option } from 'commander';
import { withDisplay } from './options.js';
import type { Subcommand } from './subcommand.js';

export const repair: Subcommand = {
  name: 'repair',
  description: "fix lint's errors and warnings, and stage the result",
  define(command) {
    withDisplay(command.argument('[path...]'))
      .option('--unsafe', 'also take the steps that rest on a guess about what was meant')
      .option('--dry-run', 'say what would be done, and change nothing')
      .addOption(new Option('--undo', 'put back what the last repair or init changed').conflicts(['unsafe', 'dryRun']));
  },
  examples: [
    ['git-attrs repair --dry-run', 'See the plan'],
    ['git-attrs repair && git commit', 'Fix the rules, add the files again, and commit'],
  ],
  async run({ command, context }) {
    const { runRepair, runUndo } = await import('../repair.js');
    if (!command.opts().undo) return runRepair(command.args, command.opts(), context);
    if (command.args.length > 0) command.error("error: option '--undo' takes no paths");
    return runUndo(command.opts(), context);
  },
};
