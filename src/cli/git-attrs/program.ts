import { Command, CommanderError } from 'commander';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { printable } from '../../base/quoting.js';
import { USAGE_STATUS } from '../exit.js';
import { addGlobalOptions } from '../global-options.js';
import type { Output } from '../output.js';
import { processHost } from '../process-host.js';
import { VERSION } from '../version.js';
import { SUBCOMMANDS } from './commands/index.js';
import { COLOUR_CHOICES } from './commands/options.js';
import type { Subcommand } from './commands/subcommand.js';
import { notify, writeError } from './context.js';
import { HELP_LAYOUT } from './help.js';

/** Subcommands inherit the settings that the program has when they are added. */
function defineProgram(output: Output): Command {
  return new Command('git-attrs')
    .description('Explain git attributes, and find and repair mistakes in .gitattributes files.')
    .version(`git-attrs ${VERSION}`, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the help of a command')
    .configureHelp(HELP_LAYOUT)
    .exitOverride()
    .showHelpAfterError('(add --help to see the options)')
    .configureOutput({
      writeOut: (text) => output.writeText(text),
      writeErr: (text) => writeError(decodeText(text).split('\n').map(printable).join('\n')),
    });
}

function addSubcommand(program: Command, { name, description, define, examples }: Subcommand): Command {
  const command = program.command(name).description(description);
  define(command);
  const lines = examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}`);
  return command.addHelpText('after', `\nExamples:\n${lines.join('\n\n')}`);
}

/** As in git, `--color` needs no value. Commander would take the next word for one. */
function withColourValues(words: readonly ByteString[], optionCount: number): ByteString[] {
  return words.map((word, i) =>
    word === '--color' && i < optionCount && !COLOUR_CHOICES.includes(words[i + 1]) ? '--color=always' : word,
  );
}

/** Parses the command line and runs its subcommand. Returns the exit status. */
export async function runProgram(words: readonly ByteString[], output: Output): Promise<number> {
  const program = defineProgram(output);
  const applyGlobalOptions = addGlobalOptions(program, { hasPathspecs: true });
  const dashes = words.includes('--') ? words.indexOf('--') : words.length;
  const afterDashes = Math.max(0, words.length - dashes - 1);
  let status = 0;
  let usageStatus = USAGE_STATUS;
  program.hook('preSubcommand', (_, command) => {
    usageStatus = SUBCOMMANDS.find(({ name }) => name === command.name())?.usageStatus ?? USAGE_STATUS;
  });
  for (const subcommand of SUBCOMMANDS) {
    const command = addSubcommand(program, subcommand);
    command.action(async () => {
      const host = applyGlobalOptions(processHost(notify));
      const flags = command.opts();
      if (flags.z && flags.format === 'json') command.error("error: option '-z' cannot be used with '--format json'");
      status = await subcommand.run({ command, afterDashes, context: { host, output } });
    });
  }
  try {
    await program.parseAsync(withColourValues(words, dashes), { from: 'user' });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : usageStatus;
  }
}
