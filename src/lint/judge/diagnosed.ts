import type { ParsedLine } from '../../attributes/parse.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import { cureOf } from '../cure.js';
import type { Project } from '../gather/project.js';
import { replace } from './edits.js';
import type { Evidence, Harm, Problem, WithDiagnoses } from './rule.js';

/** Whether all that the paths miss is `text` where they have `text=auto`, or a hint for showing them. */
function isSlight({ missed, changed }: Diagnosis, project: Project): boolean {
  const hasAuto = (at: number): boolean => project.groupAt[at].outcome.decided.get('text')?.word.value === 'auto';
  return [...changed].every((name) => name === 'whitespace' || (name === 'text' && missed.every(hasAuto)));
}

/** `undefined` where a suggestion that is only possible would change no path. */
function harmOf(line: ParsedLine, diagnosis: Diagnosis, project: Project): Harm | undefined {
  const { confidence, kind, missed, lines } = diagnosis;
  if (line.kind === 'dropped' || (kind === 'dropped-line' && lines.length === 0)) return 'proven';
  if (missed.length === 0) return confidence === 'certain' ? 'none' : undefined;
  if (confidence !== 'guess') return 'proven';
  return isSlight(diagnosis, project) && !lines.some((text) => /\s(?:-text|binary)(?!\S)/.test(text))
    ? 'none'
    : 'possible';
}

/** The lines whose best suggestion `accepts`, as problems. */
export function* diagnosed(
  { project, diagnoses }: Evidence & WithDiagnoses,
  accepts: (diagnosis: Diagnosis, line: ParsedLine) => boolean,
): Generator<Problem> {
  for (const [file, ofFile] of diagnoses) {
    for (const [line, diagnosis] of ofFile) {
      const harm = accepts(diagnosis, line) && harmOf(line, diagnosis, project);
      if (!harm) continue;
      const { kind, reason, lines, isExact, missed, hits } = diagnosis;
      yield {
        place: {
          file,
          line,
          span: line.kind === 'dropped' && kind === 'dropped-line' ? line.culpritSpan : line.headSpan,
        },
        harm,
        message: reason,
        cure: lines.length > 0 ? cureOf(isExact, replace({ file, line }, lines)) : undefined,
        paths: project.pathsAt(missed.length > 0 || line.kind !== 'dropped' ? missed : hits),
        topic: line.head,
        restsOn: 'directory',
        // Prose that was pasted into the file is one mistake, however many lines it has.
        cause: lines.length === 0 && diagnosis.mayBeProse ? file.path : undefined,
      };
    }
  }
}
