import { withDisplay } from './options.js';
import type { Subcommand } from './subcommand.js';

export const init: Subcommand = {
  name: 'init',
  description: 'write the rules that this repository needs, and then repair it',
  define(command) {
    withDisplay(command)
      .option('--lfs', 'also move binary files of 1 MiB or more into Git LFS')
      .option('--dry-run', 'say what would be done, and change nothing');
  },
  examples: [
    ['git-attrs init --dry-run', 'See the rules that it would write'],
    ['git-attrs init && git commit', 'Write them, add the files again, and commit'],
  ],
  async run({ command, context }) {
    const [{ runRepair }, { initialising }] = await Promise.all([
      import('../repair.js'),
      import('../../../repair/init.js'),
    ]);
    const flags = command.opts<{ format: string; lfs?: boolean }>();
    return runRepair([], flags, context, initialising({ usesLfs: flags.lfs === true }));
  },
};
