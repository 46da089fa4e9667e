import { DRIVER_KINDS, misspellingsIn } from '../../diagnose/misspellings.js';
import { withText } from '../../diagnose/rewrite.js';
import { inTurn, rewrite } from '../judge/advice.js';
import type { LintRule } from '../judge/rule.js';

export const misspeltAttribute: LintRule = {
  id: 'misspelt-attribute',
  severity: 'warning',
  summary: 'A name or a driver that is nearly one that git or a forge knows',
  about: 'line',
  *check({ project, diagnoses, isOwn, gitConfig }) {
    const drivers = new Set(
      DRIVER_KINDS.flatMap((kind) => gitConfig.subsections(kind).map((driver) => `${kind}=${driver}`)),
    );
    for (const { file, line } of project.lines()) {
      if (line.kind === 'dropped' || diagnoses.get(file)?.get(line)?.kind === 'unquoted-space') continue;
      for (const { word, fixed, reason } of misspellingsIn(line, isOwn)) {
        if (drivers.has(`${word.name}=${word.value}`)) continue;
        const paths =
          line.kind === 'macro'
            ? project.pathsUnderMacro(line.name)
            : project.pathsOf(file, line, { withDirectories: fixed === 'export-ignore' });
        yield {
          place: { file, line, span: word },
          severity: paths.length > 0 ? 'warning' : 'info',
          message: reason,
          advice: inTurn(
            rewrite([withText(line, word, fixed)]),
            !DRIVER_KINDS.includes(word.name) &&
              'If the name is your own, list it under "attributes" in .gitattrs.json.',
          ),
          paths,
          cause: `${word.name}\0${fixed}`,
        };
      }
    }
  },
};
