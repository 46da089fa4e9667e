import type { FsClient, PromiseFsClient } from 'isomorphic-git';
import type { Iconv } from '../effects/code-pages.js';
import type { LineEndOptions } from '../effects/settings.js';
import { arrayOf, badRequest, knownOptions, requireStrings } from '../library/arguments.js';
import type { Filters } from '../library/conversion.js';
import { checkedFilters, checkedLineEnds } from '../library/conversion-options.js';
import { Disk, methodsOf } from './disk.js';
import { GitDirectory } from './git-directory.js';
import { pathBelow } from './paths.js';
import { Snapshot } from './snapshot.js';

export interface WithAttributesOptions extends LineEndOptions {
  /** The work tree, as in the calls of isomorphic-git. */
  dir: string;
  /** By default `.git` in `dir`. */
  gitdir?: string | undefined;
  /** The revision that is being checked out. Files are then written under its rules, and not the work tree's. */
  ref?: string | undefined;
  /** isomorphic-git's cache, to share with its other calls. */
  cache?: object | undefined;
  /** Functions in place of the programs that `filter=NAME` would run. Git LFS needs none. */
  filters?: Filters | undefined;
  /** The `iconv-lite` package, for a `working-tree-encoding` other than UTF-16, UTF-32, Latin-1 and ASCII. */
  iconv?: Iconv | undefined;
}

const IN_GIT_DIRECTORY = /(?:^|\/)\.git(?:\/|$)/;

/** An `fs` for isomorphic-git that reads each file of the work tree as its blob, and writes each blob as its file. */
export function withAttributes(fs: FsClient, options: WithAttributesOptions): PromiseFsClient {
  const known = knownOptions(options, ['dir', 'gitdir', 'ref', 'cache', 'autocrlf', 'eol', 'filters', 'iconv']);
  const { ref, cache, iconv } = known;
  requireStrings({ dir: known.dir, gitdir: known.gitdir, ref });
  if (known.dir === undefined) throw badRequest('dir is required');
  const dir = known.dir || '/';
  const gitdir = known.gitdir ?? `${dir}/.git`;
  const methods = methodsOf(fs);
  const disk = new Disk(methods);
  const workTree = {
    fs,
    disk,
    dir,
    ref,
    cache,
    iconv,
    lineEnds: checkedLineEnds(known),
    filters: checkedFilters(known.filters),
  };
  let current: Promise<Snapshot> | undefined;

  /** For a file of the work tree, its path from the top and the snapshot that converts it. */
  async function locate(file: unknown): Promise<{ path: string; snapshot: Snapshot } | undefined> {
    if (typeof file !== 'string' || pathBelow(gitdir, file) !== undefined) return undefined;
    const path = pathBelow(dir, file);
    if (path === undefined || IN_GIT_DIRECTORY.test(path)) return undefined;
    current ??= GitDirectory.open(disk, gitdir).then((directory) => new Snapshot(workTree, directory));
    const snapshot = await current;
    return pathBelow(snapshot.directory.path, file) === undefined ? { path, snapshot } : undefined;
  }

  async function readFile(...args: unknown[]): Promise<unknown> {
    const [file, how] = args;
    // Each command starts with this call, to see whether it gets a promise. The rules may have changed since the last.
    if (file === undefined) current = undefined;
    const content = await methods.readFile(...args);
    // What it reads as text, such as `.gitignore`, git too reads as it is on disk.
    const found = typeof content === 'string' ? undefined : await locate(file);
    if (!found) return content;
    // isomorphic-git would go on to convert line ends itself, by these options and with no regard for the rules.
    if (Object(how).autocrlf) Object(how).autocrlf = undefined;
    return found.snapshot.toBlob(found.path, arrayOf(content, 'the content of a file'));
  }

  async function writeFile(file: unknown, content: unknown, ...rest: unknown[]): Promise<unknown> {
    const found = await locate(file);
    if (!found) return methods.writeFile(file, content, ...rest);
    // A merge writes its results as strings.
    const blob = typeof content === 'string' ? new TextEncoder().encode(content) : arrayOf(content, 'a blob');
    return methods.writeFile(file, await found.snapshot.toWorkTree(found.path, blob), ...rest);
  }

  return { promises: { ...methods, readFile, writeFile } };
}
