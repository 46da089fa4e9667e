import { collect, withDisplay, withSource } from './options.js';
import type { Subcommand } from './subcommand.js';

export const explain: Subcommand = {
  name: 'explain',
  description: 'say why a path has its attributes, and which rules just miss it',
  define(command) {
    command.argument('<path...>').option('--attr <name>', 'explain only this attribute; may be repeated', collect);
    withDisplay(withSource(command));
  },
  examples: [
    ['git-attrs explain docs/logo.png', 'Every attribute of a file, with the rule that decides it'],
    ['git-attrs explain --attr eol -r main run.sh', 'One attribute, as it is on a branch'],
  ],
  run: async ({ command, context }) =>
    (await import('../explain.js')).runExplain(command.args, command.opts(), context),
};
