// A fault of a line depends on all the paths below its file. The changed directories alone cannot settle it, but
// they can show that the change has no bearing on it. Otherwise the whole directory is read.

import type { Rule } from '../../attributes/parse.js';
import { type ByteString, lowerAscii } from '../../base/bytes.js';
import { directoryOf, nameOf } from '../../base/paths.js';
import { suggestionsOf } from '../../diagnose/diagnose.js';
import { outOfReachSuggestions } from '../../diagnose/out-of-reach.js';
import { anchorOf, namesAPlace } from '../../diagnose/place-suggestions.js';
import { EXPORT_IGNORE } from '../../diagnose/vocabulary.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import type { Diagnostic } from './diagnostic.js';
import { type Judged, subtract } from './since.js';

const directoryAt = ({ place }: Diagnostic): ByteString => place?.file.directory ?? directoryOf(place?.file.path ?? '');

/** Whether the paths at hand are all that a problem rests on. */
export function isSettled(diagnostic: Diagnostic, project: Project): boolean {
  return diagnostic.restsOn === 'path' || project.hasAllOf(directoryAt(diagnostic));
}

/** A file that is no attribute file, such as one with a wrong name, can be new without any rule having changed. */
const showsHarm = ({ place, harm, paths }: Diagnostic): boolean =>
  place?.file.directory === undefined || (harm !== 'none' && paths.length > 0);

/** Whether deletions can have made a rule a mistake. `lostNames` are the components of the deleted paths, in lower case. */
function mayMissNow(
  rule: Rule,
  file: LintFile,
  before: Project,
  now: Project,
  lostNames: ReadonlySet<ByteString>,
): boolean {
  const isGone = (path: ByteString): boolean => !now.pathSet.has(path.replace(/\/$/, ''));
  if (rule.pattern.anchored && namesAPlace(rule)) {
    const anchor = file.directory + anchorOf(rule).anchor;
    // A lost namesake counts too: of several, the one that is left is where the place has moved.
    if ((lostNames.has(lowerAscii(nameOf(anchor))) || before.pathSet.has(anchor)) && isGone(anchor)) return true;
  }
  const groups = before.groupsOf(file, rule);
  if (groups.length === 0) return false;
  const hasLost = (): boolean => before.pathsOf(file, rule, { withDirectories: true }).some(isGone);
  const count = (isUsed: boolean): number =>
    suggestionsOf(rule, isUsed, { macros: before.macros, isThorough: false }).filter(
      ({ confidence }) => confidence !== 'weak',
    ).length;
  const takesBack = rule.words.some(({ name, value }) => name === EXPORT_IGNORE && !value);
  const isOdd =
    /[^\0-\x7f]/.test(rule.head) ||
    (!rule.pattern.anchored && namesAPlace(rule)) ||
    (file.directory !== '' && rule.pattern.anchored);
  return (takesBack || isOdd || count(true) !== count(false)) && hasLost();
}

/** The directories that must be read whole before it is known what is new. */
export async function directoriesToWiden(
  now: Judged,
  judgeBefore: () => Promise<Judged>,
  before: Project,
): Promise<ByteString[]> {
  const { project } = now;
  if (project.hasAllOf('')) return [];
  const needed = new Set<ByteString>();
  const unsettled = (judged: Judged): Judged => ({
    ...judged,
    diagnostics: judged.diagnostics.filter((diagnostic) => showsHarm(diagnostic) && !isSettled(diagnostic, project)),
  });
  const lostNames = new Set<ByteString>();
  const isDeleted = (at: number): boolean => project.positionOf(before.paths.at(at)) === undefined;
  for (const path of before.pathsAt(await before.positionsWhere(isDeleted)))
    await project.each(lowerAscii(path).split('/'), (name) => lostNames.add(name));
  const hasDeletions = lostNames.size > 0;
  // A settled problem too may have had another form in the baseline, which only the whole directory shows.
  if (hasDeletions || now.diagnostics.some((diagnostic) => showsHarm(diagnostic) || isSettled(diagnostic, project))) {
    const [a, b] = [unsettled(now), unsettled(await judgeBefore())];
    for (const diagnostic of [...subtract(a, b), ...subtract(b, a)]) needed.add(directoryAt(diagnostic));
  }
  for (const file of hasDeletions ? before.files : []) {
    if (project.hasAllOf(file.directory)) continue;
    if (soundLines(file).some((line) => line.kind === 'rule' && mayMissNow(line, file, before, project, lostNames)))
      needed.add(file.directory);
  }
  for (const file of project.files) {
    if (file.directory === '' || !project.hasAllOf(file.directory)) continue;
    const scene = project.sceneOf(file);
    if ((await outOfReachSuggestions(soundLines(file), scene)).length > 0) needed.add('');
  }
  return [...needed];
}
