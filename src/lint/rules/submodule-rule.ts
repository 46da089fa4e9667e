import { anchorOf } from '../../diagnose/place-suggestions.js';
import { code } from '../../diagnose/suggestion.js';
import { guess } from '../cure.js';
import { remove } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const submoduleRule = defineRule({
  id: 'submodule-rule',
  harm: 'possible',
  summary: 'A rule for files in a submodule',
  explanation:
    'Rules do not apply inside a submodule, such as `lib` in the example. It is info if the rule asks for what ' +
    'Linguist or `git archive` does with a submodule anyway.',
  example: {
    given: 'git update-index --add --cacheinfo 160000,$(printf %040d 1),lib; mkdir lib',
    wrong: { attributes: 'lib/*.sh eol=lf' },
    right: { shell: 'mv .gitattributes lib/.gitattributes' },
  },
  about: 'line',
  reads: {},
  *check({ project }) {
    for (const { file, line } of project.lines()) {
      if (line.kind !== 'rule' || !line.pattern.anchored || project.groupsOf(file, line).length > 0) continue;
      const { anchor, rest } = anchorOf(line);
      const submodule = anchor && project.submoduleAbove(file.directory + anchor + (rest.length > 1 ? rest : ''));
      if (!submodule) continue;
      // Forges and archives leave a submodule out in any case, which is all that such a rule asks.
      const isWhole = submodule === file.directory + anchor && /^\/\*+(?:\/\*)?$/.test(rest);
      const isMet = line.words.every(
        ({ name }) => name.startsWith('linguist-') || (name === 'export-ignore' && isWhole),
      );
      yield {
        place: { file, line, span: line.headSpan },
        harm: isMet ? 'none' : 'possible',
        message: `${code(submodule)} is a submodule, in which no rule of this repository applies.`,
        cure: guess(remove({ file, line }, "and put the rule in the submodule's own `.gitattributes`")),
        paths: [submodule],
        cause: submodule,
      };
    }
  },
});
