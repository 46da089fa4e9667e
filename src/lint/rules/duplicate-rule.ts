import { type Line, spellWord } from '../../attributes/parse.js';
import type { LintRule } from '../rule.js';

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
      for (const line of file.lines) {
        if (line.kind === 'dropped') continue;
        const earlier = latest.get(meaningOf(line));
        latest.set(meaningOf(line), line);
        if (!earlier) continue;
        // The later one wins wherever both match, so only deleting the earlier is sure to change nothing.
        const message = 'The same line stands earlier in this file, where it has no effect. Delete that one.';
        yield { place: { file, line, span: line.headSpan }, message, fix: { line: earlier.number, lines: [] } };
      }
    }
  },
};
