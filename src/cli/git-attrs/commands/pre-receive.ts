import { LINT_USAGE_STATUS } from '../../exit.js';
import { wholeNumber } from './options.js';
import type { Subcommand } from './subcommand.js';

export const preReceive: Subcommand = {
  name: 'pre-receive',
  description: "check a push, as a server's pre-receive hook",
  define(command) {
    command
      .option('--config <file>', "the server's own configuration of lint")
      .option('--strict', 'refuse a push for warnings too')
      .option('--timeout <milliseconds>', 'refuse a push that cannot be checked in this time', wholeNumber(1));
  },
  examples: [['exec git-attrs pre-receive', 'The whole of hooks/pre-receive, after its first line']],
  usageStatus: LINT_USAGE_STATUS,
  run: async ({ command, context }) => (await import('../pre-receive.js')).runPreReceive(command.opts(), context),
};
