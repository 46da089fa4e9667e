import type { ParsedLine } from '../../attributes/parse.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import type { Severity } from '../findings.js';
import type { Project } from '../gather/project.js';
import { rewrite } from './advice.js';
import type { Evidence, Problem } from './rule.js';

/** Whether all that the paths miss is `text` where they have `text=auto`, or a hint for showing them. */
function isSlight({ missed, changed }: Diagnosis, project: Project): boolean {
  const hasAuto = (at: number): boolean => project.groupAt[at].outcome.decided.get('text')?.word.value === 'auto';
  return [...changed].every((name) => name === 'whitespace' || (name === 'text' && missed.every(hasAuto)));
}

/** `undefined` where a suggestion that is only possible would change no path. */
function levelOf(line: ParsedLine, diagnosis: Diagnosis, project: Project): Severity | undefined {
  const { confidence, kind, missed, lines } = diagnosis;
  if (line.kind === 'dropped' || (kind === 'dropped-line' && lines.length === 0)) return 'error';
  if (missed.length === 0) return confidence === 'certain' ? 'info' : undefined;
  if (confidence !== 'guess') return 'error';
  return isSlight(diagnosis, project) && !lines.some((text) => /\s(?:-text|binary)(?!\S)/.test(text))
    ? 'info'
    : 'warning';
}

/** The lines whose best suggestion `accepts`, as problems. */
export function* diagnosed(
  { project, diagnoses }: Evidence,
  accepts: (diagnosis: Diagnosis, line: ParsedLine) => boolean,
): Generator<Problem> {
  for (const [file, ofFile] of diagnoses) {
    for (const [line, diagnosis] of ofFile) {
      const severity = accepts(diagnosis, line) && levelOf(line, diagnosis, project);
      if (!severity) continue;
      const { kind, reason, lines, isExact, missed, hits } = diagnosis;
      yield {
        place: {
          file,
          line,
          span: line.kind === 'dropped' && kind === 'dropped-line' ? line.culpritSpan : line.headSpan,
        },
        severity,
        message: reason,
        advice: lines.length > 0 ? rewrite(lines) : undefined,
        paths: (missed.length > 0 || line.kind !== 'dropped' ? missed : hits).map((at) => project.paths.at(at)),
        fix: isExact ? { line: line.number, lines } : undefined,
        topic: line.head,
        isSuggestion: true,
        // Prose that was pasted into the file is one mistake, however many lines it has.
        cause: lines.length === 0 && reason.includes('is no attribute name') ? file.path : undefined,
      };
    }
  }
}
