import { CLIMBS } from '../../diagnose/pattern-suggestions.js';
import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';
import { strayRules } from '../judge/stray-rules.js';
import { hasMovedLiteral } from './stale-path.js';

export const misplacedPattern = defineRule({
  id: 'misplaced-pattern',
  harm: 'possible',
  summary: 'A pattern that looks in one directory, while its files are in another',
  explanation:
    'A pattern below a directory that is not there, but is elsewhere or under a near name. Also a rule that ' +
    'describes files outside the directory of its own file, as in `.github/.gitattributes`. It is an error where ' +
    'a pattern repeats that directory.',
  example: {
    given: 'w conf/secrets/a x',
    wrong: { attributes: 'secrets/** filter=crypt' },
    right: { attributes: 'conf/secrets/** filter=crypt' },
  },
  about: 'line',
  reads: { diagnoses: true },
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
});
