import type { Outcome } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Layer } from '../attributes/layer.js';
import type { LineTable } from '../attributes/line-table.js';
import type { Resolver } from '../attributes/resolver.js';
import type { Budget } from '../base/budget.js';
import { stepsToScan } from '../base/byte-costs.js';
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import type { Repository } from '../git/repository.js';
import { requireTree } from '../sources/choose.js';
import { openOutcomes } from '../sources/query.js';
import type { Source } from '../sources/source.js';
import { treeSource } from '../sources/trees.js';
import { walk } from '../sources/walk.js';
import { workTreeSource } from '../sources/work-tree.js';
import { Comparison, type OldAndNew } from './comparison.js';
import type { Pathspecs } from './pathspecs.js';
import type { PathChange } from './results.js';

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
  readonly directories: OldAndNew<Directory<Outcome>>;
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
  budget.spend(stepsToScan(first?.content.length ?? 0));
  return sameLines(first?.rules, second?.rules) && sameLines(first?.macros, second?.macros);
}

function ownLayer({ resolver }: Side, directory: Directory<Outcome>): Layer | undefined {
  if (directory.path === '') return resolver.topLayers.find((layer) => layer.outsideName === undefined);
  return directory.innermost?.layer.directory === directory.path ? directory.innermost.layer : undefined;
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
  const comparison = new Comparison([sides[0].resolver, sides[1].resolver], request.names, pacer);
  let seen = 0;
  const report = (change: PathChange | undefined): void => change && visit(change);
  await walk<SharedDirectory>([before.tracked(), after.tracked()], pacer, {
    paths: 'first',
    wants: (path, [, counterpart]) => counterpart !== undefined && request.pathspecs.mayMatchBelow(path),
    // The index's tree ids say nothing about the attribute files on disk.
    wantsEqual: (_path, _directories, outer) => !outer.hasSameRules || after.kind === 'work-tree',
    async enter(path, _listings, outer) {
      const directories = await comparison.directories(path);
      const [old, now] = sides.map((side, i) => ownLayer(side, directories[i]));
      return { directories, hasSameRules: (outer?.hasSameRules ?? true) && haveSameRules(old, now, pacer.budget) };
    },
    leaf(name, [old, now], directory) {
      request.onProgress?.(++seen);
      if (directory.hasSameRules || !old || !now) return;
      const path = directory.directories[0].path + name;
      const isSelected = (outcomes: OldAndNew<Outcome>): boolean =>
        [old, now].some(({ mode }, i) => request.pathspecs.matches({ path, mode }, outcomes[i], sides[i].source));
      const found = pacer.run(comparison.changeOf(path, directory.directories, isSelected));
      return found instanceof Promise ? found.then(report) : report(found);
    },
  });
}
