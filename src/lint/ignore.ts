import { createContext, Script } from 'node:vm';
import picomatch from 'picomatch';
import { type ByteString, decodeText } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { badConfig } from './config.js';

const PATIENCE_MILLISECONDS = 3000;
const MILLISECONDS_FOR_EACH_PATH = 0.1;
const PATHS_AT_A_TIME = 1000;

/**
 * The paths that the `ignore` globs match, or lie below one that they match. picomatch's expressions can backtrack
 * for hours and the globs may be a stranger's, so they run where they can be interrupted.
 */
export async function findIgnored(
  globs: readonly string[],
  paths: readonly ByteString[],
  pacer: Pacer,
): Promise<Set<ByteString>> {
  const ignored = new Set<ByteString>();
  if (globs.length === 0) return ignored;
  const negated = globs.find((glob) => /^!(?!\()/.test(glob));
  if (negated) throw badConfig(`the ignore glob '${negated}'`, 'it would ignore everything else; list what to ignore');
  const script = new Script('work()');
  const context = createContext({});
  let millisecondsLeft = PATIENCE_MILLISECONDS + paths.length * MILLISECONDS_FOR_EACH_PATH;
  let current = globs[0];
  const bounded = (work: () => void): void => {
    const start = Date.now();
    try {
      script.runInContext(Object.assign(context, { work }), { timeout: Math.max(1, Math.ceil(millisecondsLeft)) });
    } catch (error) {
      const isSlow =
        typeof error === 'object' && error !== null && 'code' in error && error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
      throw badConfig(
        `the ignore glob '${current}'`,
        isSlow ? 'it takes too long to match; use fewer wildcards' : String(error),
      );
    }
    millisecondsLeft -= Date.now() - start;
  };

  const tests: [string, (path: string) => boolean][] = [];
  bounded(() => {
    for (current of globs) {
      const glob = current.replace(/^\/|\/$/g, '') || '**';
      tests.push([current, picomatch([glob, `${glob}/**`], { dot: true, windows: false })]);
    }
  });
  for (let start = 0; start < paths.length; start += PATHS_AT_A_TIME) {
    await pacer.rest();
    bounded(() => {
      for (const path of paths.slice(start, start + PATHS_AT_A_TIME)) {
        const text = decodeText(path);
        for (const [glob, matches] of tests) {
          current = glob;
          if (matches(text)) ignored.add(path);
        }
      }
    });
  }
  return ignored;
}
