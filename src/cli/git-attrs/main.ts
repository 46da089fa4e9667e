import { type Command, CommanderError } from 'commander';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { asCheckAttrError } from '../../base/errors.js';
import { printable } from '../../base/quoting.js';
import { FATAL_STATUS, LINT_USAGE_STATUS, runAndExit, USAGE_STATUS } from '../exit.js';
import { addGlobalOptions } from '../global-options.js';
import { Output } from '../output.js';
import { processArguments, processHost } from '../process-host.js';
import { type Context, notify, printMessage, writeError } from './context.js';
import { COLOUR_CHOICES, defineProgram } from './program.js';

/** Runs a subcommand. Each is loaded only when it is called. `afterDashes` counts the operands that follow `--`. */
async function dispatch(command: Command, afterDashes: number, context: Context): Promise<number> {
  const operands: ByteString[] = command.args;
  const flags = command.opts();
  if (flags.z && flags.format === 'json') command.error("error: option '-z' cannot be used with '--format json'");
  switch (command.name()) {
    case 'explain':
      return (await import('./explain.js')).runExplain(operands, command.opts(), context);
    case 'ls':
      return (await import('./ls.js')).runLs(operands, command.opts(), context);
    case 'diff': {
      const revisions = operands.slice(0, operands.length - afterDashes);
      if (revisions.length < 1 || revisions.length > 2)
        command.error("error: give one or two revisions, and any pathspecs after '--'");
      return (await import('./diff.js')).runDiff(revisions, operands.slice(revisions.length), command.opts(), context);
    }
    case 'lint':
      return (await import('./lint.js')).runLint(operands, command.opts(), context);
    case 'pre-receive':
      return (await import('./pre-receive.js')).runPreReceive(command.opts(), context);
    case 'batch':
      await (await import('./batch/serve.js')).serve(command.opts(), context.host, context.output);
      return 0;
    default:
      context.output.writeText(
        (await import('./completion.js')).completionScript(operands[0], command.parent ?? command),
      );
      return 0;
  }
}

/** As in git, `--color` needs no value. Commander would take the next word for one. */
function withColourValues(words: readonly ByteString[], optionCount: number): ByteString[] {
  return words.map((word, i) =>
    word === '--color' && i < optionCount && !COLOUR_CHOICES.includes(words[i + 1]) ? '--color=always' : word,
  );
}

async function gitAttrs(words: readonly ByteString[], output: Output): Promise<number> {
  const program = defineProgram((root) =>
    root
      .exitOverride()
      .showHelpAfterError('(add --help to see the options)')
      .configureOutput({
        writeOut: (text) => output.writeText(text),
        writeErr: (text) => writeError(decodeText(text).split('\n').map(printable).join('\n')),
      }),
  );
  const applyGlobalOptions = addGlobalOptions(program);
  const dashes = words.includes('--') ? words.indexOf('--') : words.length;
  let status = 0;
  let usageStatus = USAGE_STATUS;
  program.hook('preSubcommand', (_, command) => {
    if (['lint', 'pre-receive'].includes(command.name())) usageStatus = LINT_USAGE_STATUS;
  });
  for (const command of program.commands) {
    command.action(async () => {
      const host = applyGlobalOptions(processHost(notify));
      status = await dispatch(command, Math.max(0, words.length - dashes - 1), { host, output });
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

export function main(): Promise<never> {
  const output = new Output();
  return runAndExit(
    () => gitAttrs(processArguments(), output),
    output,
    (error) => {
      printMessage('fatal', asCheckAttrError(error).message);
      return FATAL_STATUS;
    },
  );
}
