import type { Command, Option } from 'commander';
import type { ByteString } from '../../base/bytes.js';
import { GLOBAL_HEADING } from '../global-options.js';
import { GIT_LONG_OPTIONS } from './command.js';

/** A mistake on the command line. Git follows some of these with its usage text. */
export class UsageError extends Error {
  constructor(
    message: ByteString,
    readonly showsUsage: boolean,
  ) {
    super(message);
  }
}

export interface SplitArguments {
  /** In the one spelling that commander knows. */
  readonly options: ByteString[];
  /** With a `--` kept, since it tells attributes from paths. */
  operands: ByteString[];
  /** The first mistake. Git reports it only after it has found the repository. */
  error?: UsageError;
}

/** The long option that `word` abbreviates. Our own additions count only where none of git's does. */
function expand(word: ByteString): ByteString {
  const [name] = word.split('=', 1);
  const matches = GIT_LONG_OPTIONS.flatMap((known) => {
    if (`no-${known}`.startsWith(name) && (name === word || name.startsWith('no-')) && name !== '')
      return [`no-${known}`];
    return known.startsWith(name) ? [known] : [];
  });
  if (matches.length > 1)
    throw new UsageError(`ambiguous option: ${word} (could be --${matches.slice(-2).join(' or --')})`, true);
  return matches[0] ?? ('revision'.startsWith(name) ? 'revision' : name);
}

/** Reads arguments the way git does: bundles, unique prefixes, `--no-` forms, options anywhere, and git's messages. */
class GitSyntax {
  readonly result: SplitArguments = { options: [], operands: [] };
  private next = 0;

  constructor(
    private readonly command: Command,
    private readonly words: readonly ByteString[],
  ) {}

  readAll(): void {
    const { words, result } = this;
    while (this.next < words.length) {
      const word = words[this.next++];
      if (word === '--' || word === '--end-of-options') {
        result.operands = result.operands.concat(words.slice(word === '--' ? this.next - 1 : this.next));
        return;
      }
      if (word === '--help-all') this.readShort('h');
      else if (word.startsWith('--')) this.readLong(word.slice(2));
      else if (word.startsWith('-') && word !== '-') this.readShort(word.slice(1));
      else result.operands.push(word);
      // Git looks no further once it is asked for help.
      if (result.options.at(-1) === '-h') return;
    }
  }

  private find(flag: string): Option | undefined {
    return this.command.options.find((option) => option.long === flag || option.short === flag);
  }

  private value(described: string): ByteString {
    if (this.next >= this.words.length) throw new UsageError(`${described} requires a value`, false);
    return this.words[this.next++];
  }

  private readLong(word: ByteString): void {
    const name = expand(word);
    const option = this.find(`--${name}`);
    if (!option) throw new UsageError(`unknown option \`${word}'`, true);
    const attached = word.includes('=') ? word.slice(word.indexOf('=') + 1) : undefined;
    if (option.required) this.result.options.push(`--${name}=${attached ?? this.value(`option \`${name}'`)}`);
    else if (attached === undefined) this.result.options.push(`--${name}`);
    else throw new UsageError(`option \`${name}' takes no value`, false);
  }

  private readShort(letters: ByteString): void {
    if (
      letters.length >= 3 &&
      (letters.startsWith('no-') || GIT_LONG_OPTIONS.some((known) => known.startsWith(letters)))
    ) {
      throw new UsageError(`did you mean \`--${letters}\` (with two dashes)?`, false);
    }
    for (let i = 0; i < letters.length; i++) {
      const flag = `-${letters[i]}`;
      const option = this.find(flag);
      // Git's global options do not bundle.
      if (!option || (option.helpGroupHeading === GLOBAL_HEADING && letters.length > 1)) {
        const isAscii = letters[i] < '\x80';
        throw new UsageError(
          isAscii ? `unknown switch \`${letters[i]}'` : `unknown non-ascii option in string: \`-${letters.slice(i)}'`,
          true,
        );
      }
      if (option.required)
        this.result.options.push(flag, letters.slice(i + 1) || this.value(`switch \`${letters[i]}'`));
      else this.result.options.push(flag);
      if (option.required || flag === '-h') return;
    }
  }
}

export function splitArguments(command: Command, words: readonly ByteString[]): SplitArguments {
  const syntax = new GitSyntax(command, words);
  try {
    syntax.readAll();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    syntax.result.error = error;
  }
  return syntax.result;
}

/** Tells attribute names from paths. No names means all. */
export function splitOperands(
  operands: readonly ByteString[],
  { all, stdin }: { all?: boolean; stdin?: boolean },
): { names: ByteString[]; paths: ByteString[] } {
  const dashes = operands.indexOf('--');
  if (all && dashes > 0) throw new UsageError('Attributes and --all both specified', true);
  const nameCount = all ? 0 : dashes >= 0 ? dashes : stdin ? operands.length : Math.min(1, operands.length);
  if (!all && nameCount === 0) throw new UsageError('No attribute specified', true);
  const paths = operands.slice(dashes >= 0 ? dashes + 1 : nameCount);
  if (stdin && paths.length > 0) throw new UsageError("Can't specify files with --stdin", true);
  if (!stdin && paths.length === 0) throw new UsageError('No file specified', true);
  return { names: operands.slice(0, nameCount), paths };
}
