// A fault of a line depends on all the paths below its file. A look at the changed directories alone cannot settle it,
// but can show that the change has no bearing on it. Only where it may have is the whole directory read.
import type { Rule } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import { type ByteString, lowerAscii } from '../../base/bytes.js';
import { directoryOf, nameOf } from '../../base/paths.js';
import { suggestionsOf } from '../../diagnose/diagnose.js';
import { outOfReachSuggestions } from '../../diagnose/out-of-reach.js';
import { anchorOf, namesAPlace } from '../../diagnose/place-suggestions.js';
import { EXPORT_IGNORE } from '../../diagnose/vocabulary.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { isWhole } from '../gather/snapshot.js';
import { sceneOf } from './judge.js';
import { type Found, isAboutOnePath } from './rule.js';
import { type Judged, subtract } from './since.js';

const directoryAt = ({ place }: Found): ByteString => place?.file.directory ?? directoryOf(place?.file.path ?? '');

/** Whether the paths at hand are all that a problem rests on. */
export function isSettled(found: Found, { snapshot }: Project): boolean {
  return (isAboutOnePath(found.rule) && !found.isSuggestion) || isWhole(snapshot, directoryAt(found));
}

/** A file that is no attribute file, such as one with a wrong name, can be new without any rule having changed. */
const showsHarm = ({ place, severity, paths = [] }: Found): boolean =>
  place?.file.directory === undefined || (severity !== 'info' && paths.length > 0);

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
  if (isWhole(project.snapshot, '')) return [];
  const needed = new Set<ByteString>();
  const unsettled = (judged: Judged): Judged => ({
    ...judged,
    found: judged.found.filter((found) => showsHarm(found) && !isSettled(found, project)),
  });
  const lostNames = new Set<ByteString>();
  const isDeleted = (at: number): boolean => project.positionOf(before.paths.at(at)) === undefined;
  for (const at of await before.positionsWhere(isDeleted)) {
    if (project.pacer.due()) await project.pacer.rest();
    const names = lowerAscii(before.paths.at(at)).split('/');
    project.pacer.budget.spend(STEPS.item * names.length);
    for (const name of names) lostNames.add(name);
  }
  const hasDeletions = lostNames.size > 0;
  // A settled problem too may have had another form in the baseline, which only the whole directory shows.
  if (hasDeletions || now.found.some((found) => showsHarm(found) || isSettled(found, project))) {
    const [a, b] = [unsettled(now), unsettled(await judgeBefore())];
    for (const found of [...subtract(a, b), ...subtract(b, a)]) needed.add(directoryAt(found));
  }
  for (const file of hasDeletions ? before.files : []) {
    if (isWhole(project.snapshot, file.directory)) continue;
    if (soundLines(file).some((line) => line.kind === 'rule' && mayMissNow(line, file, before, project, lostNames)))
      needed.add(file.directory);
  }
  for (const file of project.files) {
    if (file.directory === '' || !isWhole(project.snapshot, file.directory)) continue;
    const scene = sceneOf(project, file);
    if ((await outOfReachSuggestions(soundLines(file), scene)).length > 0) needed.add('');
  }
  return [...needed];
}
