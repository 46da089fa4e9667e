import type { ByteString } from '../../base/bytes.js';
import { type CheckAttrError, hasCode } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import { treeDirectory } from '../../sources/directories.js';
import { PathFinder } from '../../sources/path-finder.js';
import { treeSource } from '../../sources/trees.js';
import type { LintConfig } from '../findings.js';
import { takeNewBlobs } from '../gather/new-blobs.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import { isAlarm, levelOf } from '../judge/levels.js';
import { isAboutOnePath, type LintRule } from '../judge/rule.js';
import { Linter } from '../linter.js';
import type { Arrival, Push } from './push.js';
import { asFaultOfServer, intersect, withPaths, witnessesOf } from './sifting.js';

/** With `needsAmending`, the push brings the wrong blob, so that only a change to that very commit helps. */
export type Objected = Diagnostic & { readonly needsAmending?: boolean };

/** What is wrong with one commit of a push, or why it could not be judged. */
export type Objection = { readonly arrival: Arrival } & (
  | { readonly found: readonly Objected[] }
  /** With `isExcused`, the server already holds what is past the limit. */
  | { readonly limit: CheckAttrError; readonly isExcused: boolean }
);

/** Of the server's newest refs, this many are searched for a mistake that came by a rebase or a cherry-pick. */
const MOST_TIPS_SEARCHED = 200;

const isPermanent = (rule: LintRule): boolean => rule.isPermanent === true;

/** Judges a push: stored content in every commit that it brings, and the rules at its tips. */
export class Guard {
  /** By tree, whether it can be judged at all. */
  private readonly withinLimits = new Map<ObjectId, boolean>();
  private finder: PathFinder;

  constructor(
    private readonly push: Push,
    private readonly config: LintConfig,
    private pacer: Pacer,
  ) {
    this.finder = new PathFinder(pacer.budget);
  }

  /** It stops at the first limit that the push itself is past, since that has used up the budget. */
  async *objections(): AsyncGenerator<Objection> {
    const reported = new Set<string>();
    // A wrong blob is named at the commit that brings it, and not again at each tip that still has it.
    const isFirst = ({ rule }: Diagnostic, path: ByteString, { tree }: Arrival): boolean =>
      reported.size < reported.add(`${rule.id} ${path} ${this.idAt(tree, path)}`).size;
    for (const arrival of this.push.arrivals.values()) {
      const objection = await this.judge(arrival);
      if ('limit' in objection) {
        yield objection;
        if (!objection.isExcused) return;
        continue;
      }
      const found: Objected[] = [];
      for (const each of objection.found) {
        if (!each.isPermanent) found.push(asFaultOfServer(each));
        else
          for (const first of withPaths(each, (path) => isFirst(each, path, arrival)))
            found.push({ ...first, needsAmending: await this.bringsAny(arrival, first) });
      }
      if (found.length > 0) yield { arrival, found };
    }
  }

  private async judge(arrival: Arrival): Promise<Objection> {
    const { budget } = this.pacer;
    const held = budget.bytes;
    try {
      const found = await (arrival.isTip ? this.judgeTip(arrival) : this.judgeBlobs(arrival));
      budget.release(budget.bytes - held);
      return { arrival, found };
    } catch (limit) {
      if (!hasCode(limit, 'LIMIT_EXCEEDED')) throw limit;
      this.pacer = new Pacer();
      this.finder = new PathFinder(this.pacer.budget);
      const baselines = await this.push.baselinesOf(arrival);
      const sound: ObjectId[] = [];
      for (const tree of baselines) if (await this.isWithinLimits(tree)) sound.push(tree);
      if (sound.length === baselines.length) return { arrival, limit, isExcused: false };
      if (!(await this.isWithinLimits(arrival.tree)))
        return sound.length > 0 ? { arrival, limit, isExcused: false } : this.judgeByHead(arrival, limit);
      return { arrival, found: await this.judgeMended(arrival, baselines) };
    }
  }

  /** For a commit on top of a tree past a limit. So that this is no way around us, the rules of `HEAD` judge its new blobs. */
  private async judgeByHead(arrival: Arrival, limit: CheckAttrError): Promise<Objection> {
    const { push } = this;
    const head = push.repository.refs.resolve('HEAD').id;
    const rules = head && push.treeOf(head);
    if (!rules || !(await this.isWithinLimits(rules))) return { arrival, limit, isExcused: true };
    try {
      const oldTrees = arrival.parents.map((parent) => push.treeOf(parent));
      const found = await this.inNewBlobs(arrival.tree, oldTrees, isPermanent, rules);
      return found.length > 0 ? { arrival, found } : { arrival, limit, isExcused: true };
    } catch (own) {
      if (!hasCode(own, 'LIMIT_EXCEEDED')) throw own;
      return { arrival, limit: own, isExcused: false };
    }
  }

  /** Whether one of the blobs is new, and not only the rule that makes it wrong. */
  private async bringsAny(arrival: Arrival, { paths }: Diagnostic): Promise<boolean> {
    if (!arrival.isTip) return true;
    const baselines = await this.push.baselinesOf(arrival);
    return paths.some((path) => baselines.every((old) => this.idAt(old, path) !== this.idAt(arrival.tree, path)));
  }

  private open(
    tree: ObjectId,
    since?: ObjectId,
    { pacer, readsContent } = { pacer: this.pacer, readsContent: true },
  ): Promise<Linter> {
    const { repository } = this.push;
    return Linter.open(
      { repository, pacer, source: treeSource(repository, tree) },
      {
        paths: [],
        prefix: '',
        since,
        readsContent,
        requirements: [],
        config: this.config,
        allowsInlineIgnores: false,
        isLenient: true,
      },
    );
  }

  private async newSince(tree: ObjectId, baseline: ObjectId | undefined): Promise<Diagnostic[]> {
    const { budget } = this.pacer;
    const held = budget.bytes;
    const { diagnostics } = await (await this.open(tree, baseline)).run();
    budget.release(budget.bytes - held);
    return diagnostics.filter(isAlarm);
  }

  private async judgeTip(arrival: Arrival): Promise<Diagnostic[]> {
    const { tree } = arrival;
    const baselines = await this.push.baselinesOf(arrival);
    let found = await this.newSince(tree, baselines[0]);
    for (const baseline of baselines.slice(1))
      if (found.length > 0) found = intersect(found, await this.newSince(tree, baseline));
    if (witnessesOf(found).length === 0) return found;
    // The same file, with the same mistake, may be on a branch that this one does not come from, or have been deleted.
    const others = new Set(await this.heldTrees());
    for (const path of witnessesOf(found.filter((each) => each.isPermanent))) {
      const earlier = await this.heldTreeWith(tree, path);
      if (earlier) others.add(earlier);
    }
    for (const tip of others) {
      const isTwin = (path: ByteString): boolean => this.idAt(tip, path) === this.idAt(tree, path);
      if (!baselines.includes(tip) && witnessesOf(found).some(isTwin) && (await this.isWithinLimits(tip)))
        found = intersect(found, await this.newSince(tree, tip));
    }
    return found;
  }

  /** The faults that `accepts` in the blobs that a tree has and none of the `others` has at that path. */
  private async inNewBlobs(
    tree: ObjectId,
    others: readonly ObjectId[],
    accepts = isPermanent,
    rules?: ObjectId,
  ): Promise<Diagnostic[]> {
    const linter = await this.open(tree);
    const snapshot = await takeNewBlobs(
      linter.side,
      others.map((other) => treeDirectory(this.push.repository, other)),
      rules === undefined ? undefined : (await this.open(rules)).side,
    );
    return (await linter.runOnBlobs(snapshot, accepts)).filter(
      (each) => isAlarm(each) && (each.isPermanent || !each.rule.isPermanent),
    );
  }

  /** The faults that stay in history, in the blobs that a commit is the first to have. */
  private async judgeBlobs({ tree, parents }: Arrival): Promise<Diagnostic[]> {
    const oldTrees = parents.map((parent) => this.push.treeOf(parent));
    const found = await this.inNewBlobs(tree, oldTrees);
    if (found.length === 0) return [];
    // A blob that was just as wrong at the path that it has left is an old fault.
    const moved = new Set<ObjectId | undefined>();
    for (const old of oldTrees)
      for (const path of (await this.inNewBlobs(old, [tree])).flatMap(({ paths }) => paths))
        moved.add(this.idAt(old, path));
    const tips = await this.heldTrees();
    const brought = new Set<ByteString>();
    for (const path of found.flatMap(({ paths }) => paths)) {
      const id = this.idAt(tree, path);
      if (!moved.has(id) && !tips.some((tip) => this.idAt(tip, path) === id) && !(await this.heldTreeWith(tree, path)))
        brought.add(path);
    }
    return found.flatMap((each) => withPaths(each, (path) => brought.has(path)));
  }

  /** For a commit that mends what was past a limit. Its parent cannot tell what is old, so only its new blobs and lines count. */
  private async judgeMended(arrival: Arrival, baselines: readonly ObjectId[]): Promise<Diagnostic[]> {
    const { repository } = this.push;
    const ofBlobs = await this.inNewBlobs(
      arrival.tree,
      baselines,
      arrival.isTip ? ({ about }) => about === 'blobs' : isPermanent,
    );
    const { diagnostics: found } = await (
      await this.open(arrival.tree, undefined, { pacer: this.pacer, readsContent: false })
    ).run();
    const isOld = ({ place }: Diagnostic): boolean =>
      baselines.some((old) => {
        const id = place && this.idAt(old, place.file.path);
        return (
          id !== undefined &&
          (!place?.line || repository.objects.read(id, 'blob').includes(place.line.text, 0, 'latin1'))
        );
      });
    const ofLines = found.filter(
      (each) => arrival.isTip && levelOf(each) === 'error' && !isAboutOnePath(each.rule) && !isOld(each),
    );
    return [...ofLines, ...ofBlobs];
  }

  private async isWithinLimits(tree: ObjectId): Promise<boolean> {
    if (!this.withinLimits.has(tree)) {
      try {
        await (await this.open(tree, undefined, { pacer: new Pacer(), readsContent: false })).run();
        this.withinLimits.set(tree, true);
      } catch (error) {
        if (!hasCode(error, 'LIMIT_EXCEEDED')) throw error;
        this.withinLimits.set(tree, false);
      }
    }
    return this.withinLimits.get(tree) === true;
  }

  private async heldTrees(): Promise<ObjectId[]> {
    return [...new Set((await this.push.held.tips()).slice(0, MOST_TIPS_SEARCHED).map((tip) => this.push.treeOf(tip)))];
  }

  private async heldTreeWith(tree: ObjectId, path: ByteString): Promise<ObjectId | undefined> {
    const id = this.idAt(tree, path);
    return id && this.push.held.treeWith(path, id);
  }

  private idAt(tree: ObjectId, path: ByteString): ObjectId | undefined {
    return this.finder.leafAt(treeDirectory(this.push.repository, tree), path)?.id;
  }
}
