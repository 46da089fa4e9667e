import type { ParsedLine } from '../../attributes/parse.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import { anchorOf, namesAPlace } from '../../diagnose/place-suggestions.js';
import { code } from '../../diagnose/suggestion.js';
import { guess } from '../cure.js';
import { diagnosed } from '../judge/diagnosed.js';
import { remove } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const isLiteral = (line: ParsedLine): boolean => line.kind === 'rule' && /^\/?$/.test(anchorOf(line).rest);

export const hasMovedLiteral = ({ kind, confidence }: Diagnosis, line: ParsedLine): boolean =>
  (kind === 'moved' || kind === 'anchored') && confidence === 'guess' && isLiteral(line);

export const stalePath = defineRule({
  id: 'stale-path',
  harm: 'possible',
  summary: 'A path without wildcards that was moved, renamed or deleted',
  explanation:
    'The rule names a path that is not tracked, while a file of the same or a similar name is tracked elsewhere, ' +
    'without the rule. In the example, the file has moved to `bin`. If there is no such file it is info, and a ' +
    'name with no slash is then not reported, since templates are full of those.',
  example: {
    given: 'w bin/run.sh x',
    wrong: { attributes: '/run.sh eol=lf' },
    right: { attributes: '/bin/run.sh eol=lf' },
  },
  about: 'line',
  reads: { diagnoses: true },
  *check(evidence) {
    const { project, diagnoses } = evidence;
    yield* diagnosed(evidence, hasMovedLiteral);
    for (const { file, line } of project.lines()) {
      // A bare name, such as `Makefile`, is there in case the project ever has one.
      if (line.kind !== 'rule' || !line.pattern.anchored || project.groupsOf(file, line).length > 0) continue;
      if (diagnoses.get(file)?.has(line) || !isLiteral(line) || !namesAPlace(line)) continue;
      const path = file.directory + anchorOf(line).anchor;
      if (project.pathSet.has(path) || project.submoduleAbove(path) !== undefined) continue;
      yield {
        place: { file, line, span: line.headSpan },
        harm: 'none',
        message: `${code(line.head)} matches nothing that is tracked.`,
        cure: guess(remove({ file, line }, 'unless the path is still to come')),
      };
    }
  },
});
