import { MACRO_PREFIX } from '../../attributes/parse.js';
import { withoutCr } from '../../diagnose/rewrite.js';
import { guess } from '../cure.js';
import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const nestedMacro = defineRule({
  id: 'nested-macro',
  harm: 'proven',
  summary: 'A macro defined below the top directory',
  explanation:
    'A macro is a name for several attributes, defined with `[attr]`. Git ignores one that is defined in a ' +
    'subdirectory.',
  example: {
    given: 'w lib/f x',
    wrong: { shell: "echo '[attr]generated -diff' > lib/.gitattributes" },
    right: { shell: 'mv lib/.gitattributes .gitattributes' },
  },
  about: 'line',
  reads: { diagnoses: true },
  *check(evidence) {
    const problems = diagnosed(
      evidence,
      ({ kind }, line) => kind === 'dropped-line' && line.kind === 'dropped' && line.reason === 'nested-macro',
    );
    for (const problem of problems) {
      const { file, line } = problem.place ?? {};
      if (!file || !line) continue;
      // At the top it would also change what the name means elsewhere.
      const isFree = !evidence.project.macros.has(line.head.slice(MACRO_PREFIX.length));
      const lift = { kind: 'lift', file: file.path, line: line.number, lines: [withoutCr(line)] } as const;
      yield { ...problem, cure: isFree ? guess(lift) : undefined };
    }
  },
});
