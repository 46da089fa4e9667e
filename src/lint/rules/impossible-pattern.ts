import { CLIMBS } from '../../diagnose/pattern-suggestions.js';
import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';
import { strayRules } from '../judge/stray-rules.js';

export const impossiblePattern: LintRule = {
  id: 'impossible-pattern',
  severity: 'error',
  summary: 'A pattern that cannot match the paths that it spells',
  about: 'line',
  async check(evidence) {
    const climbing = await strayRules(evidence.project, (head) => CLIMBS.test(head));
    const lines = new Set(climbing.map(({ place }) => place?.line));
    return [...climbing, ...diagnosed(evidence, ({ kind }, line) => kind === 'impossible' && !lines.has(line))];
  },
};
