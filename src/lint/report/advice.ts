// Makes words of a cure. A command names the paths that it is for and no others, so that none can touch a binary file.

import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { counted } from '../../base/prose.js';
import { show } from '../../base/quoting.js';
import { code, quoteLines } from '../../diagnose/suggestion.js';
import { mayBeExactData } from '../../diagnose/vocabulary.js';
import { kindStoredBy } from '../../effects/filters.js';
import type { PathStep, Step } from '../cure.js';
import type { RuleId } from '../findings.js';
import { type Diagnostic, hasSteps } from '../judge/diagnostic.js';
import { isAlarm } from '../judge/levels.js';

export interface AdviceStyle {
  readonly allPaths: boolean;
  /** By default someone with `git-attrs` and a work tree. A pusher has only git, and `repair` need not name itself. */
  readonly reader?: 'pusher' | 'repair';
  /** Whether only a change to the commit that brings the blob helps. */
  readonly needsAmending?: (diagnostic: Diagnostic) => boolean;
}

const FILTER_RULES: readonly RuleId[] = ['lfs-not-pointer', 'unencrypted-secret'];
const MOST_COMMANDS = 5;
/** A pusher cannot ask for `--all-paths`. */
const MOST_COMMANDS_FOR_PUSHER = 50;
const LONGEST_COMMAND = 150;
const MOST_LINES_QUOTED = 8;

function shellWord(bytes: ByteString): string {
  if (/^[\w./+@][\w./+@,=-]*$/.test(bytes)) return bytes;
  const text = decodeText(bytes);
  if (show(bytes) === text && !/[`']/.test(text)) return `'${text}'`;
  return `$'${bytes.replace(/[^\w./ -]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;
}

/**
 * One command for all that is under the filter of the diagnostic's line. Those files are not harmed by it, as binary
 * files under `text` would be. Git's own files are left out, since it must read them as they are stored.
 */
function addingAllFiltered({ rule, place }: Diagnostic): string | undefined {
  const filter = `${place?.line?.words.findLast(({ name }) => name === 'filter')?.value}`;
  if (!FILTER_RULES.includes(rule.id) || !kindStoredBy(filter) || !/^[\w-]+$/.test(filter)) return undefined;
  const list = `git ls-files ":(attr:filter=${filter})" ":(exclude,glob)**/.git*"`;
  return `run \`${list} | git --literal-pathspecs add --renormalize --pathspec-from-file=-\``;
}

/** A few commands of a line's length each. They take the files from the disk, so a second run changes nothing. */
function addingAgain(diagnostic: Diagnostic, paths: readonly ByteString[], style: AdviceStyle): string {
  const isPusher = style.reader === 'pusher';
  const most = isPusher ? MOST_COMMANDS_FOR_PUSHER : MOST_COMMANDS;
  const lists: string[] = [];
  let named = 0;
  for (const word of paths.map(shellWord)) {
    const fits = lists.length > 0 && lists[lists.length - 1].length + word.length < LONGEST_COMMAND;
    if (!fits && lists.length === most && !style.allPaths) break;
    lists.push(fits ? `${lists.pop()} ${word}` : word);
    named++;
  }
  const literal = paths.some((path) => /[*?[\\]|^:/.test(path)) ? '--literal-pathspecs ' : '';
  const commands = lists.map((list) => `run \`git ${literal}add --renormalize -- ${list}\``).join(', ');
  const end = style.needsAmending?.(diagnostic) ? 'amend the commit with `git commit --amend`' : 'commit';
  const forAll = lists.length > MOST_COMMANDS && !style.allPaths && addingAllFiltered(diagnostic);
  if (forAll || named === paths.length) return `With sound copies on disk, ${forAll || commands} and ${end}.`;
  const others = `the other ${counted(paths.length - named, 'path')}`;
  return isPusher
    ? `With sound copies on disk, ${commands} and ${end}. The next try names ${others}.`
    : `With sound copies on disk, ${commands}, do the same for ${others}, and ${end}.`;
}

function describePathStep(
  step: PathStep,
  diagnostic: Diagnostic,
  own: readonly ByteString[],
  style: AdviceStyle,
): string {
  const paths = (step.kind === 'add-again' && step.paths) || own;
  if (paths.length === 0) return '';
  if (style.reader === 'pusher')
    return `${step.kind === 'unfilter' ? 'Put its real content into the work tree. ' : ''}${addingAgain(diagnostic, paths, style)}`;
  if (step.kind === 'unfilter') return 'Store its real content.';
  return `Add the ${paths === own ? '' : 'text '}file${paths.length > 1 ? 's' : ''} again, to renormalize what is stored.`;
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
      return step.lines.length === 0
        ? ''
        : `Add ${quoted(step.lines)} at the ${step.isFirst ? 'start' : 'end'} of ${code(step.file)}.`;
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
      if (style.reader === 'pusher' && 'withGit' in step)
        return step.withGit.map((each) => describeStep(each, diagnostic, paths, style)).join(' ');
      return step.addsAgain ? `${step.text} ${addingAgain(diagnostic, paths, style)}` : step.text;
    default:
      return describePathStep(step, diagnostic, paths, style);
  }
}

/** The cure of a diagnostic in words, for `paths`, which may be those of several that share it. */
export const adviceFor = (diagnostic: Diagnostic, paths: readonly ByteString[], style: AdviceStyle): string =>
  (diagnostic.cure?.steps ?? []).flatMap((step) => describeStep(step, diagnostic, paths, style) || []).join(' ');

/** The sentence that leads the advice for the diagnostics of one cause, if a command can take their steps. */
export function commandFor(members: readonly Diagnostic[], { reader }: AdviceStyle): string | undefined {
  const alarms = members.filter(isAlarm);
  if (reader !== undefined || !(alarms.length > 0 ? alarms : members).some(hasSteps)) return undefined;
  // Where no line is at fault, one is missing.
  const isMissing = members.every(({ rule, place }) => rule.isForInit && place === undefined);
  if (isMissing && (alarms.length > 0 || members.some(({ paths }) => !paths.every(mayBeExactData))))
    return 'Run `git-attrs init`, which checks this fix and applies it:';
  if (alarms.length === 0) return undefined;
  return alarms.filter(hasSteps).every(({ cure }) => cure?.isSafe)
    ? 'Run `git-attrs repair`, which checks this fix and applies it:'
    : 'If this guess is right, `git-attrs repair --unsafe` checks it and applies it:';
}
