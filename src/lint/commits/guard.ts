import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { type CheckAttrError, hasCode } from '../../base/errors.js';
import type { LintResult } from '../findings.js';
import { type Diagnostic, withPaths } from '../judge/diagnostic.js';
import { levelOf } from '../judge/levels.js';
import { forPusher, type Origin } from './advice.js';
import { NewBlobs } from './new-blobs.js';
import { LimitedJudge, type PastLimit } from './past-limit.js';
import { Precedents } from './precedents.js';
import { type Arrival, isTip, type Push } from './push.js';
import { asFaultOfServer, withoutNotes } from './sifting.js';
import { Tips } from './tip.js';
import { type Policy, Trees } from './trees.js';

/** What is wrong with one commit of a push, or why it could not be judged. */
export type Objection = { readonly arrival: Arrival } & ({ readonly found: readonly Diagnostic[] } | PastLimit);

interface Fault {
  readonly arrival: Arrival;
  readonly diagnostic: Diagnostic;
  readonly origin: Origin;
}

const faultsAt = (arrival: Arrival, origin: Origin, found: readonly Diagnostic[]): Fault[] =>
  found.map((diagnostic) => ({ arrival, diagnostic, origin }));

/** Judges a push: stored content in every commit that it brings, and the rules at its tips. */
export class Guard {
  private readonly trees: Trees;
  private readonly newBlobs: NewBlobs;
  private readonly tips: Tips;
  private readonly limited: LimitedJudge;
  /** For each wrong blob that has been named, whether that was only a warning. */
  private readonly named = new Map<string, boolean>();
  /** Errors that only their own commit shows, such as a move, but that count only if a tip still has the file so. */
  private readonly pending: Fault[] = [];

  constructor(
    private readonly push: Push,
    policy: Policy,
  ) {
    const precedents = new Precedents(push, push.pacer);
    this.trees = new Trees(push.repository, policy, push.pacer);
    this.newBlobs = new NewBlobs(push, this.trees, precedents);
    this.tips = new Tips(push, this.trees, precedents);
    this.limited = new LimitedJudge(push, this.trees, this.newBlobs);
  }

  get counts(): Pick<LintResult, 'checked' | 'notChecked'> {
    const { checked, blobs } = this.trees;
    return { checked: { ...checked, blobs: blobs.read }, notChecked: blobs.notChecked };
  }

  /** It stops at the first limit that the push itself is past. */
  async *objections(): AsyncGenerator<Objection> {
    for (const arrival of this.push.arrivals.values()) {
      this.push.pacer.throwIfStopped();
      const judged = await this.judge(arrival);
      if (Array.isArray(judged)) yield* this.asObjections(judged);
      else {
        yield { arrival, ...judged };
        if (!judged.isExcused) return;
      }
    }
  }

  private async judge(arrival: Arrival): Promise<Fault[] | PastLimit> {
    const attempt = (work: () => Promise<Fault[] | PastLimit>): Promise<Fault[] | PastLimit> =>
      this.trees.briefly(work).catch((limit) => {
        if (!hasCode(limit, 'LIMIT_EXCEEDED')) throw limit;
        return { limit, isExcused: false };
      });
    const judged = await attempt(() => this.faultsOf(arrival));
    return Array.isArray(judged) ? judged : attempt(() => this.faultsPast(judged.limit, arrival));
  }

  private async faultsPast(limit: CheckAttrError, arrival: Arrival): Promise<Fault[] | PastLimit> {
    const judged = await this.limited.judge(arrival, limit);
    if (!Array.isArray(judged)) return judged;
    const early =
      isTip(arrival) && (await this.trees.isWithinLimits(arrival.tree)) ? await this.earlyFaults(arrival) : [];
    return [...early, ...judged.flatMap((each) => faultsAt(arrival, each.isPermanent ? 'commit' : 'tip', [each]))];
  }

  private async earlyFaults(tip: Arrival): Promise<Fault[]> {
    const faults: Fault[] = [];
    for await (const { arrival, found } of this.newBlobs.beforeFiltersOf(tip))
      faults.push(...faultsAt(arrival, 'before-rule', found));
    return faults;
  }

  /** A wrong blob is named only once, so those come first that tell best where it came from. */
  private async faultsOf(arrival: Arrival): Promise<Fault[]> {
    const inBlobs = await this.trees.briefly(() => this.newBlobs.faultsOf(arrival));
    const errors = inBlobs.filter((each) => !each.rule.isPermanent && levelOf(each) === 'error');
    this.pending.push(...faultsAt(arrival, 'tip', errors));
    const permanent = inBlobs.filter((each) => each.isPermanent);
    const own = faultsAt(arrival, 'commit', permanent);
    if (!isTip(arrival)) return own;
    const early = await this.earlyFaults(arrival);
    const atTip = await this.tips.faultsOf(arrival);
    return [
      ...early.filter(({ diagnostic }) => !diagnostic.isExcused),
      ...own,
      ...this.stillPending(arrival, atTip),
      ...faultsAt(arrival, 'tip', atTip),
      ...early.filter(({ diagnostic }) => diagnostic.isExcused),
    ];
  }

  private stillPending(tip: Arrival, atTip: readonly Diagnostic[]): Fault[] {
    if (this.pending.length === 0) return [];
    const keys = new Set(atTip.flatMap((each) => each.paths.map((path) => this.keyOf(each, path, tip))));
    return this.pending.flatMap(({ arrival, diagnostic }) => {
      const remaining = withPaths(diagnostic, (path) => keys.has(this.keyOf(diagnostic, path, arrival)));
      return faultsAt(tip, 'tip', remaining);
    });
  }

  private keyOf({ rule }: Diagnostic, path: ByteString, { tree }: Arrival): string {
    return `${rule.id} ${path} ${this.trees.idAt(tree, path)}`;
  }

  /** Only what has been named as a warning is named again, and only as an error. */
  private isNews(diagnostic: Diagnostic, path: ByteString, arrival: Arrival): boolean {
    const key = this.keyOf(diagnostic, path, arrival);
    const isMild = levelOf(diagnostic) !== 'error';
    const wasMild = this.named.get(key);
    if (wasMild === false || (wasMild && isMild)) return false;
    this.named.set(key, isMild);
    return true;
  }

  private asObjections(faults: readonly Fault[]): Iterable<Objection> {
    const objections = new Map<string, { arrival: Arrival; found: Diagnostic[] }>();
    for (const { arrival, diagnostic, origin } of faults) {
      const isOfBlobs = diagnostic.isPermanent || diagnostic.rule.reads.formerSecrets;
      const news = withoutNotes(asFaultOfServer(diagnostic), arrival).flatMap((each) =>
        isOfBlobs ? withPaths(each, (path) => this.isNews(each, path, arrival)) : each,
      );
      for (const each of news)
        getOrCreate(objections, arrival.id, () => ({ arrival, found: [] as Diagnostic[] })).found.push(
          forPusher(each, origin, arrival, this.push, this.trees),
        );
    }
    return objections.values();
  }
}
