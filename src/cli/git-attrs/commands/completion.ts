import { Argument } from 'commander';
import type { Subcommand } from './subcommand.js';

export const completion: Subcommand = {
  name: 'completion',
  description: 'print shell completions for git-attrs and check-attr',
  define(command) {
    command.addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']));
  },
  examples: [['source <(git-attrs completion bash)', 'For this shell, or for every one from ~/.bashrc']],
  async run({ command, context }) {
    const { completionScript } = await import('../completion.js');
    context.output.writeText(completionScript(command.args[0], command.parent ?? command));
    return 0;
  },
};
