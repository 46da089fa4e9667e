// Makes words of a cure. A command names the paths that it is for and no others, so that none can touch a binary file.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { show } from '../../base/quoting.js';
import { code, quoteLines } from '../../diagnose/suggestion.js';
import type { PathStep, Step } from '../cure.js';
import type { Diagnostic } from '../judge/diagnostic.js';

export interface AdviceStyle {
  readonly allPaths: boolean;
  /** Whether only a change to the commit that brings the blob helps. */
  readonly needsAmending?: (diagnostic: Diagnostic) => boolean;
}

const MOST_PATHS_NAMED = 20;
const MOST_LINES_QUOTED = 8;

function shellWord(bytes: ByteString): string {
  if (/^[\w./+@][\w./+@,=-]*$/.test(bytes)) return bytes;
  const text = decodeText(bytes);
  if (show(bytes) === text && !/[`']/.test(text)) return `'${text}'`;
  return `$'${bytes.replace(/[^\w./ -]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;
}

function describePathStep(
  step: PathStep,
  diagnostic: Diagnostic,
  paths: readonly ByteString[],
  style: AdviceStyle,
): string {
  const isListed = style.allPaths || paths.length <= MOST_PATHS_NAMED;
  const list = `git-attrs lint --paths-of ${diagnostic.rule.id}`;
  const words = (): string => paths.map(shellWord).join(' ');
  if (step.kind === 'add-again') {
    const command = isListed
      ? `git ${paths.some((path) => /[*?[\\]|^:/.test(path)) ? '--literal-pathspecs ' : ''}add --renormalize -- ${words()}`
      : `${list} | git --literal-pathspecs add --renormalize --pathspec-from-file=-`;
    return `Run \`${command}\` and ${style.needsAmending?.(diagnostic) ? 'amend the commit with `git commit --amend`' : 'commit'}.`;
  }
  const filter = { pointer: 'git lfs smudge', ciphertext: 'git-crypt smudge', locked: 'git-crypt smudge' }[
    step.from as string
  ];
  // Through a second file, so that a failure leaves the first as it is.
  const write = (name: string): string =>
    filter
      ? `git cat-file blob :./${name} | ${filter} > ${name}.new && mv -- ${name}.new ${name}`
      : `${step.from === 'emptied' ? `test -s ${name} || ` : ''}git cat-file blob :./${name} > ${name}`;
  const several = isListed
    ? `for f in ${words()}; do ${write('"$f"')}; done`
    : `${list} -z | xargs -0 -n 1 bash -c '${write('"$0"')}'`;
  const command = `\`${paths.length === 1 ? write(words()) : several}\``;
  return {
    converted: `In a clone that has only checked the files out, first run ${command} to undo the conversion.`,
    garbled: `In a fresh clone, run ${command}.`,
    emptied: `git-crypt checks a short one out empty, so run ${command}.`,
    pointer: `Where the work tree lacks its text, run ${command}.`,
    locked: `Where the work tree lacks its text, run ${command}.`,
    ciphertext: `Where the work tree has the ciphertext, run ${command}, and stage nothing yet.`,
  }[step.from];
}

function describeStep(step: Step, diagnostic: Diagnostic, paths: readonly ByteString[], style: AdviceStyle): string {
  const quoted = (lines: readonly ByteString[]): string =>
    quoteLines(lines, style.allPaths ? lines.length : MOST_LINES_QUOTED);
  switch (step.kind) {
    case 'replace':
      return `Write ${quoted(step.lines)}.`;
    case 'delete':
      return `Delete ${step.line === diagnostic.place?.line?.number ? 'this line' : `line ${step.line}`}${step.unless ? `, ${step.unless}` : ''}.`;
    case 'insert':
      return `Add ${quoted(step.lines)} at the ${step.isFirst ? 'start' : 'end'} of ${code(step.file)}.`;
    case 'move':
      return `Move line ${step.line} above line ${step.above}.`;
    case 'lift':
      return `Delete this line, and add ${quoted(step.lines)} to the top \`${ATTRIBUTE_FILE}\`.`;
    case 'overwrite':
      // The message has said how the file must be saved.
      return '';
    case 'rename':
      return `${step.isTaken ? 'Move its rules into' : 'Rename it to'} ${code(step.to)}.`;
    case 'note':
      return step.text;
    default:
      return describePathStep(step, diagnostic, paths, style);
  }
}

/** The cure of a diagnostic in words, for `paths`, which may be those of several that share it. */
export const adviceFor = (diagnostic: Diagnostic, paths: readonly ByteString[], style: AdviceStyle): string =>
  (diagnostic.cure?.steps ?? []).flatMap((step) => describeStep(step, diagnostic, paths, style) || []).join(' ');
