import type { ParsedLine } from '../../attributes/parse.js';
import { withoutCr } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { guess } from '../cure.js';
import { soundLines } from '../gather/files.js';
import { remove, replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const wordsOf = (line: ParsedLine | undefined): string | undefined =>
  line?.kind === 'rule' && line.words.length > 0 ? withoutCr(line).slice(line.words[0].start).trim() : undefined;

export const noAttribute = defineRule({
  id: 'no-attribute',
  harm: 'possible',
  summary: 'A pattern with no attribute',
  explanation: 'The pattern matches a tracked path but has no attribute after it, so the line does nothing.',
  example: {
    given: 'w phpunit.xml.dist x',
    wrong: { attributes: '/phpunit.xml.dist' },
    right: { attributes: '/phpunit.xml.dist export-ignore' },
  },
  about: 'line',
  reads: { diagnoses: true },
  *check({ project, diagnoses }) {
    for (const file of project.files) {
      const lines = soundLines(file);
      for (const [i, line] of lines.entries()) {
        if (line.kind !== 'rule' || line.words.length > 0 || diagnoses.get(file)?.get(line)?.kind === 'dropped-line')
          continue;
        const paths = project.pathsOf(file, line, { withDirectories: true });
        if (paths.length === 0) continue;
        // Only `export-ignore` is safe to take from a neighbour: it changes no byte.
        const isInList = [lines[i - 1], lines[i + 1]].some((each) => wordsOf(each) === 'export-ignore');
        yield {
          place: { file, line, span: line.headSpan },
          message: `${code(line.head)} has no attribute after it, so the line does nothing.`,
          cure: isInList
            ? guess(replace({ file, line }, [`${withoutCr(line).trimEnd()} export-ignore`]))
            : guess(remove({ file, line }, 'or give it the attributes that were meant')),
          paths,
          cause: `${isInList} ${file.path}`,
        };
      }
    }
  },
});
