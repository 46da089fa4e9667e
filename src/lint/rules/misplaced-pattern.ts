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
    'The pattern names a directory that does not exist there, but exists elsewhere or under a similar name. Lint ' +
    'also finds a rule for files outside its own directory, as in `.github/.gitattributes`. Patterns start from ' +
    "the directory of their file, so one that repeats that directory's name is an error.",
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
