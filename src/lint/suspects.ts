import { decideAlone, type Outcome, valueIn } from '../attributes/decide.js';
import type { ParsedLine, Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { nameOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import { mendLine } from '../inspect/broken-lines.js';
import {
  code,
  directoryReadings,
  impossibleReadings,
  type Reading,
  rulesOf,
  shellGlobReadings,
  spaceReadings,
} from '../inspect/readings.js';
import type { NearMissKind } from '../inspect/results.js';
import { hasWildcard } from '../pattern/glob.js';
import { type PathPattern, parsePathPattern } from '../pattern/path-pattern.js';
import type { LintFile } from './files.js';
import type { Project } from './project.js';
import type { Problem } from './rule.js';
import { isForFiles, KNOWN_ATTRIBUTES } from './vocabulary.js';

/** A line that does not do what it was meant to. A line has at most one such fault: the one to mend first. */
export interface Suspect {
  readonly file: LintFile;
  readonly line: ParsedLine;
  readonly reading: Reading;
  /** The tracked paths that it was meant for. */
  readonly paths: readonly ByteString[];
}

export type Suspects = ReadonlyMap<LintFile, ReadonlyMap<ParsedLine, Suspect>>;

const MOST_LINES_QUOTED = 4;

function possibleDirectoryReadings(rule: Rule, project: Project): Reading[] {
  // `*.d` with a directory `conf.d` is an extension that the repository does not use.
  if (!rule.pattern.directoryOnly && hasWildcard(nameOf(rule.head))) return [];
  const said = decideAlone(rule, project.macros);
  project.meter(said.decided.size);
  return [...said.decided.keys()].some(isForFiles) ? directoryReadings(rule) : [];
}

function possibleReadings(file: LintFile, line: ParsedLine, project: Project, hasSpacedPaths: boolean): Reading[] {
  const mended = mendLine(line);
  const isUnused = line.kind !== 'rule' || project.groupsOf(file, line).length === 0;
  const first = line.words.at(0)?.name ?? '';
  const mayBeSpaced =
    hasSpacedPaths && line.kind !== 'macro' && !KNOWN_ATTRIBUTES.has(first) && !project.macros.has(first);
  const spaced = mayBeSpaced ? spaceReadings(line) : [];
  if (mended || line.kind !== 'rule') return mended ? [...spaced, mended] : [];
  // `app/[id]/*` can match `app/i/x` by chance, and still miss what it was meant for.
  const impossible = impossibleReadings(line).filter(
    ({ isCertain }) => isUnused || (!isCertain && line.head.includes('[')),
  );
  return [
    ...spaced,
    ...(isUnused ? shellGlobReadings(line) : []),
    ...impossible,
    ...(isUnused ? possibleDirectoryReadings(line, project) : []),
  ];
}

const agrees = (said: Outcome, actual: Outcome): boolean =>
  [...said.decided.keys()].every((name) => !isForFiles(name) || valueIn(said, name) === valueIn(actual, name));

/** Chooses among a line's readings by the tracked paths, given as positions, that each would match. */
function choose(
  file: LintFile,
  line: ParsedLine,
  tried: readonly [Reading, number[]][],
  project: Project,
): Suspect | undefined {
  const [first] = tried.filter(([reading, hits]) => reading.isCertain || hits.length > 0);
  if (!first) return undefined;
  // Of two readings of one kind the second is wider. It wins only if it reaches more, and then there is a choice to make.
  const wider = tried.findLast(([{ kind }, hits]) => kind === first[0].kind && hits.length > first[1].length);
  const [reading, hits] = wider ?? first;
  const isAmbiguous =
    reading.kind === 'unquoted-space' &&
    tried.filter(([{ kind }, each]) => kind === reading.kind && each.length > 0).length > 1;
  if (reading.kind === 'directory' && line.kind === 'rule' && hits.length > 0) {
    const said = decideAlone(line, project.macros);
    if (hits.every((at) => agrees(said, project.groupOfEntry[at].outcome))) return undefined;
  }
  const paths = hits.map((at) => project.entries[at].path);
  return { file, line, paths, reading: isAmbiguous ? { ...reading, isExact: false } : reading };
}

/** The rules with a final slash that match a submodule, which git does take for a directory. */
async function rulesForSubmodules(project: Project): Promise<Set<ParsedLine>> {
  const rules = new Set<ParsedLine>();
  for (const { path, mode } of project.entries) {
    if (mode === MODE.submodule)
      for (const { line } of (await project.resolvePath(`${path}/`)).outcome.matched) rules.add(line);
  }
  return rules;
}

async function suspectsIn(
  file: LintFile,
  project: Project,
  hasSpacedPaths: boolean,
  sound: ReadonlySet<ParsedLine>,
): Promise<Map<ParsedLine, Suspect>> {
  const candidates: { line: ParsedLine; readings: { reading: Reading; patterns: PathPattern[] }[] }[] = [];
  for (const line of file.lines) {
    if (project.pacer.due()) await project.pacer.rest();
    const readings =
      sound.has(line) && line.head.endsWith('/') ? [] : possibleReadings(file, line, project, hasSpacedPaths);
    for (const { lines } of readings) project.meter(lines.reduce((sum, text) => sum + text.length, 0));
    if (readings.length > 0)
      candidates.push({
        line,
        readings: readings.map((reading) => ({ reading, patterns: patternsOf(reading, line) })),
      });
  }
  const patterns = candidates.flatMap(({ readings }) => readings.flatMap((each) => each.patterns));
  const found = (await project.matching(file.directory, patterns)).values();
  const suspects = new Map<ParsedLine, Suspect>();
  for (const { line, readings } of candidates) {
    const tried = readings.map(({ reading, patterns }): [Reading, number[]] => [
      reading,
      [...new Set(patterns.flatMap(() => found.next().value ?? []))],
    ]);
    const suspect = choose(file, line, tried, project);
    if (suspect) suspects.set(line, suspect);
  }
  return suspects;
}

function patternsOf(reading: Reading, line: ParsedLine): PathPattern[] {
  const mended = rulesOf(reading).map(({ pattern }) => pattern);
  // A dropped line that we cannot mend still shows what it was meant for.
  const isUnmended = mended.length === 0 && reading.kind === 'dropped-line' && line.kind === 'dropped';
  return isUnmended && !line.head.startsWith('[attr]') ? [parsePathPattern(line.head)] : mended;
}

/** Tries the other readings of every line against the tracked paths, in one pass over the paths for each file. */
export async function findSuspects(project: Project): Promise<Suspects> {
  const hasSpacedPaths = project.entries.some(({ path }) => path.includes(' '));
  const sound = await rulesForSubmodules(project);
  const suspects = new Map<LintFile, Map<ParsedLine, Suspect>>();
  for (const file of project.files) suspects.set(file, await suspectsIn(file, project, hasSpacedPaths, sound));
  return suspects;
}

export function adviceFor(lines: readonly ByteString[]): string {
  if (lines.length === 0) return '';
  const quoted = lines.slice(0, MOST_LINES_QUOTED).map((text) => code(text.trim().replace(/[ \t]{2,}|\t/g, ' ')));
  return ` Write ${quoted.join(', then ')}${lines.length > MOST_LINES_QUOTED ? ', and so on' : ''}.`;
}

/** The suspects of one kind as problems. Dropped lines can be narrowed by git's reason. */
export function* problemsOfKind(
  suspects: Suspects,
  kind: NearMissKind,
  accepts: (line: ParsedLine) => boolean = () => true,
): Generator<Problem> {
  for (const ofFile of suspects.values()) {
    for (const { file, line, reading, paths } of ofFile.values()) {
      if (reading.kind !== kind || !accepts(line)) continue;
      yield {
        place: {
          file,
          line,
          span: line.kind === 'dropped' && kind === 'dropped-line' ? line.culpritSpan : line.headSpan,
        },
        message: reading.reason + adviceFor(reading.lines),
        paths,
        fix: reading.isExact ? { line: line.number, lines: reading.lines } : undefined,
      };
    }
  }
}
