// The line ends that the `.editorconfig` files ask for. Their globs run on our own matcher, which takes linear time.
import type { ByteString } from '../../base/bytes.js';
import { directoryOf } from '../../base/paths.js';
import { expand } from '../../diagnose/shell-globs.js';
import type { Eol } from '../../effects/settings.js';
import { type PathPattern, parsePathPattern } from '../../pattern/path-pattern.js';
import type { Evidence, WithBlobs } from '../judge/rule.js';

export interface Demand {
  readonly eol: Eol;
  /** Where the `.editorconfig` is. */
  readonly directory: ByteString;
  /** Whether its section is for every file. */
  readonly isForAll: boolean;
}

const MOST_DOUBLE_STARS = 3;

/** Here `**` crosses slashes wherever it stands, and for git only between them. */
function spellDoubleStars(glob: ByteString, left = MOST_DOUBLE_STARS): ByteString[] {
  const inner = /(?<=[^/*])\*\*+|\*\*+(?=[^/*])/;
  if (left === 0 || !inner.test(glob)) return [glob];
  return ['*', '*/**/*'].flatMap((each) => spellDoubleStars(glob.replace(inner, each), left - 1));
}

const patternsOf = (glob: ByteString): PathPattern[] =>
  (expand(glob) ?? [])
    .map((each) => (glob.includes('/') ? each.replace(/^\/?/, '/') : `**/${each}`))
    .flatMap((each) => spellDoubleStars(each))
    .map(parsePathPattern);

/** A property in any letter case, in lower case. */
const propertyOf = (properties: Readonly<Record<string, ByteString>>, name: string): ByteString | undefined =>
  Object.entries(properties)
    .findLast(([key]) => key.toLowerCase() === name)?.[1]
    .toLowerCase();

/** By position. */
export async function readDemands({ project, contents }: Evidence & WithBlobs): Promise<(Demand | undefined)[]> {
  const { paths } = project;
  const demands: (Demand | undefined)[] = [];
  const files = await project.positionsWhere((at) => paths.nameAt(at) === '.editorconfig');
  // The deeper file has the last word.
  for (const file of files.sort((a, b) => paths.at(a).length - paths.at(b).length)) {
    const text = contents.consult(file) ?? '';
    if (demands.length === 0 && !/end_of_line/i.test(text)) continue;
    if (demands.length === 0) demands.length = paths.length;
    const directory = directoryOf(paths.at(file));
    const [preamble, ...all] = await (await import('../../system/editorconfig.js')).parseEditorConfig(text);
    if (preamble && propertyOf(preamble[1], 'root') === 'true')
      for (const at of project.positionsBelow(directory)) demands[at] = undefined;
    await project.each(all, async ([glob, properties]) => {
      const eol = propertyOf(properties, 'end_of_line');
      if (!glob || eol === undefined) return;
      const isEverything = /^\*+$/.test(glob);
      const isForAll = isEverything || glob === '*.*';
      const demand: Demand | undefined = eol === 'lf' || eol === 'crlf' ? { eol, directory, isForAll } : undefined;
      const matched = isEverything
        ? project.positionsBelow(directory)
        : (await project.pathSet.from(directory).matchingAny([patternsOf(glob)]))[0];
      for (const at of matched) demands[at] = demand;
    });
  }
  return demands;
}
