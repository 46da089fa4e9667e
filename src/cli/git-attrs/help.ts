import { Help, type HelpConfiguration } from 'commander';
import { GLOBAL_HEADING } from '../global-options.js';

/** The layout of `git-attrs --help`, which the subcommands inherit. */
export const HELP_LAYOUT: HelpConfiguration = {
  // By default commander wraps nothing on a terminal of under 70 columns.
  minWidthToWrap: 16,
  // A newcomer looks for the subcommands, so git's many global options go after them.
  formatHelp(command, helper) {
    const sections = Help.prototype.formatHelp.call(helper, command, helper).trimEnd().split('\n\n');
    const rank = (section: string): number => Number(section.startsWith(GLOBAL_HEADING));
    return `${sections.sort((a, b) => rank(a) - rank(b)).join('\n\n')}\n`;
  },
};
