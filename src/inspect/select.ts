import { type Outcome, specifiedNames, valueIn } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Resolver } from '../attributes/resolver.js';
import { type ByteString, compareBytes } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { directoriesAbove, directoryOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import { openOutcomes, type Query } from '../sources/query.js';
import type { TrackedEntry } from '../sources/source.js';
import type { Pathspecs } from './pathspecs.js';
import { publicValue, type Summary } from './results.js';

export interface Selection {
  readonly pathspecs: Pathspecs;
  /** Keep only the files that `git archive` would write. */
  readonly exported: boolean;
}

const NOTHING_SAID: Outcome = { decided: new Map(), overridden: [], matched: [] };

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
  let current: ByteString | undefined;
  let isWanted = false;
  let rules: Directory<Outcome> | undefined;
  for (const entry of source.entries(pathspecs.mayMatchBelow)) {
    if (pacer.due()) await pacer.rest();
    const { path, mode, directory = directoryOf(path), name = path.slice(directory.length) } = entry;
    if (directory !== current) {
      current = directory;
      isWanted = pathspecs.mayMatchBelow(directory) && !(archive && (await archive.hide(path)));
      const found = isWanted ? resolver?.directory(directory) : undefined;
      rules = found instanceof Promise ? await found : found;
    }
    if (!isWanted) continue;
    const outcome = rules && name ? rules.answerFile(name, 0, name.length) : NOTHING_SAID;
    // An archive has an empty directory in the place of a submodule.
    if (archive && (mode === MODE.submodule || isLeftOutOfArchive(outcome))) continue;
    if (pathspecs.matches(entry, outcome, source)) visit(entry, outcome);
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
