import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoriesAbove, directoryOf } from '../../base/paths.js';
import { code } from '../../inspect/readings.js';
import { isLeftOutOfArchive } from '../../inspect/select.js';
import { whereIs } from '../blame.js';
import type { Project, Resolution } from '../project.js';
import type { LintRule, Place } from '../rule.js';

const NAME = 'export-ignore';

/** What becomes of the paths and directories that one rule takes back into the archive. */
interface Fate {
  readonly place: Place;
  readonly lost: ByteString[];
  message: string;
  worksSomewhere: boolean;
  /** Whether it beats, for a lost path, the very rule that leaves out a directory above. Then it was meant for that path. */
  isMeantForLost: boolean;
}

/** Each path with its resolution, and before it the directories that it opens. */
async function* walk(project: Project): AsyncGenerator<[ByteString, Resolution]> {
  let current = '';
  for (const [at, { path }] of project.entries.entries()) {
    if (project.pacer.due()) await project.pacer.rest();
    for (const directory of directoriesAbove(path))
      if (!current.startsWith(directory)) yield [directory, await project.resolvePath(directory)];
    current = directoryOf(path);
    yield [path, project.groupOfEntry[at]];
  }
}

const takesBack = ({ words }: Line): boolean => words.some(({ name, value }) => name === NAME && !value);

export const unreachableExport: LintRule = {
  id: 'unreachable-export',
  severity: 'warning',
  summary: '`-export-ignore` below a directory that is itself left out',
  about: 'paths',
  async check({ project }) {
    if (![...project.lines()].some(({ line }) => takesBack(line))) return [];
    const fates = new Map<string, Fate>();
    let leftOut: { directory: ByteString; resolution: Resolution } | undefined;
    for await (const [path, resolution] of walk(project)) {
      if (leftOut && !path.startsWith(leftOut.directory)) leftOut = undefined;
      if (!leftOut && path.endsWith('/') && isLeftOutOfArchive(resolution.outcome))
        leftOut = { directory: path, resolution };
      const mention = resolution.outcome.decided.get(NAME);
      const place = mention?.word.value ? undefined : project.placeOf(resolution, mention);
      if (!place) continue;
      const fate = getOrCreate(
        fates,
        `${place.file.path}:${place.line.number}`,
        (): Fate => ({ place, lost: [], message: '', worksSomewhere: false, isMeantForLost: false }),
      );
      fate.worksSomewhere ||= !leftOut;
      if (!leftOut) continue;
      const blocker = leftOut.resolution.outcome.decided.get(NAME);
      fate.lost.push(path);
      fate.isMeantForLost ||= resolution.outcome.matched.some(({ line }) => line === blocker?.rule.line);
      fate.message ||= `\`git archive\` never gets here: it leaves out the whole of ${code(leftOut.directory)}, as ${whereIs(project, leftOut.resolution, blocker)} says. Give that directory \`-export-ignore\` too, and leave out its other contents one by one.`;
    }
    return [...fates.values()]
      .filter(({ lost, worksSomewhere, isMeantForLost }) => lost.length > 0 && (!worksSomewhere || isMeantForLost))
      .map(({ place, message, lost }) => ({ place, message, paths: lost }));
  },
};
