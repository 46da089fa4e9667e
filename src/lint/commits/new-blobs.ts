// The faults that stay in history. Each commit answers for the blobs that it is the first to have.
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import type { ObjectId } from '../../git/hash.js';
import { rulesAbove } from '../gather/rules-above.js';
import { type Diagnostic, withPaths } from '../judge/diagnostic.js';
import type { LintRule } from '../judge/rule.js';
import { lfsNotPointer } from '../rules/lfs-not-pointer.js';
import { unencryptedSecret } from '../rules/unencrypted-secret.js';
import type { Precedents } from './precedents.js';
import { type Arrival, isTip, type Push } from './push.js';
import type { BlobsQuestion, Trees } from './trees.js';

export const isPermanent = (rule: LintRule): boolean => rule.isPermanent === true;
const followsHistory = (rule: LintRule): boolean => isPermanent(rule) || rule.reads.formerSecrets === true;
const bypassesFilter = ({ id }: LintRule): boolean => id === unencryptedSecret.id || id === lfsNotPointer.id;

export class NewBlobs {
  private readonly pathsOf = new Map<ObjectId, readonly ByteString[]>();

  constructor(
    private readonly push: Push,
    private readonly trees: Trees,
    private readonly precedents: Precedents,
  ) {}

  /** By the commit's own rules. */
  faultsOf(arrival: Arrival): Promise<Diagnostic[]> {
    return this.judge(arrival, { accepts: followsHistory, looksBack: true });
  }

  /** With no excuse for what already exists. It notes the paths, for the rules of a tip to judge. */
  async lint(arrival: Arrival, oldTrees: readonly ObjectId[], question: BlobsQuestion): Promise<Diagnostic[]> {
    const { paths, found } = await this.trees.lintNewBlobs(arrival.tree, oldTrees, question);
    this.pathsOf.set(arrival.id, paths);
    return found;
  }

  /** After `faultsOf` for each: the blobs of a tip's new ancestors that came before the tip's filters. */
  async *beforeFiltersOf(tip: Arrival): AsyncGenerator<{ arrival: Arrival; found: Diagnostic[] }> {
    const ancestors = await this.ancestorsOf(tip);
    const paths = new Set(ancestors.flatMap(({ id }) => this.pathsOf.get(id) ?? []));
    if (paths.size === 0) return;
    const filtered = new Set<ByteString>();
    const rules = await rulesAbove(this.trees.side(tip.tree), paths);
    await rules.each(paths, async (path) => {
      if (kindStoredBy(filterOf((await rules.groupOf(path)).outcome))) filtered.add(path);
    });
    for (const arrival of ancestors) {
      if (!this.pathsOf.get(arrival.id)?.some((path) => filtered.has(path))) continue;
      const found = await this.trees.briefly(() => this.judge(arrival, { accepts: bypassesFilter, rules: tip.tree }));
      yield {
        arrival: { ...arrival, tip: tip.id, updates: tip.updates },
        // Many histories took up Git LFS late, and must still be able to move to another server.
        found: found.map((each) => (each.rule.id === lfsNotPointer.id ? { ...each, isExcused: true } : each)),
      };
    }
  }

  /** The oldest first. Another tip with the same rules has already answered for its own. */
  private async ancestorsOf(tip: Arrival): Promise<Arrival[]> {
    const ancestors: Arrival[] = [];
    const pending = new Set(tip.parents);
    for (const id of pending) {
      this.push.pacer.budget.spend(STEPS.item * (1 + (this.pathsOf.get(id)?.length ?? 0)));
      const arrival = this.push.arrivals.get(id);
      if (!arrival || (isTip(arrival) && (await this.trees.haveSameRules(arrival.tree, tip.tree)))) continue;
      ancestors.push(arrival);
      for (const parent of arrival.parents) pending.add(parent);
    }
    return ancestors.reverse();
  }

  private async judge(arrival: Arrival, question: BlobsQuestion): Promise<Diagnostic[]> {
    const { push, trees } = this;
    const { tree, parents } = arrival;
    const oldTrees = arrival.kind === 'tree' ? await push.baselinesOf(arrival) : parents.map((id) => push.treeOf(id));
    const found = await this.lint(arrival, oldTrees, question);
    if (found.length === 0) return [];
    // A blob that was just as wrong at the path that it has left is an old fault.
    const moved = new Set<string>();
    for (const old of oldTrees) {
      const left = await trees.lintNewBlobs(old, [tree], { ...question, looksBack: false });
      for (const { paths, isPermanent } of left.found)
        for (const path of paths) moved.add(`${isPermanent} ${trees.idAt(old, path)}`);
    }
    const faults: Diagnostic[] = [];
    for (const each of found) {
      const brought = new Set<ByteString>();
      for (const path of each.paths) {
        const id = trees.idAt(tree, path);
        if (id && !moved.has(`${each.isPermanent} ${id}`) && !(await this.precedents.has(path, id))) brought.add(path);
      }
      faults.push(...withPaths(each, (path) => brought.has(path)));
    }
    return faults;
  }
}
