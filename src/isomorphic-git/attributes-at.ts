import type { FsClient } from 'isomorphic-git';
import { asCheckAttrError } from '../base/errors.js';
import type { Iconv } from '../effects/code-pages.js';
import type { AttributeReader } from '../library/api.js';
import { badRequest, knownOptions, requireStrings } from '../library/arguments.js';
import { GivenFiles } from '../library/given-files.js';
import { createGivenReader } from '../library/given-reader.js';
import { Disk, methodsOf } from './disk.js';
import { GitDirectory } from './git-directory.js';
import { openRevision } from './store.js';
import { surroundingsIn } from './surroundings.js';

export interface AttributesAtOptions {
  fs: FsClient;
  /** The work tree. For a bare repository, give `gitdir`. */
  dir?: string | undefined;
  gitdir?: string | undefined;
  /** A branch, a tag or a commit's id. By default `HEAD`. */
  ref?: string | undefined;
  /** isomorphic-git's cache, to share with its other calls. */
  cache?: object | undefined;
  /** The `iconv-lite` package, for a `working-tree-encoding` other than UTF-16, UTF-32, Latin-1 and ASCII. */
  iconv?: Iconv | undefined;
}

/** A view of the revision that `ref` names now, read by isomorphic-git. */
export async function attributesAt(options: AttributesAtOptions): Promise<AttributeReader> {
  try {
    const {
      dir,
      gitdir,
      ref,
      cache = {},
      iconv,
    } = knownOptions(options, ['fs', 'dir', 'gitdir', 'ref', 'cache', 'iconv']);
    requireStrings({ dir, gitdir, ref });
    if (dir === undefined && gitdir === undefined) throw badRequest('dir or gitdir is required');
    const { fs } = options;
    const directory = await GitDirectory.open(new Disk(methodsOf(fs)), gitdir ?? `${dir || '.'}/.git`);
    const revision = await openRevision({ fs, gitdir: directory.path, cache }, ref ?? 'HEAD');
    const { outer, ignoreCase } = directory;
    const files = new GivenFiles(revision.read, { medium: 'blob', ignoreCase });
    const rules = { layerIn: files.layerIn.bind(files), outer, ignoreCase };
    return createGivenReader(rules, directory.conversionHost(revision.read, iconv), surroundingsIn(revision));
  } catch (error) {
    throw asCheckAttrError(error);
  }
}
