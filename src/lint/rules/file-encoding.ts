import { type SavingFault, withoutEncodingFaults } from '../../attributes/encoding.js';
import { describeSavingFault } from '../../attributes/warnings.js';
import type { ByteString } from '../../base/bytes.js';
import { cureOf } from '../cure.js';
import { filteredAs, readAs, withContent } from '../gather/files.js';
import { defineRule, type Problem } from '../judge/rule.js';

function asUtf8WithLf(content: ByteString, fault: SavingFault): ByteString | undefined {
  if (fault !== 'CR line ends') return withoutEncodingFaults(content);
  return content.replace(/\r(?!\n)/g, content.includes('\r\n') ? '\r\n' : '\n');
}

/** In a file whose other lines end in LF, a CR before what is no rule may stand for a blank. */
const hasStrayCr = (content: ByteString): boolean =>
  /\n./s.test(content) && /\r[ \t]*(?:[^\s#]\S*[ \t]*(?:[\r\n]|$)|[-!]|[\w-]+=)/.test(content);

export const fileEncoding = defineRule({
  id: 'file-encoding',
  harm: 'proven',
  summary: 'A byte-order mark, UTF-16 or CR-only line ends',
  explanation:
    'After a byte-order mark (BOM), line 1 works on disk, but not in a fresh clone or on a server. UTF-16, UTF-32 ' +
    'and CR-only line ends are misread everywhere. `--fix` rewrites the file as UTF-8.',
  example: {
    given: 'w a.c x',
    wrong: { shell: "echo '* text=auto' | iconv -t UTF-16 > .gitattributes" },
    right: { shell: "echo '* text=auto' > .gitattributes" },
  },
  about: 'line',
  reads: {},
  async check({ project }) {
    const problems: Problem[] = [];
    for (const file of project.files) {
      const text = file.file?.content ?? '';
      for (const fault of filteredAs(text) ? [] : (file.file?.savingFaults ?? [])) {
        // `info/attributes` is only ever read from disk, where git skips the BOM.
        if (fault === 'byte-order mark' && file.outsideName !== undefined) continue;
        const content = asUtf8WithLf(text, fault);
        const [stored, fixed] = readAs([file, withContent(file, content ?? text)], { medium: 'blob' });
        const nearby = project.files.filter(
          ({ directory }) => directory.startsWith(file.directory) || file.directory.startsWith(directory),
        );
        const [before, after] = [stored, fixed].map((version) =>
          nearby.map((each) => (each === file ? version : each)),
        );
        const paths = await project.pathsThatDiffer(file.directory, before, after);
        // Git complains of a comment that the BOM has turned into a rule, at every checkout.
        const isNoisy = fault === 'byte-order mark' && stored.file?.eachDropped().next().value?.number === 1;
        problems.push({
          place: { file },
          harm: paths.length > 0 || content === undefined ? 'proven' : isNoisy ? 'possible' : 'none',
          message: `This file ${describeSavingFault(fault)}.`,
          paths,
          cure:
            content === undefined
              ? undefined
              : cureOf(fault !== 'CR line ends' || !hasStrayCr(text), { kind: 'overwrite', file: file.path, content }),
        });
      }
    }
    return problems;
  },
});
