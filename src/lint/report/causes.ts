import { compareBytes } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer, Task } from '../../base/pacer.js';
import { type Diagnostic, textOf } from '../judge/diagnostic.js';
import { isAlarm, levelOf, rankOf } from '../judge/levels.js';
import { isAboutOnePath } from '../judge/rule.js';

const fileOf = ({ place, paths }: Diagnostic): string => place?.file.path ?? paths[0] ?? '';

const byPlace = (a: Diagnostic, b: Diagnostic): number =>
  compareBytes(fileOf(a), fileOf(b)) ||
  (a.place?.line?.number ?? 0) - (b.place?.line?.number ?? 0) ||
  (a.place?.span?.start ?? 0) - (b.place?.span?.start ?? 0);

export const worstFirst = (a: Diagnostic, b: Diagnostic): number => rankOf(levelOf(b)) - rankOf(levelOf(a));

/** The infos come last. */
const inOrderOfFixing = (a: Diagnostic, b: Diagnostic): number =>
  Number(isAlarm(b)) - Number(isAlarm(a)) || a.rule.stage - b.rule.stage || byPlace(a, b);

/** Whether it is about a line that was meant to give the attribute to its paths, and misses them. */
function failsToGive(attribute: string, diagnostic: Diagnostic): boolean {
  const { line, span } = diagnostic.place ?? {};
  const blamesLine = !isAboutOnePath(diagnostic.rule) || span === line?.headSpan;
  // A bare `lfs` is a common slip for Git LFS's four attributes.
  const gives = line?.words.some(({ name }) => name === attribute || (attribute === 'filter' && name === 'lfs'));
  return isAlarm(diagnostic) && blamesLine && gives === true;
}

/** Leaves out the paths that lack an attribute because of a faulty line, which is reported itself. */
function withoutSymptoms(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const explained = new Map<string, Set<string>>();
  return diagnostics.flatMap((each) => {
    const { lacks } = each;
    // One that the configuration has made an error must still fail the run.
    if (lacks === undefined || levelOf(each) === 'error') return each;
    const missed = getOrCreate(
      explained,
      lacks,
      () => new Set(diagnostics.filter((other) => failsToGive(lacks, other)).flatMap(({ paths }) => paths)),
    );
    const paths = each.paths.filter((path) => !missed.has(path));
    return paths.length > 0 ? { ...each, paths } : [];
  });
}

/** Groups the diagnostics that have one cause, the worst and earliest first. The groups are in the order of fixing. */
export function* byCause(diagnostics: readonly Diagnostic[], pacer: Pacer): Task<Diagnostic[][]> {
  const causes = new Map<string, Diagnostic[]>();
  for (const each of withoutSymptoms(diagnostics)) {
    if (pacer.due()) yield;
    const { rule, cause, message, place } = each;
    const key = `${rule.id}\0${cause ?? `${message}\0${place?.line ? textOf(place.line) : ''}`}`;
    getOrCreate(causes, key, (): Diagnostic[] => []).push(each);
  }
  const groups = Array.from(causes.values(), (members) => members.sort((a, b) => worstFirst(a, b) || byPlace(a, b)));
  return groups.sort(([a], [b]) => inOrderOfFixing(a, b));
}
