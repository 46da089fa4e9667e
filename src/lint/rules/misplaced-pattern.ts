import { CLIMBS } from '../../diagnose/pattern-suggestions.js';
import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';
import { strayRules } from '../judge/stray-rules.js';
import { hasMovedLiteral } from './stale-path.js';

export const misplacedPattern: LintRule = {
  id: 'misplaced-pattern',
  severity: 'warning',
  summary: 'A pattern that looks in one directory, while its files are in another',
  about: 'line',
  async check(evidence) {
    const stray = await strayRules(evidence.project, (head) => !CLIMBS.test(head));
    const inside = [
      ...diagnosed(
        evidence,
        (diagnosis, line) => ['anchored', 'moved'].includes(diagnosis.kind) && !hasMovedLiteral(diagnosis, line),
      ),
    ];
    const lines = new Set(inside.map(({ place }) => place?.line));
    return [...inside, ...stray.filter(({ place }) => !lines.has(place?.line))];
  },
};
