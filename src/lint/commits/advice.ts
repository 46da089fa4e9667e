// What a pusher must know beyond a cure: how to reach the commit, and which rule a clone lacks. It all needs only git.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { getOrCreate } from '../../base/collections.js';
import { withPattern } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { type ObjectId, shortId } from '../../git/hash.js';
import { ADD_AGAIN, guess, type Step } from '../cure.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import { isAboutOnePath } from '../judge/rule.js';
import type { AdviceStyle } from '../report/advice.js';
import { type Arrival, isTip, type Push } from './push.js';
import type { Trees } from './trees.js';

/** Whether a fault is in a blob of the commit, by its own rules or by a later one, or in the state of a tip. */
export type Origin = 'commit' | 'before-rule' | 'tip';

/** With `needsAmending`, the commit brings the wrong blob, so that no later one helps. */
type Objected = Diagnostic & { readonly needsAmending?: boolean };

export const PUSHER_STYLE: AdviceStyle = {
  allPaths: false,
  reader: 'pusher',
  needsAmending: (each: Objected) => each.needsAmending === true,
};

/** How the new commits of a tip can be made into one, so that its ref still moves forward. */
class Join {
  /** The commits from the tip back to its last merge, each with its distance from the tip. */
  private readonly straight = new Map<ObjectId, number>();
  /** The existing commit on which all can be joined. */
  private readonly base: ObjectId | undefined;
  private deepest: Arrival;

  constructor(tip: Arrival, push: Push) {
    for (
      let each: Arrival | undefined = tip;
      each && each.parents.length <= 1;
      each = push.arrivals.get(each.parents[0])
    )
      this.straight.set(each.id, this.straight.size);
    const starts = push.startsOf(tip);
    const timeOf = (id: ObjectId): number => push.history.readCommit(id).time;
    const old = starts.find((id) => tip.updates.some(({ from }) => from === id));
    this.base = old ?? starts.sort((a, b) => timeOf(b) - timeOf(a))[0];
    this.deepest = tip;
  }

  /** It never goes less far back than before, or its command would bring back what an earlier one took out. */
  baseFor(arrival: Arrival): ObjectId | undefined {
    const depthOf = ({ id }: Arrival): number => this.straight.get(id) ?? Number.POSITIVE_INFINITY;
    if (this.deepest.id === arrival.tip || depthOf(arrival) > depthOf(this.deepest)) this.deepest = arrival;
    return this.straight.has(this.deepest.id) ? this.deepest.parents[0] : this.base;
  }
}

const joins = new WeakMap<Arrival, Join>();

function howToReach(arrival: Arrival, tip: Arrival, push: Push, there: string): string {
  const base = getOrCreate(joins, tip, () => new Join(tip, push)).baseFor(arrival);
  const back = base ? `git reset --soft ${shortId(base)}` : 'git update-ref -d HEAD';
  const join = `${back} && git commit --allow-empty -C ${shortId(tip.id)}`;
  return `A later commit cannot take a blob out of history. So on that branch, first join the commits into one with \`${join}\`, or stop at this one with \`git rebase -i\`${there}.`;
}

function ruleToAdd({ place, rule }: Diagnostic): string | false {
  if (place?.file.outsideName === undefined || !place.line || !isAboutOnePath(rule)) return false;
  const line = code(withPattern(place.line, place.line.head).trim());
  return `This rule is not in the commits, so a clone does not have it. Add ${line} to \`${ATTRIBUTE_FILE}\` and stage that.`;
}

const addsAgain = (step: Step): boolean =>
  step.kind === 'note' ? Boolean(step.addsAgain) : step.kind === 'add-again' || step.kind === 'unfilter';

/** The diagnostic, with the steps that lead up to its cure. */
export function forPusher(
  diagnostic: Diagnostic,
  origin: Origin,
  arrival: Arrival,
  push: Push,
  trees: Trees,
): Objected {
  const { message, isExcused, isPermanent, cure, paths } = diagnostic;
  const early = origin === 'before-rule' ? 'This commit has the file from before its rule came. ' : '';
  if (early && isExcused) {
    const effect = 'Its content stays in git itself, and every clone gets it.';
    return { ...diagnostic, message: early + effect, cure: undefined };
  }
  const needsAmending = origin !== 'tip';
  const steps = cure?.steps ?? [];
  const rule = isPermanent && ruleToAdd(diagnostic);
  const last = isPermanent && !steps.some(addsAgain) && ADD_AGAIN;
  if (!needsAmending || isTip(arrival))
    return { ...diagnostic, cure: rule || last ? guess(rule, steps, last) : cure, needsAmending };
  const tip = push.arrivals.get(arrival.tip) ?? arrival;
  const advised = (there: string, ...rest: Step[]): Objected => ({
    ...diagnostic,
    message: early + message,
    cure: guess(howToReach(arrival, tip, push, there), rest),
    needsAmending,
  });
  // Joining drops what the tip lacks, and `git add` does nothing at all if one of its paths is missing.
  const kept = paths.filter((path) => trees.idAt(tip.tree, path));
  if (kept.length === 0) return advised(` and take the file${paths.length > 1 ? 's' : ''} out`);
  const forKept = guess(rule, steps, last).steps.map((step) =>
    step.kind === 'add-again' && !step.paths ? { ...step, paths: kept } : step,
  );
  return advised(early && ' and give it the rule', ...forKept);
}
