import picomatch from 'picomatch';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { LIMITS } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { finishesWithin } from '../../system/time-limit.js';
import { badConfig } from './config.js';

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
  let millisecondsLeft = LIMITS.lintIgnoreMilliseconds + paths.length * MILLISECONDS_FOR_EACH_PATH;
  let current = globs[0];
  const bounded = (work: () => void): void => {
    const start = Date.now();
    let hasFinished: boolean;
    try {
      hasFinished = finishesWithin(millisecondsLeft, work);
    } catch (error) {
      throw badConfig(`the ignore glob '${current}'`, String(error));
    }
    if (!hasFinished)
      throw badConfig(`the ignore glob '${current}'`, 'it takes too long to match; use fewer wildcards');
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
