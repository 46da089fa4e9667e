import { batch } from './batch.js';
import { completion } from './completion.js';
import { diff } from './diff.js';
import { explain } from './explain.js';
import { init } from './init.js';
import { lint } from './lint.js';
import { log } from './log.js';
import { ls } from './ls.js';
import { preReceive } from './pre-receive.js';
import { repair } from './repair.js';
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
  repair,
  init,
  rule,
  preReceive,
  batch,
  completion,
];
