import { decide, type Outcome, specifiedNames, valueIn } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Resolver } from '../attributes/resolver.js';
import { STEPS } from '../base/budget.js';
import { type ByteString, compareBytes, detach } from '../base/bytes.js';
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

const PATH_BYTES = 80;
const ROW_BYTES = 250;
/** Outcomes are counted, and added to the rows only when this many of their values have gathered. */
const MOST_VALUES_PENDING = 20_000;

const NOTHING_SAID: Outcome = decide([], new Map());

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
  for (const entry of source.entries(pathspecs.mayMatchBelow, pacer.budget, null)) {
    if (pacer.due()) await pacer.rest();
    if (entry === null) continue;
    const { path, mode, directory = directoryOf(path), name = path.slice(directory.length) } = entry;
    if (directory !== current) {
      current = directory;
      isWanted = pathspecs.mayMatchBelow(directory) && !(archive && (await archive.hide(path)));
      const found = isWanted ? resolver?.directory(directory) : undefined;
      rules = found instanceof Promise ? await found : found;
    }
    if (!isWanted) continue;
    const found = rules && name ? (rules.knownAnswer(name, 0, name.length) ?? rules.answerPaced(path)) : NOTHING_SAID;
    const outcome = found instanceof Promise ? await found : found;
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
    if (path === paths[paths.length - 1]) return;
    query.pacer.budget.hold(PATH_BYTES + path.length);
    paths.push(path);
  });
  return paths;
}

export async function summarise(query: Query, selection: Selection): Promise<Summary> {
  const { budget } = query.pacer;
  const rows = new Map<string, Summary['attributes'][number]>();
  const pending = new Map<Outcome, number>();
  let valuesPending = 0;
  let paths = 0;
  const addPending = (): void => {
    budget.spend(5 * STEPS.item * valuesPending);
    for (const [outcome, count] of pending) {
      for (const name of specifiedNames(outcome)) {
        const value = publicValue(valueIn(outcome, name));
        const key = `${name} ${JSON.stringify(value)}`;
        budget.spend(key.length);
        if (!rows.has(key)) budget.hold(ROW_BYTES + 2 * key.length);
        // Copies, so that a row does not keep a whole file in memory.
        const create = () => ({
          name: detach(name),
          value: typeof value === 'string' ? detach(value) : value,
          count: 0,
        });
        getOrCreate(rows, key, create).count += count;
      }
    }
    pending.clear();
    valuesPending = 0;
  };
  let previous: ByteString | undefined;
  await walk(query, selection, await openOutcomes(query), ({ path }, outcome) => {
    if (path === previous) return;
    previous = path;
    paths++;
    const count = pending.get(outcome) ?? 0;
    pending.set(outcome, count + 1);
    if (count > 0) return;
    valuesPending += 1 + outcome.values.size;
    if (valuesPending > MOST_VALUES_PENDING) addPending();
  });
  addPending();
  budget.spend(STEPS.record * rows.size);
  return { paths, attributes: [...rows].sort(([a], [b]) => compareBytes(a, b)).map(([, row]) => row) };
}
