import { valueIn } from '../../attributes/decide.js';
import { spellWord } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import { withPattern } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { bypassedFilter } from '../../effects/filters.js';
import { Causes } from '../judge/blame.js';
import type { LintRule } from '../judge/rule.js';

export const requirement: LintRule = {
  id: 'requirement',
  severity: 'error',
  summary: 'A path that lacks a state that you require',
  about: 'paths',
  isPermanent: true,
  async check({ project, contents, requirements }) {
    const causes = new Causes(project);
    const found = await project.pathSet.matching(requirements.map(({ pattern }) => pattern));
    requirements.forEach((required, i) => {
      const stated = code(withPattern(required, required.head).trim());
      for (const at of found[i]) {
        project.pacer.budget.spend(STEPS.record + STEPS.item * required.words.length);
        const group = project.groupAt[at];
        const lacking = required.words.filter(({ name, value }) => valueIn(group.outcome, name) !== value);
        if (lacking.length === 0) continue;
        const [against] = lacking.flatMap(({ name }) => group.outcome.decided.get(name) ?? []);
        const message = against
          ? `The requirement ${stated} is broken: this rule gives ${code(spellWord(against.word.name, against.word.value))}. Narrow it, or add the required line after it.`
          : `The requirement ${stated} is broken: no rule mentions ${lacking.map(({ name }) => code(name)).join(' or ')}. Add the required line to \`.gitattributes\`.`;
        const facts = contents.factsAt(at);
        const isPermanent = lacking.some(
          ({ name, value }) =>
            name === 'filter' && (facts ? bypassedFilter(`${value}`, facts) : contents.isTooLarge(at)),
        );
        const place = project.placeOf(group, against);
        causes.add({ place, severity: 'error', message, topic: required.text, isPermanent }, at);
      }
    });
    return causes;
  },
};
