import { differingNames } from '../../attributes/decide.js';
import { layerAt, layerName } from '../../attributes/layer.js';
import { anyCaseSuggestion } from '../../diagnose/pattern-suggestions.js';
import { guess } from '../cure.js';
import { PathProblems } from '../judge/blame.js';
import { diagnosed } from '../judge/diagnosed.js';
import { treatedOtherwise } from '../judge/differences.js';
import { replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const caseMismatch = defineRule({
  id: 'case-mismatch',
  harm: 'possible',
  summary: 'A path whose attributes depend on `core.ignoreCase`',
  explanation:
    'Patterns ignore case where `core.ignoreCase` is true, as it usually is on Windows and macOS. So a path such ' +
    'as `photo.PSD` gets different attributes on different machines. It is info if both have the same effect, as ' +
    '`binary` and `text=auto` do on a PNG. Lint also finds a rule for a path, such as `/Tests`, that is tracked ' +
    'only in another letter case.',
  example: {
    given: 'w photo.PSD x',
    wrong: { attributes: '*.psd lockable' },
    right: { attributes: '*.[pP][sS][dD] lockable' },
  },
  about: 'paths',
  reads: { diagnoses: true, blobsOnDemand: true },
  async check(evidence) {
    const { project } = evidence;
    const files = new Map(project.files.map((file) => [file.path, file]));
    const problems = new PathProblems(project);
    // A place whose name has other letter case, for which the advice can be that very name.
    const misnamed = [...diagnosed(evidence, ({ kind }) => kind === 'letter-case')];
    const misnamedLines = new Set(misnamed.map(({ place }) => `${place?.file.path}:${place?.line?.number}`));
    for (const { exact, loose, layers, positions } of await project.caseMismatches()) {
      const { decided } = loose;
      const matchedExactly = new Set(exact.outcome.matched.map(({ level, line }) => `${level}:${line.number}`));
      const culprit = differingNames(exact.outcome, loose)
        .flatMap((name) => decided.get(name)?.rule ?? [])
        .find(({ level, line }) => !matchedExactly.has(`${level}:${line.number}`));
      const file = culprit && files.get(layerName(layerAt(layers, culprit.level)));
      if (!culprit || !file) continue;
      const { line } = culprit;
      if (misnamedLines.has(`${file.path}:${line.number}`)) continue;
      const { reason, lines } = anyCaseSuggestion(line, { whole: /[A-Za-z].*\//.test(line.head) });
      // Forges read their attributes on one machine, their own.
      const counts = (name: string): boolean =>
        !/^(?:linguist|gitlab)-/.test(name) && !(name === 'export-ignore' && exact.isBelowExportIgnore);
      const affected = new Set(await treatedOtherwise(evidence, { outcome: exact.outcome, positions }, loose, counts));
      const cure = guess(replace({ file, line }, lines), 'Or rename the files.');
      for (const at of positions) {
        const harm = affected.has(at) ? 'possible' : 'none';
        problems.add(
          {
            place: { file, line, span: line.headSpan },
            harm,
            message: reason,
            cure,
            cause: `${harm} ${line.head}`,
          },
          at,
        );
      }
    }
    return [...misnamed, ...problems];
  },
});
