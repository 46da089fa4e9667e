import { anchorOf } from '../../diagnose/place-suggestions.js';
import { code } from '../../diagnose/suggestion.js';
import type { LintRule } from '../judge/rule.js';

export const submoduleRule: LintRule = {
  id: 'submodule-rule',
  severity: 'warning',
  summary: 'A rule for files in a submodule',
  about: 'line',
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
        severity: isMet ? 'info' : 'warning',
        message: `${code(submodule)} is a submodule, in which no rule of this repository applies.`,
        advice: () => "Delete this line, and put the rule in the submodule's own `.gitattributes`.",
        paths: [submodule],
        cause: submodule,
      };
    }
  },
};
