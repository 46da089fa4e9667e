import { type ByteString, compareBytes } from '../base/bytes.js';
import { isOurs } from '../sources/index-source.js';
import type { Query } from '../sources/query.js';
import type { TrackedEntry } from '../sources/source.js';
import type { Project } from './project.js';
import type { Evidence, LintRule, Problem } from './rule.js';
import { findSuspects } from './suspects.js';

/** A problem, and the rule that found it. */
export interface Found extends Problem {
  readonly rule: LintRule;
}

/** One entry for each tracked path, sorted. In a conflict it is ours, if we have one. */
export async function trackedEntries({ source, pacer }: Query): Promise<TrackedEntry[]> {
  const entries: TrackedEntry[] = [];
  let previous: ByteString = '';
  let isSorted = true;
  for (const entry of source.entries()) {
    if (pacer.due()) await pacer.rest();
    isSorted &&= previous <= entry.path;
    if (entry.path !== previous) entries.push(entry);
    else if (isOurs(entry)) entries[entries.length - 1] = entry;
    previous = entry.path;
  }
  // Only a malformed tree is out of order, but a push can bring one.
  return isSorted ? entries : entries.sort((a, b) => compareBytes(a.path, b.path));
}

export async function runRules(
  rules: readonly LintRule[],
  project: Project,
  given: Omit<Evidence, 'project' | 'suspects'>,
): Promise<Found[]> {
  const evidence = { ...given, project, suspects: await findSuspects(project) };
  const found: Found[] = [];
  for (const rule of rules) {
    await project.pacer.rest();
    for (const problem of await rule.check(evidence)) {
      if (project.pacer.due()) await project.pacer.rest();
      project.meter(problem.paths?.length ?? 0);
      found.push({ ...problem, rule });
    }
  }
  return found;
}
