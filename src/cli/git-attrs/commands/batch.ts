import { wholeNumber } from './options.js';
import type { Subcommand } from './subcommand.js';

const MOST_WORKERS = 256;

export const batch: Subcommand = {
  name: 'batch',
  description: 'answer JSON requests on standard input, for any revision',
  define(command) {
    command
      .option('--root <directory>', 'serve the repositories under this directory')
      .option('--cache-bytes <bytes>', 'the budget of the cache, for each worker; by default 64 MiB', wholeNumber(0))
      .option(
        '--timeout <milliseconds>',
        'end a request after this long, unless it has a timeout of its own',
        wholeNumber(1),
      )
      .option(
        '--workers <count>',
        'answer this many requests side by side, each as soon as it is done',
        wholeNumber(1, MOST_WORKERS),
      );
  },
  examples: [
    [`echo '{"id":1,"source":"main","paths":["a.c"],"attrs":["text"]}' | git-attrs batch`, 'One request, one answer'],
    [`echo '{"source":"main","since":"main~1"}' | git-attrs batch`, 'The attributes of the files that a commit brings'],
    [`echo '{"op":"lint","source":"main"}' | git-attrs batch --timeout 5000`, 'Another operation, with a deadline'],
  ],
  async run({ command, context }) {
    const { serve } = await import('../batch/serve.js');
    await serve(command.opts(), context.host, context.output);
    return 0;
  },
};
