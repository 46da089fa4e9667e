import { describeSavingFault } from '../../attributes/complaints.js';
import { type SavingFault, withoutEncodingFaults } from '../../attributes/encoding.js';
import type { ByteString } from '../../base/bytes.js';
import type { LintRule } from '../rule.js';

function mend(content: ByteString, fault: SavingFault): ByteString | undefined {
  if (fault !== 'CR line ends') return withoutEncodingFaults(content);
  return content.replace(/\r(?!\n)/g, content.includes('\r\n') ? '\r\n' : '\n');
}

export const fileEncoding: LintRule = {
  id: 'file-encoding',
  severity: 'error',
  summary: 'A byte-order mark, UTF-16 or CR-only line ends',
  about: 'line',
  *check({ project }) {
    for (const file of project.files) {
      for (const fault of file.file?.savingFaults ?? []) {
        // `info/attributes` is only ever read from disk, where git skips the mark.
        if (fault === 'byte-order mark' && file.outsideName !== undefined) continue;
        const content = mend(file.file?.content ?? '', fault);
        yield {
          place: { file },
          message: `This file ${describeSavingFault(fault)}.`,
          fix: content === undefined ? undefined : { content },
        };
      }
    }
  },
};
