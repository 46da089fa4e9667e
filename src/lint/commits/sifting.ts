// Ways to tell the findings that a push answers for from the rest.

import { type Diagnostic, lineKey, withPaths } from '../judge/diagnostic.js';
import { isAboutOnePath } from '../judge/rule.js';
import { type Arrival, refsOf } from './push.js';

/** A note is stored under the id of its object, which may be cut into directories. */
const NOTE = /^(?:[0-9a-f]{2}\/)*[0-9a-f]{20,64}$/;

/** Notes are never checked out, and `git notes` can give them no attributes. Other files on such a ref still count. */
export const withoutNotes = (found: Diagnostic, arrival: Arrival): Diagnostic[] =>
  isAboutOnePath(found.rule) && refsOf(arrival).every((ref) => ref.startsWith('refs/notes/'))
    ? withPaths(found, (path) => !NOTE.test(path))
    : [found];

/** No pusher can fix a line of the server's `info/attributes`. */
export const asFaultOfServer = (found: Diagnostic): Diagnostic =>
  found.place?.file.outsideName !== undefined && !isAboutOnePath(found.rule) ? { ...found, isExcused: true } : found;

/** What is new against each of two baselines. */
export function intersect(some: readonly Diagnostic[], others: readonly Diagnostic[]): Diagnostic[] {
  const lines = new Map(others.map((found) => [lineKey(found), found]));
  const paths = new Set(others.flatMap(({ rule, paths }) => paths.map((path) => `${rule.id} ${path}`)));
  return some.flatMap((found) => {
    const other = lines.get(lineKey(found));
    const milder = other?.isExcused ? other : found;
    return found.rule.about === 'line'
      ? other
        ? [milder]
        : []
      : withPaths(milder, (path) => paths.has(`${found.rule.id} ${path}`));
  });
}
