import { mayBeExactData, NEEDS_CRLF } from '../../diagnose/vocabulary.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { ADD_AGAIN, guess } from '../cure.js';
import { CONVERSION_ATTRIBUTES, isPlainText, UNLESS_CRLF_IS_MEANT } from '../judge/conversion.js';
import { blameSuspects, giveLineEnds, isLeftUnruled } from '../judge/missing.js';
import { defineRule } from '../judge/rule.js';

export const mixedLineEnds = defineRule({
  id: 'mixed-line-ends',
  harm: 'none',
  summary: 'Text that is stored with both LF and CRLF',
  explanation:
    'Git leaves such a file as it is, even under `text=auto`. The next editor that makes its line ends uniform ' +
    'then changes lines that nobody touched. Test data, vendored files, and formats such as CSV, where a CR can ' +
    'be content, are not reported.',
  example: {
    wrong: { shell: "printf 'a\\r\\nb\\n' > a.c\ngit add a.c" },
    right: { shell: "echo '*.c text=auto' > .gitattributes\ngit add --renormalize -- a.c" },
  },
  about: 'blobs',
  isForInit: true,
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check(evidence) {
    const { project, contents } = evidence;
    const modeAt = (at: number): string => lineEndRule(project.groupAt[at].outcome).mode;
    // `text=auto` does nothing to a stored file until it is added again.
    const isHarmless = (at: number): boolean => {
      const facts = contents.factsAt(at);
      return (
        facts !== undefined &&
        /^(?:unset|auto)$/.test(modeAt(at)) &&
        (facts.isBinary || isPlainText(project.groupAt[at].outcome, facts, project.paths.at(at)))
      );
    };
    return blameSuspects(
      evidence,
      ({ hasLf, hasCrlf, isBinary }) => hasLf && hasCrlf && !isBinary,
      async (facts, at) => {
        const [{ outcome }, path] = [project.groupAt[at], project.paths.at(at)];
        const { mode, eol } = lineEndRule(outcome);
        // Other rules speak where LF is asked for, or a script cannot run.
        if (mode === 'never' || mode === 'always' || eol === 'lf' || facts.hasCrlfShebang) return undefined;
        if (isLeftUnruled(outcome)) return undefined;
        if (outcome.decided.has('filter') || !isPlainText(outcome, facts, path) || mayBeExactData(path))
          return undefined;
        const needsCrlf = NEEDS_CRLF.test(path);
        return {
          place: undefined,
          message: `What is stored has both LF and CRLF, which git leaves as they are.${needsCrlf ? ' This format needs CRLF.' : ''}`,
          cure(positions) {
            const lacking = positions.filter((each) => modeAt(each) === 'unset');
            const lines = needsCrlf
              ? giveLineEnds(project, positions, 'text=auto eol=crlf', {})
              : giveLineEnds(project, lacking, 'text=auto', { isHarmless });
            return guess(lines, ADD_AGAIN, UNLESS_CRLF_IS_MEANT);
          },
        };
      },
    );
  },
});
