import { onDemand } from './builtins.js';

const v8 = onDemand('node:v8');

/** Each flag that we have changed, with V8's own value. */
const changed = new Map<string, number>();

/** V8 refuses bytecode that was saved under other flags, so they are put back before the launcher saves any. */
function setUntilExit(flag: string, value: number, usual: number): void {
  if (changed.size === 0) {
    process.prependListener('exit', () => {
      for (const [each, was] of changed) v8().setFlagsFromString(`--${each}=${was}`);
    });
  }
  changed.set(flag, usual);
  v8().setFlagsFromString(`--${flag}=${value}`);
}

/**
 * For a command that is about to hold much for some seconds. Left alone, V8 lets garbage grow to several times what is
 * in use. Of its flags for that, only these two are read while it runs.
 */
export function keepHeapSmall(): void {
  setUntilExit('semi-space-growth-factor', 1, 2);
  setUntilExit('heap-growing-percent', 25, 0);
}

/** For a job of up to a few seconds, in which Node 20 spends longer on its largest inlinings than they save. Later ones do not. */
export function limitInlining(): void {
  if (process.versions.v8.startsWith('11.3.')) setUntilExit('max-inlined-bytecode-size-cumulative', 200, 920);
}
