import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoriesAbove } from '../../base/paths.js';
import { code } from '../../diagnose/suggestion.js';
import { EXPORT_IGNORE } from '../../diagnose/vocabulary.js';
import { whereIs } from '../judge/blame.js';
import { defineRule, type Place } from '../judge/rule.js';

/** What becomes of the paths and directories that one rule takes back into the archive. */
interface Fate {
  readonly place: Place;
  readonly lost: ByteString[];
  message: string;
  worksSomewhere: boolean;
  /** Whether it beats, for a lost path, the very rule that leaves out a directory above. Then it was meant for that path. */
  isMeantForLost: boolean;
}

export const unreachableExport = defineRule({
  id: 'unreachable-export',
  harm: 'possible',
  summary: '`-export-ignore` below a directory that is itself left out',
  explanation: '`git archive` does not look into a directory that it leaves out.',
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
        fate.message ||= `\`git archive\` never gets here: it leaves out the whole of ${code(directory)}, as ${whereIs(project, leftOut, blocker)} says. Give that directory \`-export-ignore\` too, and leave out its other contents one by one.`;
      }
    }
    return [...fates.values()]
      .filter(({ lost, worksSomewhere, isMeantForLost }) => lost.length > 0 && (!worksSomewhere || isMeantForLost))
      .map(({ place, message, lost }) => ({ place, message, paths: lost }));
  },
});
