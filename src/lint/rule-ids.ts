// For an id that the user has typed.
import { distance } from 'fastest-levenshtein';
import { RULE_IDS, type RuleId } from './findings.js';

const MOST_SUGGESTIONS = 3;
const SHORTEST_FRAGMENT = 3;
const LONGEST_ID = 64;

export const isRuleId = (text: string): text is RuleId => RULE_IDS.some((id) => id === text);

/** The id that `text` is a slip for, or else a few that contain it. */
export function idsLike(text: string): RuleId[] {
  if (text.length < SHORTEST_FRAGMENT || text.length > LONGEST_ID) return [];
  const typed = text.toLowerCase();
  const [nearest] = RULE_IDS.toSorted((a, b) => distance(typed, a) - distance(typed, b));
  if (distance(typed, nearest) <= nearest.length / 4) return [nearest];
  return RULE_IDS.filter((id) => id.includes(typed)).slice(0, MOST_SUGGESTIONS);
}

export function unknownRule(text: string): string {
  const near = idsLike(text).map((id) => `"${id}"`);
  const help = near.length > 0 ? `did you mean ${near.join(' or ')}?` : '`git-attrs rule` lists them';
  return `unknown rule "${text}"; ${help}`;
}
