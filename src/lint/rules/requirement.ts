import { valueIn } from '../../attributes/decide.js';
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { spellWord } from '../../attributes/parse.js';
import { withPattern } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { bypassedFilter } from '../../effects/filters.js';
import { guess, safe } from '../cure.js';
import { PathProblems } from '../judge/blame.js';
import { insert } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const requirement = defineRule({
  id: 'requirement',
  harm: 'proven',
  summary: 'A path that lacks an attribute that you require',
  explanation:
    'A tracked path lacks an attribute that you demand with `--require`, or with `require` in `.gitattrs.json`. ' +
    'In the example, the requirement is `art/** lockable`, and `art/a.blend` is tracked.',
  example: {
    given: 'w art/a.blend x; w .gitattrs.json \'{"require":["art/** lockable"]}\'',
    wrong: { attributes: '*.psd lockable' },
    right: { attributes: '*.psd lockable\n*.blend lockable' },
  },
  about: 'paths',
  reads: { blobsBy: ['filter'], requirements: true },
  isPermanent: true,
  async check({ project, contents, requirements }) {
    const problems = new PathProblems(project);
    const found = await project.pathSet.matching(requirements.map(({ pattern }) => pattern));
    for (const [i, required] of requirements.entries()) {
      const line = withPattern(required, required.head).trim();
      const stated = code(line);
      await project.each(found[i], (at) => {
        const group = project.groupAt[at];
        const lacking = required.words.filter(({ name, value }) => valueIn(group.outcome, name) !== value);
        if (lacking.length === 0) return;
        const [against] = lacking.flatMap(({ name }) => group.outcome.decided.get(name) ?? []);
        const message = against
          ? `The requirement ${stated} is broken: this rule gives ${code(spellWord(against.word.name, against.word.value))}.`
          : `The requirement ${stated} is broken: no rule mentions ${lacking.map(({ name }) => code(name)).join(' or ')}.`;
        const facts = contents.factsAt(at);
        const isPermanent = lacking.some(
          ({ name, value }) =>
            name === 'filter' && (facts ? bypassedFilter(`${value}`, facts) : contents.isTooLarge(at)),
        );
        const place = project.placeOf(group, against);
        const words = lacking.map(({ name, value }) => spellWord(name, value)).join(' ');
        const cure = against
          ? (positions: readonly number[]) =>
              guess(insert(project, place?.file.outsideName ? undefined : place?.file, positions, words))
          : safe({ kind: 'insert', file: ATTRIBUTE_FILE, lines: [line] });
        problems.add({ place, message, cure, topic: required.text, isPermanent }, at);
      });
    }
    return problems;
  },
});
