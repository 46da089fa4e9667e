import { type ByteString, lowerAscii } from '../base/bytes.js';
import { directoryOf } from '../base/paths.js';
import { environmentFlag } from '../git/config/values.js';
import type { Repository } from '../git/repository.js';
import { pathFromTop } from '../git/user-paths.js';
import { compileGlob, escapeGlob } from '../pattern/glob.js';
import type { PathPattern } from '../pattern/path-pattern.js';
import { isAbsolute, withSlashes } from '../system/paths.js';
import { type AttributeTest, badPathspec, type PathspecSyntax, parsePathspec } from './pathspec-syntax.js';

/** Applies git's environment variables that set magic for all pathspecs. */
export function parseWithDefaults(text: ByteString, { host: { env } }: Repository): PathspecSyntax {
  if (text === '') throw badPathspec(text, "it is empty; write '.' for all paths");
  const [literal, glob, noglob, icase] = ['LITERAL', 'GLOB', 'NOGLOB', 'ICASE'].map((name) =>
    environmentFlag(env, `GIT_${name}_PATHSPECS`),
  );
  if (glob && noglob) throw badPathspec(text, '--glob-pathspecs and --noglob-pathspecs exclude each other');
  if (literal && (glob || icase))
    throw badPathspec(text, `--literal-pathspecs and --${glob ? 'glob' : 'icase'}-pathspecs exclude each other`);
  const syntax: PathspecSyntax = literal
    ? { magic: new Set(['literal']), attributes: [], path: text }
    : parsePathspec(text);
  const { magic } = syntax;
  if (magic.has('literal') && magic.has('glob')) throw badPathspec(text, "'literal' and 'glob' exclude each other");
  if (glob && !magic.has('literal')) magic.add('glob');
  if (noglob && !magic.has('glob')) magic.add('literal');
  if (icase) magic.add('icase');
  return syntax;
}

/** What is left of the working directory after a path's `..` components. */
function remainingPrefix(prefix: ByteString, path: ByteString): ByteString {
  let remaining = prefix;
  let depth = 0;
  for (const name of path.split('/')) {
    if (name !== '..') depth += name === '' || name === '.' ? 0 : 1;
    else if (depth > 0) depth--;
    else remaining = directoryOf(remaining.slice(0, -1));
  }
  return remaining;
}

/** As in git, what follows the literal start is a glob of its own, so the stars of `a**` cross slashes. */
function globPattern(literal: ByteString, rest: ByteString, subject: 'path' | 'text'): PathPattern {
  return {
    body: escapeGlob(literal) + rest,
    anchored: true,
    directoryOnly: false,
    compile: (ignoreCase) => ({
      tokens: [...literal, ...compileGlob(rest, { ignoreCase, subject }).tokens],
      ignoreCase,
    }),
  };
}

/** One pathspec. It matches the path that it names, all below that, and whatever its glob matches. */
export class Pathspec {
  readonly excludes: boolean;
  readonly attributes: readonly AttributeTest[];
  readonly ignoreCase: boolean;
  /** The part that comes from the working directory, which is never a glob and never folded. */
  readonly prefix: ByteString;
  /** From the top, and in lower case if it ignores case. */
  readonly text: ByteString;
  /** What comes before the first wildcard of `text`. */
  readonly literal: ByteString;
  readonly glob: PathPattern | undefined;

  constructor({ magic, attributes, path }: PathspecSyntax, repository: Repository, prefix: ByteString) {
    this.excludes = magic.has('exclude');
    this.attributes = attributes;
    this.ignoreCase = magic.has('icase');
    const text = magic.has('top') ? withSlashes(path) : pathFromTop(path, repository, prefix);
    this.prefix = magic.has('top') || isAbsolute(path) ? '' : remainingPrefix(prefix, withSlashes(path));
    const wildcard = magic.has('literal') ? -1 : text.slice(this.prefix.length).search(/[*?[\\]/);
    this.text = this.ignoreCase ? lowerAscii(text) : text;
    this.literal = wildcard < 0 ? this.text : this.text.slice(0, this.prefix.length + wildcard);
    const rest = text.slice(this.literal.length);
    this.glob = wildcard < 0 ? undefined : globPattern(this.literal, rest, magic.has('glob') ? 'path' : 'text');
  }
}
