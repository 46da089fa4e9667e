// Ways to tell the findings that a push answers for from the rest.

import type { ByteString } from '../../base/bytes.js';
import { type Diagnostic, lineKey } from '../judge/diagnostic.js';
import { levelOf } from '../judge/levels.js';
import { isAboutOnePath } from '../judge/rule.js';

export const withPaths = (found: Diagnostic, keeps: (path: ByteString) => boolean): Diagnostic[] => {
  const paths = found.paths.filter(keeps);
  return paths.length > 0 ? [{ ...found, paths }] : [];
};

/** For each error, a file that another tree must share to have it too. */
export const witnessesOf = (found: readonly Diagnostic[]): ByteString[] =>
  found.flatMap(
    (each) => (levelOf(each) === 'error' && (isAboutOnePath(each.rule) ? each.paths[0] : each.place?.file.path)) || [],
  );

/** No pusher can fix a line of the server's `info/attributes`. */
export const asFaultOfServer = (found: Diagnostic): Diagnostic =>
  found.place?.file.outsideName !== undefined && !isAboutOnePath(found.rule) ? { ...found, isHeld: true } : found;

/** What is new against each of two baselines. */
export function intersect(some: readonly Diagnostic[], others: readonly Diagnostic[]): Diagnostic[] {
  const lines = new Map(others.map((found) => [lineKey(found), found]));
  const paths = new Set(others.flatMap(({ rule, paths }) => paths.map((path) => `${rule.id} ${path}`)));
  return some.flatMap((found) => {
    const other = lines.get(lineKey(found));
    const milder = other?.isHeld ? other : found;
    return found.rule.about === 'line'
      ? other
        ? [milder]
        : []
      : withPaths(milder, (path) => paths.has(`${found.rule.id} ${path}`));
  });
}
