// With a lower limit, a small input stands for a large one.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { PROJECT } from './sandbox.js';

/** For the library and all else that the test imports from `src`, until the test ends. */
export function lowerLimits(limits) {
  const before = { ...LIMITS };
  Object.assign(LIMITS, limits);
  onTestFinished(() => void Object.assign(LIMITS, before));
}

/** Gives the sandbox a copy of the commands with other limits, also for hooks. Returns the limits that then hold. */
export function lowerCommandLimits(box, limits) {
  const copy = join(box.root, '.lowered');
  for (const part of ['bin', 'dist', 'package.json'])
    cpSync(join(PROJECT, part), join(copy, part), { recursive: true });
  // The object `LIMITS` in a bundle, less its closing brace. Of two values for one name, the later counts.
  const table = new RegExp(`\\{\\s*${Object.keys(LIMITS)[0]}:[^}]*`);
  for (const name of ['check-attr', 'git-attrs']) {
    const bundle = join(copy, 'dist', `${name}.js`);
    const code = readFileSync(bundle, 'latin1');
    if (!table.test(code)) throw new Error(`no table of limits in ${name}.js`);
    writeFileSync(bundle, code.replace(table, `$&,...${JSON.stringify(limits)}`), 'latin1');
  }
  box.useCommandsOf(copy, { allowsThread: true });
  box.env.NODE_DISABLE_COMPILE_CACHE = '1';
  return { ...LIMITS, ...limits };
}
