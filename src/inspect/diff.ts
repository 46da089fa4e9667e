import { differingNames, type Outcome } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Layer } from '../attributes/layer.js';
import type { LineTable } from '../attributes/line-table.js';
import type { Resolver } from '../attributes/resolver.js';
import { type Budget, bytesToReport, STEPS } from '../base/budget.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { memoiseByPair } from '../base/collections.js';
import { failure } from '../base/errors.js';
import type { Pacer, Task } from '../base/pacer.js';
import { directoriesAbove, directoryOf, nameOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { TreeEntry } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';
import { requireTree } from '../sources/choose.js';
import { openOutcomes } from '../sources/query.js';
import type { Source } from '../sources/source.js';
import { bytesOfEntries, checkListedDepth, guardedReader } from '../sources/tree-listing.js';
import { Trees, treeSource } from '../sources/trees.js';
import { workTreeSource } from '../sources/work-tree.js';
import { describeMention } from './decisions.js';
import type { Pathspecs } from './pathspecs.js';
import type { AttributeChange, PathChange } from './results.js';

const ENTRY_BYTES = 200;
const RULE_LINE_BYTES = 80;

export interface DiffRequest {
  readonly oldRevision: ByteString;
  /** Nothing for the work tree. */
  readonly newRevision: ByteString | undefined;
  readonly pathspecs: Pathspecs;
  /** The attributes of interest; nothing for all. */
  readonly names: readonly string[] | undefined;
}

interface Side {
  readonly source: Source;
  readonly resolver: Resolver<Outcome>;
  /** The entries of a directory. The work tree's directories have an empty id. */
  list(directory: ByteString, id: ObjectId): readonly TreeEntry[];
}

/** A directory that both sides have. */
interface Frame {
  readonly directories: readonly [Directory<Outcome>, Directory<Outcome>];
  /** Whether its attribute file, and all those above, say the same on both sides. */
  readonly hasSameRules: boolean;
  readonly pairs: Iterator<readonly [TreeEntry, TreeEntry]>;
  /** What it holds of the budget. */
  readonly bytes: number;
}

async function listingByDirectory(source: Source, pacer: Pacer): Promise<Side['list']> {
  const directories = new Map<ByteString, TreeEntry[]>([['', []]]);
  for (const { path, mode, id } of source.entries(undefined, pacer.budget)) {
    if (pacer.due()) await pacer.rest();
    pacer.budget.hold(ENTRY_BYTES);
    for (const directory of directories.has(directoryOf(path)) ? [] : directoriesAbove(path)) {
      if (directories.has(directory)) continue;
      directories.set(directory, []);
      directories
        .get(directoryOf(directory.slice(0, -1)))
        ?.push({ name: nameOf(directory.slice(0, -1)), mode: MODE.tree, id: '' });
    }
    directories.get(directoryOf(path))?.push({ name: nameOf(path), mode, id });
  }
  return (directory) => directories.get(directory) ?? [];
}

async function openSide(
  repository: Repository,
  revision: ByteString | undefined,
  pacer: Pacer,
  isOld: boolean,
): Promise<Side> {
  if (revision === undefined && repository.location.workTree === undefined) {
    throw failure('BAD_REVISION', 'there is no work tree to compare with; name a second revision');
  }
  const source =
    revision === undefined
      ? workTreeSource(repository)
      : treeSource(repository, await requireTree(repository, revision, pacer));
  const read =
    source.tree === undefined
      ? undefined
      : guardedReader(source.tree, new Trees(repository).read, pacer.budget, { alreadyCounts: isOld });
  const list: Side['list'] = read ? (_, id) => read(id) : await listingByDirectory(source, pacer);
  return { source, list, resolver: await openOutcomes({ repository, source, pacer }) };
}

function sameLines(a: LineTable | undefined, b: LineTable | undefined): boolean {
  if ((a?.length ?? 0) !== (b?.length ?? 0)) return false;
  for (let row = 0; a && b && row < a.length; row++) if (a.text(row) !== b.text(row)) return false;
  return true;
}

function saySame(a: Layer | undefined, b: Layer | undefined, budget: Budget): boolean {
  if (a?.file === b?.file) return true;
  const [first, second] = [a?.file?.scan, b?.file?.scan];
  budget.spend((first?.content.length ?? 0) >> 1);
  return sameLines(first?.rules, second?.rules) && sameLines(first?.macros, second?.macros);
}

function ownLayer({ resolver }: Side, directory: Directory<Outcome>): Layer | undefined {
  if (directory.path === '') return resolver.topLayers.find((layer) => layer.outsideName === undefined);
  return directory.innermost?.layer.directory === directory.path ? directory.innermost.layer : undefined;
}

class Comparison {
  private readonly differingNames = memoiseByPair((a: Outcome, b: Outcome) => {
    this.pacer.budget.spend(STEPS.record + 5 * STEPS.item * (a.values.size + b.values.size));
    const wanted = this.request.names && new Set(this.request.names);
    return differingNames(a, b)
      .filter((name) => wanted?.has(name) ?? true)
      .sort();
  });

  constructor(
    private readonly sides: readonly [Side, Side],
    private readonly request: DiffRequest,
    private readonly pacer: Pacer,
  ) {}

  async enter(path: ByteString, ids: readonly ObjectId[], hasSameRulesAbove: boolean): Promise<Frame> {
    const [before, after] = this.sides;
    const { budget } = this.pacer;
    const directories = [await before.resolver.directory(path), await after.resolver.directory(path)] as const;
    const key = ({ name, mode }: TreeEntry): ByteString => (mode === MODE.tree ? `${name}/` : name);
    const lists = [before.list(path, ids[0]), after.list(path, ids[1])];
    const bytes = bytesOfEntries(lists[0]) + bytesOfEntries(lists[1]);
    budget.spend(3 * STEPS.record + (bytes >> 3));
    budget.hold(bytes);
    const counterparts = new Map(lists[1].map((entry) => [key(entry), entry]));
    const pairs = lists[0].flatMap((entry) => {
      const counterpart = counterparts.get(key(entry));
      return counterpart ? [[entry, counterpart] as const] : [];
    });
    const hasSameRules =
      hasSameRulesAbove && saySame(ownLayer(before, directories[0]), ownLayer(after, directories[1]), budget);
    return { directories, hasSameRules, pairs: pairs.values(), bytes };
  }

  *compareFile(path: ByteString, entries: readonly TreeEntry[], { directories }: Frame): Task<PathChange | undefined> {
    const { sides, request, pacer } = this;
    pacer.budget.spend(STEPS.record + (path.length >> 3));
    const outcomes = [yield* directories[0].answerTask(path), yield* directories[1].answerTask(path)];
    const names = this.differingNames(outcomes[0], outcomes[1]);
    const isSelectedOn = ({ source }: Side, i: number): boolean =>
      request.pathspecs.matches({ path, mode: entries[i].mode }, outcomes[i], source);
    if (names.length === 0 || !sides.some(isSelectedOn)) return undefined;
    const traces = [yield* outcomes[0].trace(), yield* outcomes[1].trace()];
    const layers = sides.map(({ resolver }, i) => resolver.layersOf(directories[i]));
    const changes: AttributeChange[] = [];
    let bytes = 0;
    for (const name of names) {
      const [old, now] = traces.map(({ decided }, i) => describeMention(decided.get(name), layers[i]));
      changes.push({ name, old, new: now });
      const lines = [old, now].flatMap(({ rule, macros }) => (rule ? [rule, ...macros] : []));
      const size = lines.reduce(
        (sum, { file, text }) => sum + RULE_LINE_BYTES + bytesToReport(file) + 2 * bytesToReport(text),
        0,
      );
      bytes += size;
      pacer.budget.spend(STEPS.record + (size >> 2) + lines.length * (layers[0].length + layers[1].length));
      pacer.budget.requireRoom(bytes);
      if (pacer.due()) yield;
    }
    return { path: decodeText(path), changes };
  }
}

/** Visits, in git's order, the paths that both sides have and whose attributes differ. */
export async function diff(
  repository: Repository,
  request: DiffRequest,
  pacer: Pacer,
  visit: (change: PathChange) => void,
): Promise<void> {
  const sides = [
    await openSide(repository, request.oldRevision, pacer, true),
    await openSide(repository, request.newRevision, pacer, false),
  ] as const;
  const tops = sides.map(({ source }) => source.tree ?? '');
  if (tops[0] === tops[1]) return;
  const comparison = new Comparison(sides, request, pacer);
  const stack = [await comparison.enter('', tops, true)];
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    if (pacer.due()) await pacer.rest();
    const { done, value: entries } = frame.pairs.next();
    if (done) {
      pacer.budget.release(frame.bytes);
      stack.pop();
      continue;
    }
    const [before, after] = entries;
    const path = frame.directories[0].path + before.name;
    if (before.mode !== MODE.tree) {
      const found = frame.hasSameRules ? undefined : pacer.run(comparison.compareFile(path, entries, frame));
      const change = found instanceof Promise ? await found : found;
      if (change) visit(change);
    } else if (!(frame.hasSameRules && before.id === after.id) && request.pathspecs.mayMatchBelow(`${path}/`)) {
      checkListedDepth(stack.push(await comparison.enter(`${path}/`, [before.id, after.id], frame.hasSameRules)));
    }
  }
}
