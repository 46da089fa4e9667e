import { type Line, spellWord } from '../../attributes/parse.js';
import { safe } from '../cure.js';
import { soundLines } from '../gather/files.js';
import { remove } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const meaningOf = ({ head, words }: Line): string =>
  [head, ...words.map(({ name, value }) => spellWord(name, value))].join('\0');

export const duplicateRule = defineRule({
  id: 'duplicate-rule',
  harm: 'none',
  summary: 'The same line twice',
  explanation: 'The same line appears twice in a file. `--fix` deletes the earlier one, which changes no attribute.',
  example: {
    wrong: { attributes: '*.png binary\n*.png binary' },
    right: { attributes: '*.png binary' },
  },
  about: 'line',
  reads: {},
  *check({ project }) {
    for (const file of project.files) {
      const latest = new Map<string, Line>();
      for (const line of soundLines(file)) {
        if (line.kind === 'dropped') continue;
        const earlier = latest.get(meaningOf(line));
        latest.set(meaningOf(line), line);
        if (!earlier) continue;
        // The later one wins wherever both match, so only deleting the earlier is sure to change nothing.
        yield {
          place: { file, line, span: line.headSpan },
          message: 'The same line stands earlier in this file, where it has no effect.',
          cure: safe(remove({ file, line: earlier })),
        };
      }
    }
  },
});
