import { Option } from 'commander';
import { collect, withDisplay } from './options.js';
import type { Subcommand } from './subcommand.js';

export const diff: Subcommand = {
  name: 'diff',
  description: 'show the paths whose attributes differ between two revisions',
  define(command) {
    command
      .usage('[options] (<old> [new] | <old>..<new> | <old>...<new>) [-- <pathspec>...]')
      .argument('<operand...>')
      .option('--attr <name>', 'compare only this attribute; may be repeated', collect)
      .addOption(new Option('--name-only', 'print only the paths').conflicts('summary'))
      .addOption(new Option('-z', 'end each field with NUL, and quote none').conflicts('summary'))
      .option('--summary', 'count the paths for each change')
      .option('--exit-code', 'end with status 1 if there is a difference');
    withDisplay(command);
  },
  examples: [
    ['git-attrs diff HEAD', 'What your edits to attribute files would change'],
    ['git-attrs diff main~1...main', 'What a branch has changed since it left another'],
    ['git-attrs diff --summary --attr filter main~1 main', 'How many files a commit moves in or out of LFS'],
  ],
  async run({ command, afterDashes, context }) {
    const revisions = command.args.slice(0, command.args.length - afterDashes);
    if (revisions.length < 1 || revisions.length > 2)
      command.error("error: give one or two revisions, and any pathspecs after '--'");
    const { runDiff } = await import('../diff.js');
    return runDiff(revisions, command.args.slice(revisions.length), command.opts(), context);
  },
};
