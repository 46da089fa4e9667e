import { fileComplaintsOf } from '../attributes/complaints.js';
import type { Layer } from '../attributes/layer.js';
import { type ParsedLine, parseLine } from '../attributes/parse.js';
import { type ByteString, decodeText, lowerAscii } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { nameOf } from '../base/paths.js';
import { show } from '../base/quoting.js';
import { mendLine } from '../diagnose/broken-lines.js';
import { diagnose, type Scene } from '../diagnose/diagnose.js';
import type { Macros, Resolution } from '../diagnose/impact.js';
import { misspellingsIn } from '../diagnose/misspellings.js';
import { describeMove, outOfReachReadings, readingsOutside, tryOutside } from '../diagnose/out-of-reach.js';
import { PathSet } from '../diagnose/path-set.js';
import type { Reading } from '../diagnose/reading.js';
import { withText } from '../diagnose/rewrite.js';
import { ruleLine } from './decisions.js';
import type { NearMiss } from './results.js';

export interface Subject extends Resolution {
  readonly path: ByteString;
  /** The attributes of interest; nothing for all. */
  readonly names: readonly string[] | undefined;
  readonly macros: Macros;
  readonly ignoreCase: boolean;
  readonly pacer: Pacer;
}

/** From this many lines on, a file is a program's list of paths, of which only those with a like name are tried. */
const LONG_FILE_LINES = 2000;
const MOST_NEAR_MISSES = 100;

function sceneOf(layer: Layer, directory: ByteString, subject: Subject): Scene {
  const { path, macros, names, pacer, ignoreCase } = subject;
  const paths = new PathSet([path], directory, { pacer, ignoreCase });
  return { layer, paths, macros, names, resolutionAt: () => subject, isThorough: true };
}

function linesToTry({ file }: Layer, path: ByteString): readonly ParsedLine[] {
  const lines = file?.lines ?? [];
  if (lines.length < LONG_FILE_LINES) return lines;
  const lowered = lowerAscii(path);
  return lines.filter(({ head }) => !/^[\w./-]+$/.test(head) || lowered.includes(lowerAscii(nameOf(head))));
}

/** A line that does match, with a word that nothing acts on. */
function misspelt(
  line: ParsedLine,
  { outcome, names, macros }: Subject,
): Pick<Reading, 'kind' | 'reason' | 'lines'> | undefined {
  if (!outcome.matched.some((rule) => rule.line === line)) return undefined;
  const faults = misspellingsIn(line, (name) => macros.has(name));
  const text = faults.reduceRight(
    (rest, { word, mended }) => withText({ ...line, text: rest }, word, mended),
    line.text,
  );
  const isWanted = parseLine(text, 1, false)?.words.some(({ name }) => names?.includes(name) ?? true);
  return faults.length > 0 && isWanted ? { kind: 'misspelt', reason: faults[0].reason, lines: [text] } : undefined;
}

/** A macro that a subdirectory may not define is missed by the paths that a rule sets it for. */
const unusableMacro = (line: ParsedLine, { outcome }: Subject): Reading | undefined =>
  line.kind === 'dropped' && line.reason === 'nested-macro' && outcome.decided.has(line.head.slice('[attr]'.length))
    ? mendLine(line)
    : undefined;

/** The lines of one of the path's files that seem meant for it, and would change its attributes if they applied. */
export async function nearMissesIn(layer: Layer, subject: Subject): Promise<NearMiss[]> {
  await layer.file?.materialise(subject.pacer);
  const misses = fileComplaintsOf(layer).map(
    ({ message }): NearMiss => ({
      kind: 'unread-file',
      rule: ruleLine(layer, { number: 1, text: '' }),
      reason: show(message),
      suggestion: [],
    }),
  );
  const lines = linesToTry(layer, subject.path);
  const diagnoses = await diagnose(lines, sceneOf(layer, layer.directory, subject));
  for (const line of lines) {
    const diagnosis = diagnoses.get(line);
    const miss = diagnosis?.missed.length ? diagnosis : (misspelt(line, subject) ?? unusableMacro(line, subject));
    if (!miss) continue;
    const { kind, reason } = miss;
    if (
      misses.push({ kind, rule: ruleLine(layer, line), reason, suggestion: miss.lines.map(decodeText) }) >=
      MOST_NEAR_MISSES
    )
      break;
  }
  return misses;
}

/** The same for a file in another directory. `inside` lists the paths there, if they are not too many. */
export async function nearMissesOutside(
  layer: Layer,
  subject: Subject,
  inside: () => ByteString[] | undefined,
): Promise<NearMiss[]> {
  const scene = sceneOf(layer, '', subject);
  await layer.file?.materialise(subject.pacer);
  const rules = layer.file?.rules ?? [];
  // Trying the one path first is cheaper than listing a directory.
  const paths =
    (await tryOutside(readingsOutside(rules, layer.directory, true, scene.paths), scene)).size > 0 && inside();
  if (!paths) return [];
  const found = await tryOutside(
    await outOfReachReadings(rules, scene, new PathSet(paths, layer.directory, subject)),
    scene,
  );
  return Array.from(found, ([line, diagnosis]) => ({
    kind: diagnosis.kind,
    rule: ruleLine(layer, line),
    reason: describeMove(diagnosis),
    suggestion: [],
  }));
}
