import { PipeClosed } from '../system/descriptors.js';
import { dieOfClosedPipe } from '../system/process.js';
import type { Output } from './output.js';

export const FATAL_STATUS = 128;
export const USAGE_STATUS = 129;
/** Linters keep 1 for findings, and 2 for being called wrongly. */
export const LINT_USAGE_STATUS = 2;

/**
 * Runs a command, writes what it has left in `output` even if it failed, and ends the process. `report` tells the user
 * of an error and gives its status. A closed pipe ends the process as it ends git: quietly, by SIGPIPE.
 */
export async function runAndExit(
  command: () => Promise<number>,
  output: Output,
  report: (error: unknown) => number,
): Promise<never> {
  const statusOf = (error: unknown): number => (error instanceof PipeClosed ? dieOfClosedPipe() : report(error));
  const flush = (status: number): number => {
    output.flush();
    return status;
  };
  // Reporting writes too, and can fail in its turn.
  return process.exit(await command().catch(statusOf).then(flush).catch(statusOf).catch(dieOfClosedPipe));
}
