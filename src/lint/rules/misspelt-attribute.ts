import { DRIVER_KINDS, misspellingsIn } from '../../diagnose/misspellings.js';
import { withText } from '../../diagnose/rewrite.js';
import { guess } from '../cure.js';
import { replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const misspeltAttribute = defineRule({
  id: 'misspelt-attribute',
  harm: 'possible',
  summary: 'A typo in the name of an attribute or a driver',
  explanation:
    'Git accepts any attribute name, so a typo silently does nothing. Lint reports a name that is close to one ' +
    'that git, Git LFS, Linguist or GitLab knows, or whose value shows what was meant. Macros, and names declared ' +
    'in `.gitattrs.json`, are fine. It also finds a misspelt driver of Git LFS, git-crypt, nbstripout or Unity.',
  example: {
    given: 'w a.sh x; w a.min.js x',
    wrong: { attributes: '*.sh eof=lf\n*.min.js language-generated' },
    right: { attributes: '*.sh eol=lf\n*.min.js linguist-generated' },
  },
  about: 'line',
  reads: { diagnoses: true, drivers: true },
  *check({ project, diagnoses, isOwn, drivers }) {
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
          harm: paths.length > 0 ? 'possible' : 'none',
          message: reason,
          cure: guess(
            replace({ file, line }, [withText(line, word, fixed)]),
            !DRIVER_KINDS.includes(word.name) &&
              'If the name is your own, list it under "attributes" in .gitattrs.json.',
          ),
          paths,
          cause: `${word.name}\0${fixed}`,
        };
      }
    }
  },
});
