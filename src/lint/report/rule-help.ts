// A rule's explanation and examples, for the terminal, the page of rules and SARIF.
import { wrap } from '../../base/prose.js';
import type { LintRule, Sample } from '../judge/rule.js';

type Explained = Pick<LintRule, 'explanation' | 'example'>;

const textOf = (sample: Sample): string => ('shell' in sample ? sample.shell : sample.attributes);

const fenced = (sample: Sample): string =>
  `\`\`\`${'shell' in sample ? 'sh' : 'gitattributes'}\n${textOf(sample)}\n\`\`\``;

const indented = (label: string, sample: Sample): string =>
  `${label}, in ${'shell' in sample ? 'a shell' : '.gitattributes'}:\n${textOf(sample).replace(/^/gm, '    ')}`;

export const markdownHelp = ({ explanation, example: { wrong, right } }: Explained, columns?: number): string =>
  [wrap(explanation, columns).join('\n'), 'Wrong:', fenced(wrong), 'Right:', fenced(right)].join('\n\n');

export const plainHelp = ({ explanation, example: { wrong, right } }: Explained, columns?: number): string =>
  [wrap(explanation, columns).join('\n'), indented('Wrong', wrong), indented('Right', right)].join('\n\n');
