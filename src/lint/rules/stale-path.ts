import type { ParsedLine } from '../../attributes/parse.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import { anchorOf, namesAPlace } from '../../diagnose/place-suggestions.js';
import { code } from '../../diagnose/suggestion.js';
import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

const isLiteral = (line: ParsedLine): boolean => line.kind === 'rule' && /^\/?$/.test(anchorOf(line).rest);

export const hasMovedLiteral = ({ kind, confidence }: Diagnosis, line: ParsedLine): boolean =>
  (kind === 'moved' || kind === 'anchored') && confidence === 'guess' && isLiteral(line);

export const stalePath: LintRule = {
  id: 'stale-path',
  severity: 'warning',
  summary: 'A path without wildcards that was moved, renamed or deleted',
  about: 'line',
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
        severity: 'info',
        message: `${code(line.head)} matches nothing that is tracked.`,
        advice: () => 'Delete this line, unless the path is still to come.',
      };
    }
  },
};
