import { type ByteString, SLASH } from '../base/bytes.js';
import { compileGlob, DIRECTORIES, type Glob, isSpecial, matchesGlob } from './glob.js';

/** The pattern of an attribute rule. */
export interface PathPattern {
  /** The glob, without a first or last slash. */
  readonly body: ByteString;
  /** Whether it is matched from its file's directory, and not against the last component alone. */
  readonly anchored: boolean;
  /** Whether it matches only a path that is given with a final slash. */
  readonly directoryOnly: boolean;
  /** For a pathspec, whose wildcards reach further than those of a rule. */
  readonly compile?: (ignoreCase: boolean) => Glob;
}

export function parsePathPattern(text: ByteString): PathPattern {
  const directoryOnly = text.length > 0 && text.charCodeAt(text.length - 1) === SLASH;
  const glob = directoryOnly ? text.slice(0, -1) : text;
  const slash = glob.indexOf('/');
  return { body: slash === 0 ? glob.slice(1) : glob, anchored: slash >= 0, directoryOnly };
}

/** The pattern as one glob over the whole path below its file's directory. */
export function compilePathPattern({ body, anchored, compile }: PathPattern, ignoreCase: boolean): Glob {
  if (compile) return compile(ignoreCase);
  if (anchored) return compileGlob(body, { ignoreCase, subject: 'path' });
  return { tokens: [DIRECTORIES, ...compileGlob(body, { ignoreCase, subject: 'name' }).tokens], ignoreCase };
}

/** A test of paths below the pattern's directory, by the plain matcher. */
export function pathMatcher(pattern: PathPattern, ignoreCase: boolean): (path: ByteString) => boolean {
  const glob = compilePathPattern(pattern, ignoreCase);
  return (path) => {
    if (path.endsWith('/')) return matchesGlob(glob, path.slice(0, -1));
    // The empty path is the top itself, which is below no directory.
    return !pattern.directoryOnly && !(pattern.anchored && path === '') && matchesGlob(glob, path);
  };
}

/** Turns most subjects away by the literal bytes at either end of a glob, without compiling it. */
export function mayMatch(glob: ByteString, subject: ByteString): boolean {
  for (let at = 0; at < glob.length; at++) {
    const byte = glob.charCodeAt(at);
    if (isSpecial(byte)) break;
    if (at >= subject.length || byte !== subject.charCodeAt(at)) return false;
  }
  for (let back = 1; back <= glob.length; back++) {
    const byte = glob.charCodeAt(glob.length - back);
    // The slash after `**` may stand for nothing.
    if (isSpecial(byte) || byte === SLASH) break;
    if (back > subject.length || byte !== subject.charCodeAt(subject.length - back)) return false;
  }
  return true;
}
