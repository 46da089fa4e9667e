import type { Iconv } from '../effects/code-pages.js';
import { DEFAULT_SETTINGS, type LineEndOptions } from '../effects/settings.js';
import type { AttributeReader } from './api.js';
import { knownOptions, requireOneOf } from './arguments.js';
import { type ObjectFormat, webDigest } from './conversion.js';
import { withLineEnds } from './conversion-options.js';
import { type AttributeFiles, type FileContent, GivenFiles, outerLayersOf } from './given-files.js';
import { createGivenReader } from './given-reader.js';

export interface FilesOptions extends LineEndOptions {
  /** Git's `core.ignoreCase`. By default the case of letters counts. */
  ignoreCase?: boolean | undefined;
  /** The files are blobs of a commit, which git reads a little differently from files on disk. */
  stored?: boolean | undefined;
  /** The user's own attribute file, which every other beats. */
  userAttributes?: FileContent;
  /** The repository's `info/attributes`, which beats every other. */
  infoAttributes?: FileContent;
  /** The hash of blob ids. By default `sha1`. */
  objectFormat?: ObjectFormat | undefined;
  /** The `iconv-lite` package, for a `working-tree-encoding` other than UTF-16, UTF-32, Latin-1 and ASCII. */
  iconv?: Iconv | undefined;
}

/** The attributes that these `.gitattributes` files give. It needs no repository, and no Node. */
export function attributesFrom(files: AttributeFiles, options?: FilesOptions): AttributeReader {
  const known = knownOptions(options, [
    'ignoreCase',
    'stored',
    'userAttributes',
    'infoAttributes',
    'autocrlf',
    'eol',
    'objectFormat',
    'iconv',
  ]);
  const ignoreCase = Boolean(known.ignoreCase);
  const given = new GivenFiles(files, { medium: known.stored ? 'blob' : 'disk', ignoreCase });
  return createGivenReader(
    { layerIn: (directory) => given.layerIn(directory), outer: outerLayersOf(known, ignoreCase), ignoreCase },
    {
      settings: withLineEnds(DEFAULT_SETTINGS, known),
      objectFormat: requireOneOf(known.objectFormat, ['sha1', 'sha256'], 'objectFormat') ?? 'sha1',
      digest: webDigest,
      iconv: () => known.iconv,
      storedFacts: () => undefined,
      lfsContent: () => undefined,
    },
  );
}
