import { type Command, InvalidArgumentError } from 'commander';
import { withExamples } from '../examples.js';

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function defineBatch(program: Command): void {
  const command = program
    .command('batch')
    .description('answer JSON requests on standard input, for any revision')
    .option('--root <directory>', 'serve the repositories under this directory')
    .option('--cache-bytes <bytes>', 'the budget of the cache; by default 64 MiB', wholeNumber);
  withExamples(command, [
    `echo '{"id":1,"source":"main","paths":["a.c"],"attrs":["text"]}' | git-attrs batch`,
    'One request, one answer',
  ]);
}
