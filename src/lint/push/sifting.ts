// Ways to tell the findings that a push answers for from the rest.
import type { ByteString } from '../../base/bytes.js';
import { type Found, isAboutOnePath } from '../judge/rule.js';
import { lineKey } from '../judge/since.js';

export const withPaths = (found: Found, keeps: (path: ByteString) => boolean): Found[] => {
  const paths = found.paths?.filter(keeps) ?? [];
  return paths.length > 0 ? [{ ...found, paths }] : [];
};

/** For each error, a file that another tree must share to have it too. */
export const witnessesOf = (found: readonly Found[]): ByteString[] =>
  found.flatMap(
    (each) =>
      (each.severity === 'error' && (isAboutOnePath(each.rule) ? each.paths?.[0] : each.place?.file.path)) || [],
  );

/** No pusher can mend a line of the server's `info/attributes`. */
export const asFaultOfServer = (found: Found): Found =>
  found.place?.file.outsideName !== undefined && !isAboutOnePath(found.rule)
    ? { ...found, severity: 'warning', isHeld: true }
    : found;

/** What is new against each of two baselines. */
export function intersect(some: readonly Found[], others: readonly Found[]): Found[] {
  const lines = new Map(others.map((found) => [lineKey(found), found]));
  const paths = new Set(others.flatMap(({ rule, paths = [] }) => paths.map((path) => `${rule.id} ${path}`)));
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
