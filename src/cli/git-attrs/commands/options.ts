import { type Command, InvalidArgumentError, Option } from 'commander';

export const COLOUR_CHOICES = ['auto', 'always', 'never'];

/** The parser of an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const wholeNumber =
  (least: number, most?: number) =>
  (text: string): number => {
    const number = Number(text);
    if (/^\d{1,15}$/.test(text) && number >= least && number <= (most ?? number)) return number;
    throw new InvalidArgumentError(
      `It must be a whole number, ${most ? `from ${least} to ${most}` : `${least} or more`}.`,
    );
  };

export function withSource(command: Command): Command {
  return command
    .option('-r, --source <tree-ish>', 'read from this revision')
    .addOption(new Option('--revision <tree-ish>').hideHelp())
    .on('option:revision', (value: string) => command.setOptionValue('source', value))
    .option('--cached', 'read from the index');
}

export function withDisplay(command: Command, ...formats: string[]): Command {
  return command
    .addOption(
      new Option('--format <format>', 'the form of the output').choices(['text', 'json', ...formats]).default('text'),
    )
    .addOption(new Option('--color <when>', 'when to use colour').choices(COLOUR_CHOICES))
    .option('--no-color', 'the same as --color never');
}
