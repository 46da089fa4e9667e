import type { Command } from 'commander';

export function withExamples(command: Command, ...examples: [command: string, purpose: string][]): Command {
  return command.addHelpText(
    'after',
    `\nExamples:\n${examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}`).join('\n\n')}`,
  );
}
