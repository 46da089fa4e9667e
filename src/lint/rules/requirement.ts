import { valueIn } from '../../attributes/decide.js';
import { spellWord } from '../../attributes/parse.js';
import { code } from '../../inspect/readings.js';
import { withPattern } from '../../inspect/rewrite.js';
import { Causes } from '../blame.js';
import type { LintRule } from '../rule.js';

export const requirement: LintRule = {
  id: 'requirement',
  severity: 'error',
  summary: 'A path that lacks a state that you require',
  about: 'paths',
  async check({ project, requirements }) {
    const causes = new Causes();
    const found = await project.matching(
      '',
      requirements.map(({ pattern }) => pattern),
    );
    requirements.forEach((required, i) => {
      const stated = code(withPattern(required, required.head).trim());
      for (const at of found[i]) {
        project.meter(required.words.length);
        const group = project.groupOfEntry[at];
        const lacking = required.words.filter(({ name, value }) => valueIn(group.outcome, name) !== value);
        if (lacking.length === 0) continue;
        const [against] = lacking.flatMap(({ name }) => group.outcome.decided.get(name) ?? []);
        const message = against
          ? `The requirement ${stated} is broken: this rule gives ${code(spellWord(against.word.name, against.word.value))}. Narrow it, or add the required line after it.`
          : `The requirement ${stated} is broken: no rule mentions ${lacking.map(({ name }) => code(name)).join(' or ')}. Add the required line to \`.gitattributes\`.`;
        causes.add(project.placeOf(group, against), message, [project.entries[at].path], { topic: required.text });
      }
    });
    return causes;
  },
};
