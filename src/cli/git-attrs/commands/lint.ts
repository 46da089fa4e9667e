import { Option } from 'commander';
import { LINT_USAGE_STATUS } from '../../exit.js';
import { collect, withDisplay, withSource } from './options.js';
import type { Subcommand } from './subcommand.js';

export const lint: Subcommand = {
  name: 'lint',
  description: 'find the mistakes in attribute files that git accepts in silence',
  define(command) {
    withDisplay(withSource(command.argument('[path...]')), 'github', 'gitlab', 'sarif')
      .option('--since <revision>', 'report only what is new since this revision')
      .addOption(
        new Option('--commits <range>', 'check the commits of A..B as pre-receive would').conflicts([
          'since',
          'source',
          'cached',
          'fix',
        ]),
      )
      .option('--no-content', 'read no blobs but the attribute files and the configuration')
      .option('--strict', 'fail on warnings too, and on blobs that could not be checked')
      .option('--require <line>', 'demand these states of the paths that match; may be repeated', collect)
      .option('--config <file>', 'use this file in place of .gitattrs.json')
      .option('--no-inline-ignores', 'disregard gitattrs-ignore comments')
      .option('--show-info', 'list each info, and not only their sum')
      .option('--all-paths', 'list all the paths of each finding, and not five')
      .addOption(
        new Option('--paths-of <rule>', "print only the paths of this rule's findings").conflicts(['fix', 'format']),
      )
      .option('-z', 'with --paths-of, end each path with NUL')
      .addOption(new Option('--fix', 'apply the safe fixes to the attribute files').conflicts(['source', 'cached']))
      .option('--unsafe', 'with --fix, also apply the fixes that rest on a guess')
      .option('--dry-run', 'with --fix, print the patch and change nothing');
  },
  examples: [
    ['git-attrs lint', 'The work tree, with what is staged'],
    ['git-attrs lint --commits origin/main..HEAD --format github', 'What a branch brings, as annotations'],
    ["git-attrs lint --require '*.psd filter=lfs lockable'", 'With a requirement of your own'],
  ],
  usageStatus: LINT_USAGE_STATUS,
  run: async ({ command, context }) => (await import('../lint.js')).runLint(command.args, command.opts(), context),
};
