import { type SavingFault, withoutEncodingFaults } from '../../attributes/encoding.js';
import { describeSavingFault } from '../../attributes/warnings.js';
import type { ByteString } from '../../base/bytes.js';
import { filteredAs, readAs, withContent } from '../gather/files.js';
import type { LintRule, Problem } from '../judge/rule.js';
import { pathsThatDiffer } from '../judge/what-if.js';

function fix(content: ByteString, fault: SavingFault): ByteString | undefined {
  if (fault !== 'CR line ends') return withoutEncodingFaults(content);
  return content.replace(/\r(?!\n)/g, content.includes('\r\n') ? '\r\n' : '\n');
}

/** In a file whose other lines end in LF, a CR before what is no rule may stand for a blank. */
const hasStrayCr = (content: ByteString): boolean =>
  /\n./s.test(content) && /\r[ \t]*(?:[^\s#]\S*[ \t]*(?:[\r\n]|$)|[-!]|[\w-]+=)/.test(content);

export const fileEncoding: LintRule = {
  id: 'file-encoding',
  severity: 'error',
  summary: 'A byte-order mark, UTF-16 or CR-only line ends',
  about: 'line',
  async check({ project }) {
    const problems: Problem[] = [];
    for (const file of project.files) {
      const text = file.file?.content ?? '';
      for (const fault of filteredAs(text) ? [] : (file.file?.savingFaults ?? [])) {
        // `info/attributes` is only ever read from disk, where git skips the mark.
        if (fault === 'byte-order mark' && file.outsideName !== undefined) continue;
        const content = fix(text, fault);
        const [stored, fixed] = readAs([file, withContent(file, content ?? text)], { medium: 'blob' });
        const nearby = project.files.filter(
          ({ directory }) => directory.startsWith(file.directory) || file.directory.startsWith(directory),
        );
        const [before, after] = [stored, fixed].map((version) =>
          nearby.map((each) => (each === file ? version : each)),
        );
        const paths = await pathsThatDiffer(project, file.directory, before, after);
        // Git complains of a comment that the mark has turned into a rule, at every checkout.
        const isNoisy = fault === 'byte-order mark' && stored.file?.eachDropped().next().value?.number === 1;
        problems.push({
          place: { file },
          severity: paths.length > 0 || content === undefined ? 'error' : isNoisy ? 'warning' : 'info',
          message: `This file ${describeSavingFault(fault)}.`,
          paths,
          fix: content === undefined || (fault === 'CR line ends' && hasStrayCr(text)) ? undefined : { content },
        });
      }
    }
    return problems;
  },
};
