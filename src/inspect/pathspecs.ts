import { type Outcome, valueIn } from '../attributes/decide.js';
import { type ByteString, lowerAscii } from '../base/bytes.js';
import { directoryOf } from '../base/paths.js';
import { environmentFlag } from '../git/config/values.js';
import { MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { pathFromTop } from '../git/user-paths.js';
import { compileGlob, type Glob, matchesGlob } from '../pattern/glob.js';
import { formatMode, OBJECT_MODE, type Source } from '../sources/source.js';
import { isAbsolute, withSlashes } from '../system/paths.js';
import { type AttributeTest, badPathspec, type PathspecSyntax, parsePathspec } from './pathspec-syntax.js';

interface PathAndMode {
  readonly path: ByteString;
  readonly mode: number;
}

/** Applies git's environment variables that set magic for all pathspecs. */
function parseWithDefaults(text: ByteString, { host: { env } }: Repository): PathspecSyntax {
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

class Pathspec {
  readonly excludes: boolean;
  readonly attributes: readonly AttributeTest[];
  /** The part that comes from the working directory, which is never a glob and never folded. */
  private readonly prefix: ByteString;
  private readonly ignoreCase: boolean;
  private readonly text: ByteString;
  /** What comes before the first wildcard. */
  private readonly literal: ByteString;
  private readonly glob: Glob | undefined;

  constructor({ magic, attributes, path }: PathspecSyntax, repository: Repository, prefix: ByteString) {
    this.excludes = magic.has('exclude');
    this.attributes = attributes;
    this.ignoreCase = magic.has('icase');
    const text = magic.has('top') ? withSlashes(path) : pathFromTop(path, repository, prefix);
    this.prefix = magic.has('top') || isAbsolute(path) ? '' : remainingPrefix(prefix, withSlashes(path));
    const wildcard = magic.has('literal') ? -1 : text.slice(this.prefix.length).search(/[*?[\\]/);
    this.text = this.fold(text);
    this.literal = wildcard < 0 ? this.text : this.text.slice(0, this.prefix.length + wildcard);
    const options = { ignoreCase: this.ignoreCase, subject: magic.has('glob') ? 'path' : 'text' } as const;
    this.glob = wildcard < 0 ? undefined : compileGlob(text.slice(this.literal.length), options);
  }

  matchesPath(given: ByteString, mode: number): boolean {
    const { text, literal } = this;
    if (text === '') return true;
    if (!given.startsWith(this.prefix)) return false;
    const path = this.fold(given);
    if (path.startsWith(text) && (path.length === text.length || text.endsWith('/') || path[text.length] === '/'))
      return true;
    if (mode === MODE.submodule && text === `${path}/`) return true;
    return this.glob !== undefined && path.startsWith(literal) && matchesGlob(this.glob, path.slice(literal.length));
  }

  matchesAttributes({ path, mode }: PathAndMode, outcome: Outcome, source: Source): boolean {
    for (const { name, value } of this.attributes) {
      const actual =
        name === OBJECT_MODE
          ? formatMode(source.kind === 'work-tree' ? source.modeOf(path) : mode)
          : valueIn(outcome, name);
      if (actual !== value) return false;
    }
    return true;
  }

  mayMatchBelow(given: ByteString): boolean {
    if (this.literal === '') return true;
    const directory = this.fold(given);
    return directory.startsWith(this.literal) || this.literal.startsWith(directory);
  }

  private fold(text: ByteString): ByteString {
    return this.ignoreCase ? lowerAscii(text) : text;
  }
}

function anyMatches(pathspecs: readonly Pathspec[], entry: PathAndMode, outcome: Outcome, source: Source): boolean {
  for (const pathspec of pathspecs) {
    if (pathspec.matchesPath(entry.path, entry.mode) && pathspec.matchesAttributes(entry, outcome, source)) return true;
  }
  return false;
}

/** Pathspecs as `git ls-files` takes them: alternatives, less those that exclude. None means all below `prefix`. */
export class Pathspecs {
  readonly testsAttributes: boolean;
  private readonly including: Pathspec[];
  private readonly excluding: Pathspec[];

  constructor(texts: readonly ByteString[], repository: Repository, prefix: ByteString) {
    const all = texts.map(
      (text) => new Pathspec(parseWithDefaults(repository.precomposed(text), repository), repository, prefix),
    );
    this.excluding = all.filter(({ excludes }) => excludes);
    this.including = all.filter(({ excludes }) => !excludes);
    if (this.including.length === 0) this.including.push(new Pathspec(parsePathspec('.'), repository, prefix));
    this.testsAttributes = all.some(({ attributes }) => attributes.length > 0);
  }

  readonly mayMatchBelow = (directory: ByteString): boolean =>
    this.including.some((pathspec) => pathspec.mayMatchBelow(directory));

  matches(entry: PathAndMode, outcome: Outcome, source: Source): boolean {
    return anyMatches(this.including, entry, outcome, source) && !anyMatches(this.excluding, entry, outcome, source);
  }
}
