import type { RuleFile } from '../../attributes/rule-file.js';
import { getOrCreate } from '../../base/collections.js';
import type { RuleId } from '../findings.js';

const DIRECTIVE = /^[ \t]*#[ \t]*gitattrs-ignore:(.*)/s;

/** By line number, the rules that `# gitattrs-ignore: rule-id, …` names for it. Other comments may stand between. */
function silencedLines({ content }: RuleFile): Map<number, string[]> {
  const silenced = new Map<number, string[]>();
  if (!content.includes('gitattrs-ignore:')) return silenced;
  let pending: string[] = [];
  content.split('\n').forEach((text, i) => {
    for (const id of DIRECTIVE.exec(text.replace(/^\xef\xbb\xbf/, ''))?.[1].split(/[\s,]+/) ?? []) pending.push(id);
    if (/^(?:\xef\xbb\xbf)?[ \t]*#/.test(text)) return;
    silenced.set(i + 1, pending);
    pending = [];
  });
  return silenced;
}

const byFile = new WeakMap<RuleFile, Map<number, string[]>>();

/** The ids in the comments above a line, as they are written. */
export function idsAbove(file: RuleFile | undefined, line: number | undefined): readonly string[] {
  return (file && line && getOrCreate(byFile, file, () => silencedLines(file)).get(line)) || [];
}

export const isSilenced = (rule: RuleId, file: RuleFile | undefined, line: number | undefined): boolean =>
  idsAbove(file, line).includes(rule);
