// What is new since an earlier revision, whose debts are not to be reported again.

import { differingNames } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../../base/collections.js';
import type { ObjectId } from '../../git/hash.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { Group, Project } from '../gather/project.js';
import { type Diagnostic, lineKey, textOf, withPaths } from './diagnostic.js';
import { harmRank } from './levels.js';
import { isAboutOnePath, type LintRule } from './rule.js';

/**
 * A test, for rising positions, of whether the rules could say anything new about the blob there. They cannot if
 * `before` has the same blob, under the same values of the attributes that they judge blobs by.
 */
export function changeTest(now: Project, before: Project, rules: readonly LintRule[]): (position: number) => boolean {
  const attributes = new Set(rules.flatMap(({ reads }) => reads.blobsBy ?? []));
  const alwaysRead = rules.flatMap(({ reads }) => reads.blobsAt ?? []);
  const isJudgedAlike = memoiseByPair(
    (a: Group, b: Group) => !differingNames(a.outcome, b.outcome).some((name) => attributes.has(name)),
  );
  let old = 0;
  return (at) => {
    const path = now.paths.at(at);
    while (old < before.paths.length && before.paths.at(old) < path) old++;
    const isSame =
      before.paths.at(old) === path &&
      before.paths.idAt(old) === now.paths.idAt(at) &&
      before.paths.modeAt(old) === now.paths.modeAt(at);
    return (
      !isSame || !isJudgedAlike(before.groupAt[old], now.groupAt[at]) || alwaysRead.some((wants) => wants(now, at))
    );
  };
}

export interface Judged {
  readonly project: Project;
  readonly diagnostics: readonly Diagnostic[];
}

/** `some`, less the lines and paths that `others` blames by the same rule. */
export function without(some: readonly Diagnostic[], others: readonly Diagnostic[]): readonly Diagnostic[] {
  if (others.length === 0) return some;
  const lines = new Set(others.map(lineKey));
  const paths = new Set(others.flatMap(({ rule, paths }) => paths.map((path) => `${rule.id} ${path}`)));
  return some.flatMap((each) => {
    if (each.rule.about === 'line') return lines.has(lineKey(each)) ? [] : each;
    return withPaths(each, (path) => !paths.has(`${each.rule.id} ${path}`));
  });
}

/** Each line with the path of its file. A file that `later` lacks may have moved, so its lines come with no path. */
function linesOf({ files }: Project, later: Project | undefined): Set<string> {
  const remaining = later && new Set(later.files.map(({ path }) => path));
  const pathOf = ({ path }: LintFile): ByteString => (remaining?.has(path) === false ? '' : path);
  return new Set(files.flatMap((file) => soundLines(file).map((line) => `${pathOf(file)}\0${textOf(line)}`)));
}

/**
 * What `now` has and `before` has not, or has only at a lower level. With `isLenient`, an old line or misnamed file
 * is excused, and a wrong blob that has moved is old.
 */
export function subtract(now: Judged, before: Judged, { isLenient = false } = {}): Diagnostic[] {
  const oldLines = new Map<string, number[]>();
  const oldPaths = new Map<string, number>();
  const pathKey = ({ rule, topic }: Diagnostic, path: ByteString, id?: ObjectId): string =>
    [rule.id, topic, path, id].join('\0');
  const movedKey = ({ rule }: Diagnostic, id: ObjectId | undefined): string => `${rule.id} ${id}`;
  for (const diagnostic of before.diagnostics) {
    if (diagnostic.rule.about === 'line')
      getOrCreate(oldLines, lineKey(diagnostic), (): number[] => []).push(harmRank(diagnostic));
    for (const path of diagnostic.rule.about === 'line' ? [] : diagnostic.paths) {
      const id = before.project.idOf(path);
      const hasLeft = isLenient && isAboutOnePath(diagnostic.rule) && now.project.idOf(path) !== id;
      const keys = [pathKey(diagnostic, path), pathKey(diagnostic, path, id)];
      for (const key of hasLeft ? [...keys, movedKey(diagnostic, id)] : keys)
        oldPaths.set(key, Math.max(harmRank(diagnostic), oldPaths.get(key) ?? 0));
    }
  }
  let oldTexts: Set<string> | undefined;
  const hasOldLine = ({ place }: Diagnostic): boolean => {
    oldTexts ??= linesOf(before.project, isLenient ? now.project : undefined);
    const { file, line } = place ?? {};
    return line !== undefined && [file?.path, ''].some((path) => oldTexts?.has(`${path}\0${textOf(line)}`));
  };
  const hasOldFile = ({ place }: Diagnostic): boolean => {
    if (!place || place.file.directory !== undefined) return false;
    const id = now.project.idOf(place.file.path);
    return id !== undefined && id === before.project.idOf(place.file.path);
  };
  const heldIfOld = (diagnostic: Diagnostic): Diagnostic =>
    isLenient &&
    diagnostic.harm === 'proven' &&
    !isAboutOnePath(diagnostic.rule) &&
    (hasOldLine(diagnostic) || hasOldFile(diagnostic))
      ? { ...diagnostic, isExcused: true }
      : diagnostic;
  return now.diagnostics.flatMap((diagnostic) => {
    // An info about an old line is not worth reading all that it could be about.
    const isSlight = diagnostic.harm === 'none' && !isAboutOnePath(diagnostic.rule) && diagnostic.paths.length > 0;
    if ((diagnostic.restsOn === 'repository' || isSlight) && hasOldLine(diagnostic)) return [];
    if (diagnostic.rule.about === 'line') {
      const oldRank = oldLines.get(lineKey(diagnostic))?.shift() ?? -1;
      if (oldRank >= harmRank(diagnostic)) return [];
      return [heldIfOld(diagnostic)];
    }
    // Where the stored content is at fault, each new version is a new fault.
    const isOfBlob = diagnostic.rule.about === 'blobs' || diagnostic.isPermanent;
    const paths = diagnostic.paths.filter((path) => {
      const id = now.project.idOf(path);
      return [pathKey(diagnostic, path, isOfBlob ? id : undefined), movedKey(diagnostic, id)].every(
        (key) => (oldPaths.get(key) ?? -1) < harmRank(diagnostic),
      );
    });
    return paths.length > 0 ? [heldIfOld({ ...diagnostic, paths })] : [];
  });
}
