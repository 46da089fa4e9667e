import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoriesAbove } from '../../base/paths.js';
import { spellPattern, withoutCr } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { EXPORT_IGNORE } from '../../diagnose/vocabulary.js';
import { escapeGlob, hasWildcard } from '../../pattern/glob.js';
import { type Cure, guess } from '../cure.js';
import type { Written } from '../gather/project.js';
import { whereIs } from '../judge/blame.js';
import { remove, replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

/** What becomes of the paths and directories that one rule takes back into the archive. */
interface Fate {
  readonly place: Written;
  readonly lost: ByteString[];
  message: string;
  /** The first directory that hides a lost path, and the rule that leaves it out. */
  hidden?: { readonly directory: ByteString; readonly by: Written | undefined };
  worksSomewhere: boolean;
  /** Whether it beats, for a lost path, the very rule that leaves out a directory above. Then it was meant for that path. */
  isMeantForLost: boolean;
}

const MOST_OPENED = 50;
const BY_HAND = 'Give that directory `-export-ignore` too, and leave out its other contents one by one.';

/** Lets `git archive` into each directory on the way to a lost path, and leaves out all else that is there. */
function cureFor({ place, lost, hidden }: Fate): Cure {
  const { directory, by } = hidden ?? {};
  if (!by || !directory) return guess(BY_HAND);
  const inside = lost.filter((path) => path.startsWith(directory));
  const way = new Set(inside.flatMap((path) => [...directoriesAbove(path.replace(/\/$/, ''))]));
  const opened = [...way].filter((each) => each.startsWith(directory)).sort();
  if (opened.length > MOST_OPENED) return guess(BY_HAND);
  const { file, line } = by;
  const pattern = (path: ByteString): ByteString =>
    `/${escapeGlob(path.slice(file.directory.length).replace(/\/$/, ''))}`;
  const isOnlyForIt = line.words.length === 1 && !hasWildcard(line.head) && line.pattern.anchored;
  const lines = opened.flatMap((each) => [
    ...(each === directory && isOnlyForIt ? [] : [`${spellPattern(pattern(each))} -${EXPORT_IGNORE}`]),
    ...(inside.includes(each) ? [] : [`${spellPattern(`${pattern(each)}/*`)} ${EXPORT_IGNORE}`]),
  ]);
  const exception = place.file.path === file.path && place.line.number < line.number && place;
  return guess(
    exception && remove(exception),
    replace(by, [
      ...(isOnlyForIt ? [] : [withoutCr(line)]),
      ...lines,
      ...(exception ? [withoutCr(exception.line)] : []),
    ]),
  );
}

export const unreachableExport = defineRule({
  id: 'unreachable-export',
  harm: 'possible',
  summary: '`-export-ignore` below a directory that is itself left out',
  explanation:
    '`git archive` does not look inside a directory with `export-ignore`, so an exception for a file in it has no ' +
    'effect.',
  example: {
    given: 'w docs/manual.md x',
    wrong: { attributes: '/docs export-ignore\n/docs/manual.md -export-ignore' },
    right: { attributes: '/docs/* export-ignore\n/docs/manual.md -export-ignore' },
  },
  about: 'reach',
  reads: {},
  check({ project }) {
    const fates = new Map<string, Fate>();
    for (const group of project.groups) {
      const mention = group.outcome.decided.get(EXPORT_IGNORE);
      const place = mention?.word.value ? undefined : project.placeOf(group, mention);
      if (!place || group.positions.length + group.directories.length === 0) continue;
      const fate = getOrCreate(
        fates,
        `${place.file.path}:${place.line.number}`,
        (): Fate => ({ place, lost: [], message: '', worksSomewhere: false, isMeantForLost: false }),
      );
      fate.worksSomewhere ||= !group.isBelowExportIgnore;
      const matched = new Set<Line | undefined>(group.outcome.matched.map(({ line }) => line));
      for (const path of group.isBelowExportIgnore
        ? [...group.directories, ...group.positions.map((at) => project.paths.at(at))]
        : []) {
        const directory = [...directoriesAbove(path)].find((each) => project.leftOut.has(each)) ?? '';
        const leftOut = project.leftOut.get(directory) ?? group;
        const blocker = leftOut.outcome.decided.get(EXPORT_IGNORE);
        fate.lost.push(path);
        fate.isMeantForLost ||= matched.has(blocker?.rule.line);
        fate.message ||= `\`git archive\` never gets here: it leaves out the whole of ${code(directory)}, as ${whereIs(project, leftOut, blocker)} says.`;
        fate.hidden ??= { directory, by: project.placeOf(leftOut, blocker) };
      }
    }
    return [...fates.values()]
      .filter(({ lost, worksSomewhere, isMeantForLost }) => lost.length > 0 && (!worksSomewhere || isMeantForLost))
      .map((fate) => ({ place: fate.place, message: fate.message, paths: fate.lost, cure: cureFor(fate) }));
  },
});
