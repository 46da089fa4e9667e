import { onDemand } from './builtins.js';

const v8 = onDemand('node:v8');

/**
 * For a command that is about to hold much for some seconds. Left alone, V8 lets garbage grow to several times what is
 * in use. Of its flags for that, only these two are read while it runs.
 */
export function keepHeapSmall(): void {
  v8().setFlagsFromString('--semi-space-growth-factor=1');
  v8().setFlagsFromString('--heap-growing-percent=25');
}
