import type { Subcommand } from './subcommand.js';

export const rule: Subcommand = {
  name: 'rule',
  description: 'explain a rule of lint, or list them all',
  define(command) {
    command.argument('[id]');
  },
  examples: [
    ['git-attrs rule', 'Every rule, with its level'],
    ['git-attrs rule shell-glob', 'Why it is a mistake, with a wrong and a right example'],
  ],
  run: async (call) => (await import('../rule.js')).runRule(call),
};
