import { type Line, spellWord } from '../../attributes/parse.js';
import { soundLines } from '../gather/files.js';
import type { LintRule } from '../judge/rule.js';

const meaningOf = ({ head, words }: Line): string =>
  [head, ...words.map(({ name, value }) => spellWord(name, value))].join('\0');

export const duplicateRule: LintRule = {
  id: 'duplicate-rule',
  severity: 'info',
  summary: 'The same line twice',
  about: 'line',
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
          severity: 'info',
          message: 'The same line stands earlier in this file, where it has no effect.',
          advice: () => `Delete line ${earlier.number}.`,
          fix: { line: earlier.number, lines: [] },
        };
      }
    }
  },
};
