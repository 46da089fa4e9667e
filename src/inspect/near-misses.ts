import type { Layer } from '../attributes/layer.js';
import { type ParsedLine, parseLine } from '../attributes/parse.js';
import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { mendLine } from '../diagnose/broken-lines.js';
import { diagnose, type Scene } from '../diagnose/diagnose.js';
import { misspellingsIn } from '../diagnose/misspellings.js';
import { describeMove, outOfReachReadings, readingsOutside, tryOutside } from '../diagnose/out-of-reach.js';
import { PathSet } from '../diagnose/path-set.js';
import type { Reading } from '../diagnose/reading.js';
import { withText } from '../diagnose/rewrite.js';
import { ruleLine } from './decisions.js';
import type { Surroundings } from './explainer.js';
import { type Judge, type Miss, ownNearMisses, type Subject } from './own-misses.js';
import type { NearMiss } from './results.js';

function sceneOf(layer: Layer, directory: ByteString, subject: Subject): Scene {
  const { path, macros, names, pacer, ignoreCase } = subject;
  const paths = new PathSet([path], directory, { pacer, ignoreCase });
  return { layer, paths, macros, names, resolutionAt: () => subject, isThorough: true };
}

/** A line that does match, with a word that nothing acts on. */
function misspelt(line: ParsedLine, { names, macros, pacer }: Subject): Miss | undefined {
  pacer.budget.spend(3 * STEPS.record * line.words.length);
  const faults = misspellingsIn(line, (name) => macros.has(name));
  const text = faults.reduceRight(
    (rest, { word, mended }) => withText({ ...line, text: rest }, word, mended),
    line.text,
  );
  if (faults.length === 0) return undefined;
  const isWanted = parseLine(text, 1, false)?.words.some(({ name }) => names?.includes(name) ?? true);
  return isWanted ? { kind: 'misspelt', reason: faults[0].reason, lines: [text] } : undefined;
}

/** A macro that a subdirectory may not define is missed by the paths that a rule sets it for. */
const unusableMacro = (line: ParsedLine, { outcome }: Subject): Reading | undefined =>
  line.kind === 'dropped' && line.reason === 'nested-macro' && outcome.decided.has(line.head.slice('[attr]'.length))
    ? mendLine(line)
    : undefined;

/** Tries every reading, and those of the lines that it suggests in their turn. */
const judgeThoroughly: Judge = async (lines, layer, subject) => {
  const diagnoses = await diagnose(lines, sceneOf(layer, layer.directory, subject));
  const matched = new Set<ParsedLine>(subject.outcome.matched.map(({ line }) => line));
  return (line) => {
    const diagnosis = diagnoses.get(line);
    if (diagnosis?.missed.length) return diagnosis;
    return matched.has(line) ? misspelt(line, subject) : unusableMacro(line, subject);
  };
};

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

/** The near misses in the path's own files, and in those of other directories. */
export async function allNearMisses(subject: Subject, surroundings: Surroundings): Promise<NearMiss[]> {
  const misses = [await ownNearMisses(subject, judgeThoroughly)];
  for (const layer of await surroundings.otherLayers(subject.path))
    misses.push(await nearMissesOutside(layer, subject, () => surroundings.pathsBelow(layer.directory)));
  return misses.flat();
}
