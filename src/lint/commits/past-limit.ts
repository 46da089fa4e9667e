// A tree past a limit that already exists must neither block all work on top of it, nor be a way around the guard.
import type { CheckAttrError } from '../../base/errors.js';
import type { ObjectId } from '../../git/hash.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import { levelOf } from '../judge/levels.js';
import { isAboutOnePath } from '../judge/rule.js';
import { isPermanent, type NewBlobs } from './new-blobs.js';
import { type Arrival, isTip, type Push } from './push.js';
import { hasLine } from './tip.js';
import type { Trees } from './trees.js';

/** With `isExcused`, what is past the limit already existed. */
export interface PastLimit {
  readonly limit: CheckAttrError;
  readonly isExcused: boolean;
}

/** Comparing with a tree can be past a limit that the tree alone is within. A push may meet that so many times. */
const MOST_COSTLY_COMPARISONS = 4;

export class LimitedJudge {
  private costlyComparisons = 0;

  constructor(
    private readonly push: Push,
    private readonly trees: Trees,
    private readonly newBlobs: NewBlobs,
  ) {}

  /** What can still be said of a commit whose judging has met `limit`. */
  async judge(arrival: Arrival, limit: CheckAttrError): Promise<Diagnostic[] | PastLimit> {
    const { push, trees } = this;
    push.pacer.budget.renew();
    const baselines = await push.baselinesOf(arrival);
    const countSound = async (): Promise<number> => {
      let sound = 0;
      for (const tree of baselines) if (await trees.isWithinLimits(tree)) sound++;
      return sound;
    };
    if (baselines.length === 0) return { limit, isExcused: false };
    if (await trees.isWithinLimits(arrival.tree)) {
      const isDue = ++this.costlyComparisons <= MOST_COSTLY_COMPARISONS || (await countSound()) < baselines.length;
      return isDue ? this.judgeAlone(arrival, baselines) : { limit, isExcused: false };
    }
    if ((await countSound()) > 0) return { limit, isExcused: false };
    const found = await this.judgeByHead(arrival);
    return found.length > 0 ? found : { limit, isExcused: true };
  }

  /** For a commit on top of such a tree: the rules of `HEAD` judge its new blobs. */
  private async judgeByHead(arrival: Arrival): Promise<Diagnostic[]> {
    const { push } = this;
    const head = push.repository.refs.resolve('HEAD').id;
    const rules = head && push.treeOf(head);
    if (!rules || !(await this.trees.isWithinLimits(rules))) return [];
    const oldTrees = arrival.parents.map((parent) => push.treeOf(parent));
    const found = await this.newBlobs.lint(arrival, oldTrees, { accepts: isPermanent, rules });
    return found.filter((each) => each.isPermanent);
  }

  /** For a commit that ends the excess. Its parent cannot tell what is old, so only its new blobs and lines count. */
  private async judgeAlone(arrival: Arrival, baselines: readonly ObjectId[]): Promise<Diagnostic[]> {
    const { push, trees } = this;
    const found = await this.newBlobs.lint(arrival, baselines, {
      accepts: isTip(arrival) ? ({ about }) => about === 'blobs' : isPermanent,
    });
    const ofBlobs = found.filter((each) => each.isPermanent || !each.rule.isPermanent);
    if (!isTip(arrival)) return ofBlobs;
    const isOld = ({ place }: Diagnostic): boolean =>
      baselines.some((old) => {
        const id = place && trees.idAt(old, place.file.path);
        return id !== undefined && (!place?.line || hasLine(push, id, place.line.text));
      });
    const ofLines = (await trees.lint(arrival.tree, { readsContent: false })).filter(
      (each) => levelOf(each) === 'error' && !isAboutOnePath(each.rule) && !isOld(each),
    );
    return [...ofLines, ...ofBlobs];
  }
}
