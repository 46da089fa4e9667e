// What is new since an earlier revision, whose debts are not to be reported again.
import { differingNames } from '../../attributes/decide.js';
import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../../base/collections.js';
import { filterOf } from '../../effects/filters.js';
import type { ObjectId } from '../../git/hash.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { Group, Project } from '../gather/project.js';
import { isControlFile, isIgnoreFile, mayBeMisnamed } from './control-files.js';
import { type Found, isAboutOnePath, rankOf } from './rule.js';

/** The attributes by which a blob is judged. */
const CONTENT_ATTRIBUTES = new Set(['text', 'crlf', 'eol', 'filter', 'export-subst', 'ident', 'working-tree-encoding']);

/**
 * A test, for rising positions, of whether `before` lacks the same blob there under the same rules. Nothing about any
 * other blob can be new.
 */
export function changeTest(now: Project, before: Project): (position: number) => boolean {
  const isJudgedAlike = memoiseByPair(
    (a: Group, b: Group) => !differingNames(a.outcome, b.outcome).some((name) => CONTENT_ATTRIBUTES.has(name)),
  );
  let old = 0;
  return (at) => {
    const path = now.paths.at(at);
    while (old < before.paths.length && before.paths.at(old) < path) old++;
    const isSame =
      before.paths.at(old) === path &&
      before.paths.idAt(old) === now.paths.idAt(at) &&
      before.paths.modeAt(old) === now.paths.modeAt(at);
    // Such a file is a finding even unread, and only its content tells how bad a one.
    const isFilteredControl =
      filterOf(now.groupAt[at].outcome) !== undefined && (isControlFile(path) || isIgnoreFile(path));
    // The harm of rules in a misnamed file changes with the files around it.
    if (isFilteredControl || mayBeMisnamed(now.paths, at)) return true;
    return !isSame || !isJudgedAlike(before.groupAt[old], now.groupAt[at]);
  };
}

// By its text, since a line keeps its faults when others are added above it.
export const textOf = ({ text }: Line): string => text.replace(/[ \t\r]+/g, ' ').replace(/^ | $/g, '');

export const lineKey = ({ rule, place, message }: Found): string =>
  [rule.id, place?.file.path, place?.line ? textOf(place.line) : message].join('\0');

export interface Judged {
  readonly project: Project;
  readonly found: readonly Found[];
}

/** Each line with the path of its file. A file that `later` lacks may have moved, so its lines come with no path. */
function linesOf({ files }: Project, later: Project | undefined): Set<string> {
  const remaining = later && new Set(later.files.map(({ path }) => path));
  const pathOf = ({ path }: LintFile): ByteString => (remaining?.has(path) === false ? '' : path);
  return new Set(files.flatMap((file) => soundLines(file).map((line) => `${pathOf(file)}\0${textOf(line)}`)));
}

/**
 * What `now` has and `before` has not, or has only at a lower level. With `isLenient`, an old line or misnamed file
 * is never more than a warning, and a wrong blob that has moved is old.
 */
export function subtract(now: Judged, before: Judged, { isLenient = false } = {}): Found[] {
  const oldLines = new Map<string, number[]>();
  const oldPaths = new Map<string, number>();
  const pathKey = ({ rule, topic }: Found, path: ByteString, id: ObjectId | undefined): string =>
    [rule.id, topic, path, rule.about === 'blobs' ? id : ''].join('\0');
  const movedKey = ({ rule }: Found, id: ObjectId | undefined): string => `${rule.id} ${id}`;
  for (const found of before.found) {
    if (found.rule.about === 'line') getOrCreate(oldLines, lineKey(found), (): number[] => []).push(rankOf(found));
    for (const path of found.rule.about === 'line' ? [] : (found.paths ?? [])) {
      const id = before.project.idOf(path);
      const hasLeft = isLenient && isAboutOnePath(found.rule) && now.project.idOf(path) !== id;
      for (const key of [pathKey(found, path, id), ...(hasLeft ? [movedKey(found, id)] : [])])
        oldPaths.set(key, Math.max(rankOf(found), oldPaths.get(key) ?? 0));
    }
  }
  let oldTexts: Set<string> | undefined;
  const hasOldLine = ({ place }: Found): boolean => {
    oldTexts ??= linesOf(before.project, isLenient ? now.project : undefined);
    const { file, line } = place ?? {};
    return line !== undefined && [file?.path, ''].some((path) => oldTexts?.has(`${path}\0${textOf(line)}`));
  };
  const hasOldFile = ({ place }: Found): boolean => {
    if (!place || place.file.directory !== undefined) return false;
    const id = now.project.idOf(place.file.path);
    return id !== undefined && id === before.project.idOf(place.file.path);
  };
  const softened = (found: Found): Found =>
    isLenient && found.severity === 'error' && !isAboutOnePath(found.rule) && (hasOldLine(found) || hasOldFile(found))
      ? { ...found, severity: 'warning', isHeld: true }
      : found;
  return now.found.flatMap((found) => {
    // An info about an old line is not worth reading all that it could be about.
    const isSlight = found.severity === 'info' && !isAboutOnePath(found.rule) && Boolean(found.paths?.length);
    if ((found.looksOutside || isSlight) && hasOldLine(found)) return [];
    if (found.rule.about === 'line') {
      const oldRank = oldLines.get(lineKey(found))?.shift() ?? -1;
      if (oldRank >= rankOf(found)) return [];
      return [softened(found)];
    }
    const paths = found.paths?.filter((path) => {
      const id = now.project.idOf(path);
      return [pathKey(found, path, id), movedKey(found, id)].every((key) => (oldPaths.get(key) ?? -1) < rankOf(found));
    });
    return paths?.length ? [softened({ ...found, paths })] : [];
  });
}
