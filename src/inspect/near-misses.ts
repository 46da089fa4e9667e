import type { Layer } from '../attributes/layer.js';
import { type ParsedLine, parseLine } from '../attributes/parse.js';
import { wholeFileWarnings } from '../attributes/warnings.js';
import { STEPS } from '../base/budget.js';
import { type ByteString, decodeText, lowerAscii } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { nameOf } from '../base/paths.js';
import { show } from '../base/quoting.js';
import { fixLine } from '../diagnose/broken-lines.js';
import { diagnose, type Scene } from '../diagnose/diagnose.js';
import type { Macros, Resolution } from '../diagnose/impact.js';
import { misspellingsIn } from '../diagnose/misspellings.js';
import { describeMove, outOfReachSuggestions, suggestionsOutside, tryOutside } from '../diagnose/out-of-reach.js';
import { PathSet } from '../diagnose/path-set.js';
import { withText } from '../diagnose/rewrite.js';
import type { Suggestion } from '../diagnose/suggestion.js';
import { ruleLine } from './decisions.js';
import type { Surroundings } from './explainer.js';
import type { NearMiss } from './results.js';

/** The path that is being explained, and what the rules give it. */
export interface Subject extends Resolution {
  readonly path: ByteString;
  /** The attributes of interest, or `undefined` for all. */
  readonly names: readonly string[] | undefined;
  readonly macros: Macros;
  readonly ignoreCase: boolean;
  readonly pacer: Pacer;
}

/** A file this long was written by a program, and lists paths. Only those that resemble the subject's are tried. */
const LONG_FILE_LINES = 2000;
const MOST_NEAR_MISSES_IN_FILE = 100;
/** A word is compared with every known attribute name. */
const SPELLING_STEPS = 3 * STEPS.record;

function sceneOf(layer: Layer, directory: ByteString, subject: Subject): Scene {
  const { path, macros, names, pacer, ignoreCase } = subject;
  const paths = new PathSet([path], directory, { pacer, ignoreCase });
  return { layer, paths, macros, names, resolutionAt: () => subject, isThorough: true };
}

/** A line that does match, with a word that nothing acts on. */
function misspelt(
  line: ParsedLine,
  { names, macros, pacer }: Subject,
): Pick<Suggestion, 'kind' | 'reason' | 'lines'> | undefined {
  pacer.budget.spend(SPELLING_STEPS * line.words.length);
  const faults = misspellingsIn(line, (name) => macros.has(name));
  const text = faults.reduceRight((rest, { word, fixed }) => withText({ ...line, text: rest }, word, fixed), line.text);
  if (faults.length === 0) return undefined;
  const isWanted = parseLine(text, 1, false)?.words.some(({ name }) => names?.includes(name) ?? true);
  return isWanted ? { kind: 'misspelt', reason: faults[0].reason, lines: [text] } : undefined;
}

/** A macro that a subdirectory may not define is missed by the paths that a rule sets it for. */
const unusableMacro = (line: ParsedLine, { outcome }: Subject): Suggestion | undefined =>
  line.kind === 'dropped' && line.reason === 'nested-macro' && outcome.decided.has(line.head.slice('[attr]'.length))
    ? fixLine(line)
    : undefined;

function linesToTry({ file }: Layer, path: ByteString): readonly ParsedLine[] {
  const lines = file?.lines ?? [];
  if (lines.length < LONG_FILE_LINES) return lines;
  const lowered = lowerAscii(path);
  return lines.filter(({ head }) => !/^[\w./-]+$/.test(head) || lowered.includes(lowerAscii(nameOf(head))));
}

/** The lines of one of the path's own files that seem meant for it, and would change its attributes if they applied. */
async function nearMissesIn(layer: Layer, subject: Subject): Promise<NearMiss[]> {
  const { path, outcome, pacer } = subject;
  await layer.file?.materialise(pacer);
  const misses = wholeFileWarnings(layer).map(
    ({ message }): NearMiss => ({
      kind: 'unread-file',
      rule: ruleLine(layer, { number: 1, text: '' }),
      reason: show(message),
      suggestion: [],
    }),
  );
  const lines = linesToTry(layer, path);
  const diagnoses = await diagnose(lines, sceneOf(layer, layer.directory, subject));
  const matched = new Set<ParsedLine>(outcome.matched.map(({ line }) => line));
  const missOf = (line: ParsedLine): ReturnType<typeof misspelt> => {
    const diagnosis = diagnoses.get(line);
    if (diagnosis?.missed.length) return diagnosis;
    return matched.has(line) ? misspelt(line, subject) : unusableMacro(line, subject);
  };
  for (const line of lines) {
    if (misses.length >= MOST_NEAR_MISSES_IN_FILE) break;
    if (pacer.due()) await pacer.rest();
    const miss = missOf(line);
    if (!miss) continue;
    const { kind, reason } = miss;
    misses.push({ kind, rule: ruleLine(layer, line), reason, suggestion: miss.lines.map(decodeText) });
  }
  return misses;
}

/** The near misses of a file in another directory. `inside` lists the paths there, if they are not too many. */
async function nearMissesOutside(
  layer: Layer,
  subject: Subject,
  inside: () => ByteString[] | undefined,
): Promise<NearMiss[]> {
  const scene = sceneOf(layer, '', subject);
  await layer.file?.materialise(subject.pacer);
  const rules = layer.file?.rules ?? [];
  // Trying the one path first is cheaper than listing a directory.
  const paths =
    (await tryOutside(suggestionsOutside(rules, layer.directory, true, scene.paths), scene)).size > 0 && inside();
  if (!paths) return [];
  const found = await tryOutside(
    await outOfReachSuggestions(rules, scene, new PathSet(paths, layer.directory, subject)),
    scene,
  );
  return Array.from(found, ([line, diagnosis]) => ({
    kind: diagnosis.kind,
    rule: ruleLine(layer, line),
    reason: describeMove(diagnosis),
    suggestion: [],
  }));
}

/** The near misses in the path's own files and, where there is a repository, in those of other directories. */
export async function findNearMisses(subject: Subject, surroundings: Surroundings | undefined): Promise<NearMiss[]> {
  const misses: NearMiss[][] = [];
  for (const layer of subject.layers) misses.push(await nearMissesIn(layer, subject));
  for (const layer of (await surroundings?.otherLayers(subject.path)) ?? [])
    misses.push(await nearMissesOutside(layer, subject, () => surroundings?.pathsBelow(layer.directory)));
  return misses.flat();
}
