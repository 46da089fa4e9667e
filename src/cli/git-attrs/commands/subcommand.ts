import type { Command } from 'commander';
import type { Context } from '../context.js';

/** One call of a subcommand. The operands are `command.args`, and the flags `command.opts()`. */
export interface Call {
  readonly command: Command;
  /** How many of the operands follow `--`. */
  readonly afterDashes: number;
  readonly context: Context;
}

export interface Subcommand {
  readonly name: string;
  readonly description: string;
  /** Adds the arguments and options. */
  define(command: Command): void;
  readonly examples: readonly (readonly [line: string, purpose: string])[];
  /** The status for a wrong command line. By default git's, 129. */
  readonly usageStatus?: number;
  /** Returns the exit status. It imports its code only now, so that no subcommand pays for loading another. */
  run(call: Call): Promise<number>;
}
