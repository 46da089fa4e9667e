// What a pusher must know beyond a cure: how to reach the commit, and which rule a clone lacks. It all needs only git.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { getOrCreate } from '../../base/collections.js';
import { withPattern } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import type { ObjectId } from '../../git/hash.js';
import { ADD_AGAIN, guess, type Step } from '../cure.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import { isAboutOnePath } from '../judge/rule.js';
import type { AdviceStyle } from '../report/advice.js';
import { type Arrival, isTip, type Push } from './push.js';

/** Whether a fault is in a blob of the commit, by its own rules or by a later one, or in the state of a tip. */
export type Origin = 'commit' | 'before-rule' | 'tip';

/** With `needsAmending`, the commit brings the wrong blob, so that no later one helps. */
type Objected = Diagnostic & { readonly needsAmending?: boolean };

export const PUSHER_STYLE: AdviceStyle = {
  allPaths: false,
  reader: 'pusher',
  needsAmending: (each: Objected) => each.needsAmending === true,
};

export const shortId = (id: ObjectId): string => id.slice(0, 12);

/** The new commits from a tip back to its last merge, and the held commit on which all of them can be joined. */
interface Ancestry {
  readonly straight: ReadonlySet<ObjectId>;
  readonly base: ObjectId | undefined;
}

const ancestries = new WeakMap<Arrival, Ancestry>();

function ancestryOf(tip: Arrival, push: Push): Ancestry {
  const straight = new Set<ObjectId>();
  for (let each: Arrival | undefined = tip; each && each.parents.length <= 1; each = push.arrivals.get(each.parents[0]))
    straight.add(each.id);
  const starts = push.startsOf(tip);
  const timeOf = (id: ObjectId): number => push.history.readCommit(id).time;
  const old = starts.find((id) => tip.updates.some(({ from }) => from === id));
  return { straight, base: old ?? starts.sort((a, b) => timeOf(b) - timeOf(a))[0] };
}

/** The commit on which the new ones from `arrival` on can be made into one, so that the ref still moves forward. */
function baseForJoining(arrival: Arrival, push: Push): ObjectId | undefined {
  const tip = push.arrivals.get(arrival.tip) ?? arrival;
  const { straight, base } = getOrCreate(ancestries, tip, () => ancestryOf(tip, push));
  return straight.has(arrival.id) ? arrival.parents[0] : base;
}

function howToReach(arrival: Arrival, origin: Origin, push: Push): string {
  const base = baseForJoining(arrival, push);
  const back = base ? `git reset --soft ${shortId(base)}` : 'git update-ref -d HEAD';
  const join = `${back} && git commit --allow-empty -C ${shortId(arrival.tip)}`;
  const stop = `stop at this one with \`git rebase -i\`${origin === 'before-rule' ? ' and give it the rule' : ''}`;
  return `A later commit cannot take a blob out of history. So on that branch, first join the commits into one with \`${join}\`, or ${stop}.`;
}

function ruleToAdd({ place, rule }: Diagnostic): string | false {
  if (place?.file.outsideName === undefined || !place.line || !isAboutOnePath(rule)) return false;
  const line = code(withPattern(place.line, place.line.head).trim());
  return `This rule is not in the commits, so a clone does not have it. Add ${line} to \`${ATTRIBUTE_FILE}\` and stage that.`;
}

const addsAgain = (step: Step): boolean =>
  step.kind === 'note' ? Boolean(step.addsAgain) : step.kind === 'add-again' || step.kind === 'unfilter';

/** The diagnostic, with the steps that lead up to its cure. */
export function forPusher(diagnostic: Diagnostic, origin: Origin, arrival: Arrival, push: Push): Objected {
  const { message, isHeld, isPermanent, cure } = diagnostic;
  const early = origin === 'before-rule' ? 'This commit has the file from before its rule came. ' : '';
  if (early && isHeld) {
    const effect = 'Its content stays in git itself, and every clone gets it.';
    return { ...diagnostic, message: early + effect, cure: undefined };
  }
  const needsAmending = origin !== 'tip';
  const steps = cure?.steps ?? [];
  const first = [
    needsAmending && !isTip(arrival) && howToReach(arrival, origin, push),
    isPermanent && ruleToAdd(diagnostic),
  ];
  const last = isPermanent && !steps.some(addsAgain) && ADD_AGAIN;
  if (!first.some(Boolean) && !last) return { ...diagnostic, needsAmending };
  return { ...diagnostic, message: early + message, cure: guess(...first, steps, last), needsAmending };
}
