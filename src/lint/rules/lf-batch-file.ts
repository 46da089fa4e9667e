import type { ByteString } from '../../base/bytes.js';
import { FOREIGN_DIRECTORY, TEST_DATA_DIRECTORY } from '../../diagnose/vocabulary.js';
import { lineEndRule, machinesWithCrlf } from '../../effects/line-ends.js';
import { guess, safe } from '../cure.js';
import { CONVERSION_ATTRIBUTES, isBatchFile, isPlainText } from '../judge/conversion.js';
import { blameSuspects, giveLineEnds, isForEveryFile } from '../judge/missing.js';
import { defineRule } from '../judge/rule.js';

const EFFECT = 'cmd.exe can miss a label in a batch file with LF';

/** A file that is a shell script too starts with `#!`, `:;` or `:<<`, and needs its LF. */
const ALSO_FOR_SHELL = /^(?:#!|: ?[;<])/;

const jumpsToLabel = (text: ByteString): boolean =>
  /^[ \t]*:\w/m.test(text) && /\b(?:goto[ :](?!:?eof\b)|call :)/i.test(text) && !ALSO_FOR_SHELL.test(text);

export const lfBatchFile = defineRule({
  id: 'lf-batch-file',
  harm: 'possible',
  summary: 'A batch file with labels that is checked out with LF',
  explanation:
    'In a Windows batch file with LF, `goto` and `call` can miss their label, depending on its position. It is a ' +
    "warning if the rules give LF even on Windows. It is info if that depends on git's settings, or on who made " +
    'the archive. Vendored files and examples are not reported.',
  example: {
    given: "w make.bat 'goto build' :build",
    wrong: { attributes: '* text=auto eol=lf' },
    right: { attributes: '* text=auto eol=lf\n*.bat eol=crlf' },
  },
  about: 'paths',
  isForInit: true,
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check(evidence) {
    const { project, contents } = evidence;
    const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
    // One that is stored with CRLF is left alone under `text=auto`. One with LF may be a shell script too.
    const isHarmless = (at: number): boolean =>
      isBatchFile(project.paths.nameAt(at)) &&
      ruleAt(at).mode !== 'never' &&
      !TEST_DATA_DIRECTORY.test(project.paths.at(at)) &&
      contents.factsAt(at)?.isBinary === false &&
      !ALSO_FOR_SHELL.test(contents.textAt(at) ?? '#!');
    return blameSuspects(
      evidence,
      (facts, at) => facts.hasLf && isBatchFile(project.paths.nameAt(at)),
      async (facts, at) => {
        const [group, rule, path] = [project.groupAt[at], ruleAt(at), project.paths.at(at)];
        const machines = machinesWithCrlf(rule, facts);
        if (machines === 'all' || !isPlainText(group.outcome, facts, path)) return undefined;
        // A few LFs among CRLFs are the business of `mixed-line-ends`.
        if (facts.hasCrlf || FOREIGN_DIRECTORY.test(path) || TEST_DATA_DIRECTORY.test(path)) return undefined;
        if (!(await contents.examine(at, jumpsToLabel))) return undefined;
        const place = machines === 'none' ? project.placeOf(group, rule.eolFrom ?? rule.modeFrom) : undefined;
        const isMeant = place !== undefined && !isForEveryFile(place.line.head);
        return {
          place,
          harm: place ? 'possible' : 'none',
          message: place
            ? `${EFFECT}, which this rule gives it even on Windows.`
            : `${EFFECT}, which it gets in an archive, or in a checkout that does not convert.`,
          cure: isMeant
            ? guess('Unless the LF is meant, give it `text eol=crlf`.')
            : (positions) => safe(giveLineEnds(project, positions, 'text=auto eol=crlf', { isHarmless })),
        };
      },
    );
  },
});
