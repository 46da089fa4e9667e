import { type Outcome, specifiedNames, valueIn } from '../attributes/decide.js';
import type { Value } from '../attributes/parse.js';
import type { Resolver } from '../attributes/resolver.js';
import { type ByteString, compareBytes } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { directoriesAbove, directoryOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import { openOutcomes, type Query } from '../sources/query.js';
import { formatMode, OBJECT_MODE, type Source, type TrackedEntry } from '../sources/source.js';
import type { Pathspecs } from './pathspecs.js';
import { publicValue, type Summary } from './results.js';

export interface Selection {
  readonly pathspecs: Pathspecs;
  /** Keep only the files that `git archive` would write. */
  readonly exported: boolean;
}

const NOTHING_SAID: Outcome = { decided: new Map(), overridden: [], matched: [] };

/** The value that a pathspec's `attr:` sees. */
export function valueForPathspec(
  source: Source,
  { path, mode }: Pick<TrackedEntry, 'path' | 'mode'>,
  outcome: Outcome,
  name: string,
): Value {
  if (name !== OBJECT_MODE) return valueIn(outcome, name);
  return formatMode(source.kind === 'work-tree' ? source.modeOf(path) : mode);
}

export const isLeftOutOfArchive = (outcome: Outcome): boolean => valueIn(outcome, 'export-ignore') === true;

/** Tells, for paths in git's order, whether `git archive` leaves out a directory above one. */
class ArchiveDirectories {
  private allowed = '';
  private leftOut: ByteString | undefined;

  constructor(private readonly resolver: Resolver<Outcome>) {}

  async hide(path: ByteString): Promise<boolean> {
    if (this.leftOut !== undefined && path.startsWith(this.leftOut)) return true;
    for (const directory of directoriesAbove(path)) {
      if (this.allowed.startsWith(directory) || !isLeftOutOfArchive(await this.resolver.answer(directory))) continue;
      this.leftOut = directory;
      return true;
    }
    this.allowed = directoryOf(path);
    return false;
  }
}

async function walk(
  query: Query,
  { pathspecs, exported }: Selection,
  resolver: Resolver<Outcome> | undefined,
  visit: (entry: TrackedEntry, outcome: Outcome) => void,
): Promise<void> {
  const { source, pacer } = query;
  const archive = exported && resolver && new ArchiveDirectories(resolver);
  for (const entry of source.entries(pathspecs.mayMatchBelow)) {
    if (pacer.due()) await pacer.rest();
    const { path, mode } = entry;
    if (!pathspecs.mayMatchBelow(`${path}/`)) continue;
    // An archive has an empty directory in the place of a submodule.
    if (archive && (mode === MODE.submodule || (await archive.hide(path)))) continue;
    const answer = resolver?.answer(path) ?? NOTHING_SAID;
    const outcome = answer instanceof Promise ? await answer : answer;
    if (archive && isLeftOutOfArchive(outcome)) continue;
    if (pathspecs.matches(path, mode, (name) => valueForPathspec(source, entry, outcome, name))) visit(entry, outcome);
  }
}

/** Visits the tracked paths that are selected, in git's order: one in conflict once for each stage, as git lists it. */
export async function select(query: Query, selection: Selection, visit: (path: ByteString) => void): Promise<void> {
  const needsAttributes = selection.exported || selection.pathspecs.testsAttributes;
  await walk(query, selection, needsAttributes ? await openOutcomes(query) : undefined, ({ path }) => visit(path));
}

/** The selected paths, each once. */
export async function list(query: Query, selection: Selection): Promise<ByteString[]> {
  const paths: ByteString[] = [];
  await select(query, selection, (path) => {
    if (path !== paths[paths.length - 1]) paths.push(path);
  });
  return paths;
}

export async function summarise(query: Query, selection: Selection): Promise<Summary> {
  const byOutcome = new Map<Outcome, number>();
  let previous: ByteString | undefined;
  await walk(query, selection, await openOutcomes(query), ({ path }, outcome) => {
    if (path !== previous) byOutcome.set(outcome, (byOutcome.get(outcome) ?? 0) + 1);
    previous = path;
  });
  const rows = new Map<string, Summary['attributes'][number]>();
  let paths = 0;
  for (const [outcome, count] of byOutcome) {
    paths += count;
    for (const name of specifiedNames(outcome)) {
      const value = publicValue(valueIn(outcome, name));
      getOrCreate(rows, `${name} ${JSON.stringify(value)}`, () => ({ name, value, count: 0 })).count += count;
    }
  }
  return { paths, attributes: [...rows].sort(([a], [b]) => compareBytes(a, b)).map(([, row]) => row) };
}
