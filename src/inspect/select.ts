import { decide, type Outcome, specifiedNames, valueIn } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Resolver } from '../attributes/resolver.js';
import { STEPS } from '../base/budget.js';
import { bytesOfText } from '../base/byte-costs.js';
import { type ByteString, compareBytes, detach } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import type { Awaitable } from '../base/pacer.js';
import { directoriesAbove, directoryOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import { isSameLeaf, treeDirectory } from '../sources/directories.js';
import { openOutcomes, type Query } from '../sources/query.js';
import { walk } from '../sources/walk.js';
import type { Pathspecs } from './pathspecs.js';
import { publicValue, type Summary } from './results.js';

export interface Selection {
  readonly pathspecs: Pathspecs;
  /** Keep only the files that `git archive` would write. */
  readonly exported: boolean;
  /** Keep only the paths that this tree lacks, or has with another content or mode. */
  readonly since?: ObjectId | undefined;
}

/** A string's header and its place in the result. */
const PATH_BYTES = 80;
/** A row's object, its key and its place in the map. */
const ROW_BYTES = 250;
/** Adding one value to the rows makes a key and two look-ups. */
const VALUE_STEPS = 5 * STEPS.item;
/** Outcomes are counted, and added to the rows only when this many of their values have gathered. */
const MOST_VALUES_PENDING = 20_000;

const NO_ATTRIBUTES: Outcome = decide([], new Map());

export const isLeftOutOfArchive = (outcome: Outcome): boolean => valueIn(outcome, 'export-ignore') === true;

/** Tells, for paths in git's order, whether `git archive` leaves out a directory above one. */
class ArchiveDirectories {
  private allowed = '';
  private leftOut: ByteString | undefined;

  constructor(private readonly resolver: Resolver<Outcome>) {}

  async leavesOut(path: ByteString): Promise<boolean> {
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

/** A directory of the walk. Its rules are read only once it proves to hold a path, and are `null` if none is wanted. */
interface OpenDirectory {
  readonly path: ByteString;
  rules: Directory<Outcome> | undefined | null;
  isOpened: boolean;
}

async function eachSelected(
  { repository, source, pacer }: Query,
  { pathspecs, exported, since }: Selection,
  resolver: Resolver<Outcome> | undefined,
  visit: (path: ByteString, outcome: Outcome) => void,
): Promise<void> {
  const archive = exported && resolver && new ArchiveDirectories(resolver);
  const offer = (path: ByteString, mode: number, outcome: Outcome): void => {
    // An archive has an empty directory in the place of a submodule.
    if (archive && (mode === MODE.submodule || isLeftOutOfArchive(outcome))) return;
    if (pathspecs.matches({ path, mode }, outcome, source)) visit(path, outcome);
  };
  const resolve = ({ path: directory, rules }: OpenDirectory, name: ByteString, mode: number): Awaitable<void> => {
    if (rules === null) return;
    const path = directory + name;
    const found = rules && name ? (rules.knownAnswer(name, 0, name.length) ?? rules.answerPaced(path)) : NO_ATTRIBUTES;
    return found instanceof Promise ? found.then((outcome) => offer(path, mode, outcome)) : offer(path, mode, found);
  };
  const open = async (directory: OpenDirectory, name: ByteString, mode: number): Promise<void> => {
    const isLeftOut = archive && (await archive.leavesOut(directory.path + name));
    directory.rules = isLeftOut ? null : await resolver?.directory(directory.path);
    directory.isOpened = true;
    return resolve(directory, name, mode);
  };
  const tops = [source.tracked(), ...(since === undefined ? [] : [treeDirectory(repository, since)])];
  await walk<OpenDirectory>(tops, pacer, {
    paths: 'first',
    wants: pathspecs.mayMatchBelow,
    enter: (path) => ({ path, rules: undefined, isOpened: !resolver }),
    leaf(name, [entry, old], directory) {
      if (!entry || (old && !entry.stage && isSameLeaf(entry, old))) return;
      return directory.isOpened ? resolve(directory, name, entry.mode) : open(directory, name, entry.mode);
    },
  });
}

/** Visits the tracked paths that are selected, in git's order: one in conflict once for each stage, as git lists it. */
export async function select(query: Query, selection: Selection, visit: (path: ByteString) => void): Promise<void> {
  const needsAttributes = selection.exported || selection.pathspecs.testsAttributes;
  await eachSelected(query, selection, needsAttributes ? await openOutcomes(query) : undefined, visit);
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
    budget.spend(VALUE_STEPS * valuesPending);
    for (const [outcome, count] of pending) {
      for (const name of specifiedNames(outcome)) {
        const value = publicValue(valueIn(outcome, name));
        const key = `${name} ${JSON.stringify(value)}`;
        budget.spend(key.length);
        if (!rows.has(key)) budget.hold(ROW_BYTES + bytesOfText(key));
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
  await eachSelected(query, selection, await openOutcomes(query), (path, outcome) => {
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
