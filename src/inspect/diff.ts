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
import type { Repository } from '../git/repository.js';
import { requireTree } from '../sources/choose.js';
import { openOutcomes } from '../sources/query.js';
import type { Source } from '../sources/source.js';
import { treeSource } from '../sources/trees.js';
import { walk } from '../sources/walk.js';
import { workTreeSource } from '../sources/work-tree.js';
import { describeMention } from './decisions.js';
import type { Pathspecs } from './pathspecs.js';
import type { AttributeChange, PathChange } from './results.js';

const RULE_LINE_BYTES = 80;

export interface DiffRequest {
  readonly oldRevision: ByteString;
  /** `undefined` for the work tree. */
  readonly newRevision: ByteString | undefined;
  readonly pathspecs: Pathspecs;
  /** The attributes of interest, or `undefined` for all. */
  readonly names: readonly string[] | undefined;
  /** Gets the number of paths that have been looked at. */
  readonly onProgress?: (paths: number) => void;
}

interface Side {
  readonly source: Source;
  readonly resolver: Resolver<Outcome>;
}

/** A directory that both sides have. */
interface SharedDirectory {
  readonly directories: readonly [Directory<Outcome>, Directory<Outcome>];
  /** Whether its attribute file, and all those above, have the same rules on both sides. */
  readonly hasSameRules: boolean;
}

async function openSide(repository: Repository, revision: ByteString | undefined, pacer: Pacer): Promise<Side> {
  if (revision === undefined && repository.location.workTree === undefined) {
    throw failure('BAD_REVISION', 'there is no work tree to compare with; name a second revision');
  }
  const source =
    revision === undefined
      ? workTreeSource(repository)
      : treeSource(repository, await requireTree(repository, revision, pacer));
  return { source, resolver: await openOutcomes({ repository, source, pacer }) };
}

function sameLines(a: LineTable | undefined, b: LineTable | undefined): boolean {
  if ((a?.length ?? 0) !== (b?.length ?? 0)) return false;
  for (let row = 0; a && b && row < a.length; row++) if (a.text(row) !== b.text(row)) return false;
  return true;
}

function haveSameRules(a: Layer | undefined, b: Layer | undefined, budget: Budget): boolean {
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

  async enter(path: ByteString, hasSameRulesAbove: boolean): Promise<SharedDirectory> {
    const [before, after] = this.sides;
    const directories = [await before.resolver.directory(path), await after.resolver.directory(path)] as const;
    const hasSameRules =
      hasSameRulesAbove &&
      haveSameRules(ownLayer(before, directories[0]), ownLayer(after, directories[1]), this.pacer.budget);
    return { directories, hasSameRules };
  }

  *compareFile(
    path: ByteString,
    modes: readonly number[],
    { directories }: SharedDirectory,
  ): Task<PathChange | undefined> {
    const { sides, request, pacer } = this;
    const outcomes = [yield* directories[0].answerTask(path), yield* directories[1].answerTask(path)];
    const names = this.differingNames(outcomes[0], outcomes[1]);
    const isSelectedOn = ({ source }: Side, i: number): boolean =>
      request.pathspecs.matches({ path, mode: modes[i] }, outcomes[i], source);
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
    await openSide(repository, request.oldRevision, pacer),
    await openSide(repository, request.newRevision, pacer),
  ] as const;
  const [before, after] = sides.map(({ source }) => source);
  if (before.tree === after.tree) return;
  const comparison = new Comparison(sides, request, pacer);
  let seen = 0;
  const report = (change: PathChange | undefined): void => change && visit(change);
  await walk<SharedDirectory>([before.tracked(), after.tracked()], pacer, {
    paths: 'first',
    wants: (path, [, counterpart]) => counterpart !== undefined && request.pathspecs.mayMatchBelow(path),
    // The index's tree ids say nothing about the attribute files on disk.
    wantsEqual: (_path, _directories, outer) => !outer.hasSameRules || after.kind === 'work-tree',
    enter: (path, _listings, outer) => comparison.enter(path, outer?.hasSameRules ?? true),
    leaf(name, [old, now], directory) {
      request.onProgress?.(++seen);
      if (directory.hasSameRules || !old || !now) return;
      const path = directory.directories[0].path + name;
      const found = pacer.run(comparison.compareFile(path, [old.mode, now.mode], directory));
      return found instanceof Promise ? found.then(report) : report(found);
    },
  });
}
