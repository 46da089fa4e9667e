import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const patternEncoding = defineRule({
  id: 'pattern-encoding',
  harm: 'proven',
  summary: 'A pattern in another Unicode form or code page than the path',
  explanation:
    'Git compares bytes, so a pattern misses a path that looks the same but is in another Unicode form. In the ' +
    'example, the path has `e` and a combining accent, as macOS may write it. A path in another code page is a ' +
    'warning.',
  example: {
    given: "w $'cafe\\xcc\\x81/menu' x",
    wrong: { shell: "echo 'café/** -diff' > .gitattributes" },
    right: { attributes: '"cafe\\314\\201/**" -diff' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'encoding'),
});
