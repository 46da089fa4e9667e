import { Command, Option } from 'commander';
import type { Host } from '../../git/host.js';
import { addGlobalOptions } from '../global-options.js';

/** The long options that git has, in git's order, which decides what an ambiguous prefix is said to match. */
export const GIT_LONG_OPTIONS = ['all', 'cached', 'stdin', 'source'];

const USAGE = `usage: check-attr [<options>] [-a | --all | <attr>...] [--] <pathname>...
   or: check-attr [<options>] --stdin [-z] [-a | --all | <attr>...]`;

export function defineCommand(): { command: Command; applyGlobalOptions: (host: Host) => Host } {
  const command = new Command('check-attr')
    .description('Print the git attributes of paths, exactly as `git check-attr` does.')
    .helpOption(false)
    .option('-a, --all', 'report all attributes that are set, unset or have a value')
    .option('--cached', 'read attribute files from the index only')
    .option('--stdin', 'read paths from standard input, one on each line')
    .option('-z', 'separate input paths and output fields with NUL')
    .option('--source <tree-ish>', 'read attribute files from this tree')
    .option('-r, --revision <tree-ish>', 'the same as --source')
    .option('-h, --help', 'print this help')
    .option('--version', 'print the version');
  for (const name of GIT_LONG_OPTIONS) command.addOption(new Option(`--no-${name}`).hideHelp());
  command.on('option:revision', (value: string) => command.setOptionValue('source', value));
  return { command, applyGlobalOptions: addGlobalOptions(command, { hasPathspecs: false }) };
}

export function helpText(command: Command): string {
  return command.helpInformation().replace(/^Usage: .*/, USAGE);
}
