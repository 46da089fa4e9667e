import { compareBytes } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer, Task } from '../../base/pacer.js';
import { type Found, isAboutOnePath, type LintRule, rankOf } from '../judge/rule.js';
import { textOf } from '../judge/since.js';
import { STAGES } from '../rules/index.js';

/** The problems that have one cause, the worst and earliest first. */
export type Cause = readonly Found[];

const STAGE_OF = new Map<LintRule, number>(STAGES.flatMap((rules, stage) => rules.map((rule) => [rule, stage])));

const fileOf = ({ place, paths }: Found): string => place?.file.path ?? paths?.[0] ?? '';

const byPlace = (a: Found, b: Found): number =>
  compareBytes(fileOf(a), fileOf(b)) ||
  (a.place?.line?.number ?? 0) - (b.place?.line?.number ?? 0) ||
  (a.place?.span?.start ?? 0) - (b.place?.span?.start ?? 0);

/** The infos come last. Before them, rules come before blobs, which are safe to add again only under the right rules. */
const stageOf = ({ rule, severity }: Found): number =>
  (STAGE_OF.get(rule) ?? 0) + (severity === 'info' ? STAGES.length : 0);

function withoutSymptoms(found: readonly Found[]): readonly Found[] {
  if (!found.some(({ followsFromLine }) => followsFromLine)) return found;
  const isFilterLine = ({ rule, severity, place }: Found): boolean =>
    severity !== 'info' &&
    (!isAboutOnePath(rule) || rule.id === 'case-mismatch') &&
    /\s(?:filter=|lfs\b)/.test(place?.line?.text ?? '');
  const explained = new Set(found.filter(isFilterLine).flatMap(({ paths = [] }) => paths));
  return found.flatMap((each) => {
    // One that the configuration has made an error must still fail the run.
    if (!each.followsFromLine || each.severity === 'error') return each;
    const paths = each.paths?.filter((path) => !explained.has(path)) ?? [];
    return paths.length > 0 ? { ...each, paths } : [];
  });
}

/** In the order in which to mend them. */
export function* byCause(found: readonly Found[], pacer: Pacer): Task<Cause[]> {
  const causes = new Map<string, Found[]>();
  for (const each of withoutSymptoms(found)) {
    if (pacer.due()) yield;
    const { rule, cause, message, place } = each;
    const key = `${rule.id}\0${cause ?? `${message}\0${place?.line ? textOf(place.line) : ''}`}`;
    getOrCreate(causes, key, (): Found[] => []).push(each);
  }
  return Array.from(causes.values(), (members) => members.sort((a, b) => rankOf(b) - rankOf(a) || byPlace(a, b))).sort(
    ([a], [b]) => stageOf(a) - stageOf(b) || byPlace(a, b),
  );
}
