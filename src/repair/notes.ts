// What only the user can do after a repair.

import { type ByteString, decodeText } from '../base/bytes.js';
import { Pacer } from '../base/pacer.js';
import { counted, withCommas } from '../base/prose.js';
import { printable } from '../base/quoting.js';
import { filterOf, kindStoredBy } from '../effects/filters.js';
import { History } from '../git/revisions/history.js';
import { isRuledLocally } from './additions.js';
import { soundCopy } from './draft.js';
import type { Planner } from './plan.js';
import { damagedPaths, type Recovery } from './recover.js';

const LONGEST_LIST = 160;

/** As many as fit into a line or two, and a count of the rest. */
export function names(paths: readonly string[]): string {
  let length = 0;
  const listed = paths.filter((path, i) => {
    length += path.length + 2;
    return i === 0 || length <= LONGEST_LIST;
  });
  const rest = paths.length - listed.length;
  return listed.map(printable).join(', ') + (rest > 0 ? ` and ${withCommas(rest)} more` : '');
}

const named = (paths: readonly ByteString[]): string => names(paths.map(decodeText));

function addedAs({ state: { added, run } }: Planner, kind: ReturnType<typeof kindStoredBy>): ByteString[] {
  const { project } = run;
  return [...added.keys()].filter(
    (path) => kindStoredBy(filterOf(project.groupAt[project.positionOf(path) as number].outcome)) === kind,
  );
}

function aboutHistory(planner: Planner): (string | false)[] {
  const [lfs, secrets] = [addedAs(planner, 'lfs-pointer'), addedAs(planner, 'ciphertext')];
  const hasRewrittenLines = addedAs(planner, undefined).some((path) => {
    const [now, old] = [planner.state.run, planner.first].map(({ project, contents }) =>
      contents.factsAt(project.positionOf(path) ?? -1),
    );
    return old?.hasCrlf && !old.isBinary && now?.hasCrlf === false;
  });
  return [
    hasRewrittenLines &&
      'This changes line ends. List the commit in `.git-blame-ignore-revs`, so that `git blame` looks past it.',
    lfs.length > 0 &&
      `Any earlier commit of ${counted(lfs.length, 'file')} stays outside Git LFS. \`git lfs migrate import\` can move that too, but rewrites history.`,
    secrets.length > 0 &&
      `What was committed stays in history, in the clear: ${named(secrets)}. Change ${secrets.length > 1 ? 'those secrets' : 'that secret'}.`,
  ];
}

function aboutRules({ state, workTree }: Planner): (string | false)[] {
  const { project } = state.run;
  const unstaged = workTree.project.files
    .filter(({ outsideName, file }) => outsideName === undefined && file?.options.medium === 'disk')
    .flatMap(({ path }) => (state.added.size > 0 && workTree.isUnstaged(path) ? path : []));
  return [
    project.paths.length === 0 && 'No file is tracked yet. Run `git add` first, so that the rules can fit the files.',
    unstaged.length > 0 && `The rules in ${named(unstaged)} count, but are not staged. Commit them with these files.`,
    project.groups.some((group) => group.positions.length > 0 && isRuledLocally(group, project)) &&
      'The rules in `info/attributes` count only in this clone, and may hide a fault that other clones have.',
  ];
}

export function notesOf(planner: Planner, { gaveUp, recoverable }: Recovery): string[] {
  const inHistory = new Set(recoverable.map(({ path }) => path));
  const damaged = damagedPaths(planner.state.run).filter(
    (path) => !inHistory.has(path) && !planner.skipped.has(path) && !soundCopy(path, planner.workTree),
  );
  const { isShallow } = new History(planner.workTree.repository, new Pacer());
  const cure = isShallow ? '`git fetch --unshallow` may bring one; else add' : 'Add';
  return [
    ...aboutRules(planner),
    ...aboutHistory(planner),
    gaveUp
      ? 'History is too long to search for sound versions of damaged files. Name a few paths to narrow it.'
      : damaged.length > 0 &&
        `For ${counted(damaged.length, 'damaged file')}, history has no sound version of what is stored today. ${cure} an original of each: ${named(damaged)}.`,
  ].flatMap((note) => note || []);
}
