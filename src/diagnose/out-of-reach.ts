// Rules that describe files outside the directory of their attribute file, which they cannot reach.
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { ParsedLine, Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { directoriesAbove, normalisePath } from '../base/paths.js';
import { escapeGlob } from '../pattern/glob.js';
import { type Diagnosis, reachOf, type Scene, trySuggestions } from './diagnose.js';
import type { PathSet } from './path-set.js';
import { CLIMBS } from './pattern-suggestions.js';
import { anchorOf } from './place-suggestions.js';
import { code, quoteLines, repatterned, type Suggestion } from './suggestion.js';
import { COMMON_NAME, FOREIGN_DIRECTORY } from './vocabulary.js';

/** Where people put files that are meant for the whole repository. */
const SETTINGS_DIRECTORY = /^\.(?:github|gitlab|config)\/$/;
const MOST_LEVELS_UP = 4;

const isCatchAll = ({ head }: Rule): boolean => /^\/?\*+$/.test(head);

/** The rule as it would stand in the top file, if it were written for each of the directories above its own. */
function suggestionsFromAbove(rule: Rule, directory: ByteString, isStrayFile: boolean, paths: PathSet): Suggestion[] {
  const reason = `A rule applies only below the directory of its file, so ${code(rule.head)} cannot reach files outside ${code(directory)}.`;
  const fromTop = (pattern: ByteString, confidence: Suggestion['confidence']): Suggestion =>
    repatterned(rule, [pattern], { kind: 'out-of-reach', reason, confidence });
  if (CLIMBS.test(rule.head)) {
    const pattern = normalisePath(escapeGlob(directory) + rule.head);
    return pattern ? [fromTop(`/${pattern}`, 'proven')] : [];
  }
  if (FOREIGN_DIRECTORY.test(directory)) return [];
  const above = ['', ...directoriesAbove(directory)].slice(-MOST_LEVELS_UP).reverse();
  if (!rule.pattern.anchored) {
    const isMeantForAll = SETTINGS_DIRECTORY.test(directory) && isStrayFile;
    if (!isStrayFile || (isCatchAll(rule) && !isMeantForAll)) return [];
    return [fromTop(above[0] ? `/${escapeGlob(above[0])}**/${rule.head}` : rule.head, 'guess')];
  }
  // The packages of one repository often share a file, whose names the top has too.
  const { anchor, rest } = anchorOf(rule);
  const isBoilerplate = !anchor.includes('/') && (rest === '' || COMMON_NAME.test(anchor));
  if (anchor === '' || (isBoilerplate && !isStrayFile) || paths.has(directory + anchor)) return [];
  const holder = above.find((each) => paths.has(each + anchor));
  return holder === undefined ? [] : [fromTop(`/${escapeGlob(holder)}${rule.head.replace(/^\//, '')}`, 'guess')];
}

export type Candidate = readonly [Rule, Suggestion];

/** `paths` start from the top. With `isStrayFile`, no rule of the file has any use where it is. */
export const suggestionsOutside = (
  rules: readonly Rule[],
  directory: ByteString,
  isStrayFile: boolean,
  paths: PathSet,
): Candidate[] =>
  rules.flatMap((rule) =>
    suggestionsFromAbove(rule, directory, isStrayFile, paths).map((suggestion) => [rule, suggestion] as const),
  );

/** The suggestions worth trying outside, given the paths below the file, which `inside` has. */
export async function outOfReachSuggestions(
  lines: readonly ParsedLine[],
  { layer: { directory }, paths, isUsed }: Scene,
  inside: PathSet = paths,
): Promise<Candidate[]> {
  if (directory === '') return [];
  const rules = lines.filter((line) => line.kind === 'rule');
  const open = rules.filter((rule) => !isUsed?.(rule));
  const hits = await inside.matchingAny(open.map(reachOf));
  const unused = new Set(open.filter((_, i) => hits[i].length === 0));
  const isStrayFile = rules.every(
    (rule) => unused.has(rule) || (isCatchAll(rule) && SETTINGS_DIRECTORY.test(directory)),
  );
  return suggestionsOutside(isStrayFile ? rules : [...unused], directory, isStrayFile, paths.from(''));
}

/** The candidates that would change a path outside the file's directory. A diagnosis has the lines to write in the top file. */
export async function tryOutside(candidates: readonly Candidate[], scene: Scene): Promise<Map<Rule, Diagnosis>> {
  const paths = scene.paths.from('');
  const isOutside = (at: number): boolean => !paths.pathAt(at).startsWith(scene.layer.directory);
  return new Map(
    (await trySuggestions(candidates, { ...scene, paths }))
      .map((tried, i) => [candidates[i][0], { ...tried, missed: tried.missed.filter(isOutside) }] as const)
      .filter(([, { missed }]) => missed.length > 0),
  );
}

export const describeMove = ({ reason, lines }: Suggestion): string =>
  `${reason} Delete this line, and add ${quoteLines(lines)} to the top \`${ATTRIBUTE_FILE}\`.`;
