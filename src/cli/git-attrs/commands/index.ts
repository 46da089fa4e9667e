import { batch } from './batch.js';
import { completion } from './completion.js';
import { diff } from './diff.js';
import { explain } from './explain.js';
import { lint } from './lint.js';
import { log } from './log.js';
import { ls } from './ls.js';
import { preReceive } from './pre-receive.js';
import { rule } from './rule.js';
import type { Subcommand } from './subcommand.js';

/** In the order of the help. Completions come from these too, and a test holds the manual to them. */
// biome-ignore format: one line for each
export const SUBCOMMANDS: readonly Subcommand[] = [
  explain,
  ls,
  diff,
  log,
  lint,
  rule,
  preReceive,
  batch,
  completion,
];
