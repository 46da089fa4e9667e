import { CLIMBS } from '../../diagnose/pattern-suggestions.js';
import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';
import { strayRules } from '../judge/stray-rules.js';

export const impossiblePattern = defineRule({
  id: 'impossible-pattern',
  harm: 'proven',
  summary: 'A pattern that cannot match the paths that it spells',
  explanation:
    'These never match what they seem to: `./x`, `../x`, `dir\\file`, `*text=auto`, an unclosed bracket, a ' +
    "malformed class such as `[:space:]`, and unescaped brackets that are part of a file's name. `--fix` corrects " +
    'those whose meaning is clear. A git setting such as `core.eol=lf`, written in an attribute file, is a ' +
    'warning.',
  example: {
    given: "w 'app/[id]/page.js' x",
    wrong: { attributes: './run.sh eol=lf\napp/[id]/page.js -diff' },
    right: { attributes: '/run.sh eol=lf\napp/\\[id\\]/page.js -diff' },
  },
  about: 'line',
  reads: { diagnoses: true },
  async check(evidence) {
    const climbing = await strayRules(evidence.project, (head) => CLIMBS.test(head));
    const lines = new Set(climbing.map(({ place }) => place?.line));
    return [...climbing, ...diagnosed(evidence, ({ kind }, line) => kind === 'impossible' && !lines.has(line))];
  },
});
