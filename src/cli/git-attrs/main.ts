import { asCheckAttrError } from '../../base/errors.js';
import { FATAL_STATUS, runAndExit } from '../exit.js';
import { Output } from '../output.js';
import { processArguments } from '../process-host.js';
import { SUBCOMMANDS } from './commands/index.js';
import { printMessage } from './context.js';
import { runProgram } from './program.js';

/** For the launcher, which extends the compile cache when it meets a subcommand for the first time. */
export const subcommands = SUBCOMMANDS.map(({ name }) => name);

export function main(): Promise<never> {
  const output = new Output();
  return runAndExit(
    () => runProgram(processArguments(), output),
    output,
    (error) => {
      printMessage('fatal', asCheckAttrError(error).message);
      return FATAL_STATUS;
    },
  );
}
