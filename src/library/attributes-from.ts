import type { Folder, Layer } from '../attributes/layer.js';
import { Resolver } from '../attributes/resolver.js';
import { Pacer } from '../base/pacer.js';
import { DEFAULT_SETTINGS } from '../effects/settings.js';
import { Checker } from '../inspect/checker.js';
import { type ExplainRequest, explainPaths } from '../inspect/explainer.js';
import type { AttributeReader } from './api.js';
import { relativePath } from './arguments.js';
import { type AttributeFiles, type FileContent, GivenFiles, layerOf } from './given-files.js';
import { createReader, type ReaderCall } from './reader.js';

export interface FilesOptions {
  /** Git's `core.ignoreCase`. By default the case of letters counts. */
  ignoreCase?: boolean | undefined;
  /** The files are blobs of a commit, which git reads a little differently from files on disk. */
  stored?: boolean | undefined;
  /** The user's own attribute file, which every other beats. */
  userAttributes?: FileContent;
  /** The repository's `info/attributes`, which beats every other. */
  infoAttributes?: FileContent;
}

/** The attributes that these `.gitattributes` files give. It needs no repository, and no Node. */
export function attributesFrom(files: AttributeFiles, options?: FilesOptions): AttributeReader {
  const ignoreCase = Boolean(options?.ignoreCase);
  const given = new GivenFiles(files, { medium: options?.stored ? 'blob' : 'disk', ignoreCase });
  const outside = (option: 'userAttributes' | 'infoAttributes', outsideName: string): Layer[] => {
    const layer = layerOf('', options?.[option], option, { medium: 'disk', allowMacros: true, ignoreCase });
    return layer ? [{ ...layer, outsideName }] : [];
  };
  const outer = {
    below: outside('userAttributes', '[user]'),
    above: outside('infoAttributes', '.git/info/attributes'),
  };

  function begin(signal: AbortSignal | undefined): ReaderCall {
    const pacer = new Pacer([signal]);
    pacer.throwIfStopped();
    const top: Folder = {
      read(directory) {
        const layer = given.layerIn(directory);
        return layer instanceof Promise ? pacer.waitFor(layer) : layer;
      },
      child: () => top,
    };
    const open: ExplainRequest['open'] = (present) => Resolver.open(top, outer, present, pacer);
    return {
      pacer,
      normalise: (path) => relativePath(path),
      openChecker: (names) => Checker.over({ top, outer, modeOf: () => undefined, pacer }, names),
      explain: (paths, names) =>
        explainPaths(paths, {
          open,
          names,
          ignoreCase,
          settings: DEFAULT_SETTINGS,
          pacer,
        }),
      unlessRefused: (_, work) => work(),
    };
  }

  return createReader({ begin, end: () => {}, warnings: [] });
}
