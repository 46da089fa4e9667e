import type { BudgetExceeded } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { CheckAttrError } from '../base/errors.js';
import { overLimit } from '../base/limits.js';
import type { Pacer } from '../base/pacer.js';
import type { FileLimit } from './file-scan.js';
import { RuleFile } from './rule-file.js';

export const ATTRIBUTE_FILE = '.gitattributes';

/** Why git passes over a file that is there. */
export type Refusal =
  | { readonly kind: 'unreadable'; readonly systemCode: string }
  | { readonly kind: 'too-large'; readonly medium: 'disk' | 'blob' };

/** An attribute file in its place. */
export interface Layer {
  /** The directory that its patterns start from: empty, or with a final slash. */
  readonly directory: ByteString;
  /** For a file that is not in the tree, its name. */
  readonly outsideName?: ByteString;
  readonly file: RuleFile | undefined;
  /** There can be a file as well: the index's copy stands in for a refused one on disk. */
  readonly refusals: readonly Refusal[];
}

export const layerName = (layer: Layer): ByteString => layer.outsideName ?? layer.directory + ATTRIBUTE_FILE;

export function tooManyRules(name: ByteString, limit: FileLimit): CheckAttrError {
  return overLimit(`the number of ${limit === 'attributeRules' ? 'rules' : 'words'} in '${name}'`, limit);
}

export const BUILT_IN_LAYER: Layer = {
  directory: '',
  outsideName: '[builtin]',
  file: new RuleFile('[attr]binary -diff -merge -text', { medium: 'blob', allowMacros: true, ignoreCase: false }),
  refusals: [],
};

/** The files outside the tree, which apply to every source. */
export interface OuterLayers {
  /** The system's file, then the user's. */
  readonly below: readonly Layer[];
  /** `info/attributes`. */
  readonly above: readonly Layer[];
}

/** The directories whose attribute files, with those above them, take more than a whole budget to read. */
export interface RefusedDirectories {
  /** The error of the refused directory that `path` lies in, if there is one. */
  errorFor(path: ByteString): BudgetExceeded | undefined;
  add(directory: ByteString, error: BudgetExceeded): void;
}

/** One directory of a source of attribute files. Its `path` is empty at the top and otherwise ends in a slash. */
export interface Folder {
  /** A promise only when a blob has to be loaded. */
  read(path: ByteString, pacer?: Pacer): Layer | undefined | Promise<Layer | undefined>;
  /** `name` has no slash. */
  child(name: ByteString, pacer?: Pacer): Folder;
  /** Shared by all calls. Only the top of a source that never changes has one. */
  readonly refusals?: RefusedDirectories;
}

/** The layer that a mention's `level` stands for, among those of a path. A level below zero counts from the end. */
export function layerAt<Kind extends Layer>(layers: readonly Kind[], level: number): Kind {
  const withFiles = layers.filter((layer) => layer.file);
  return withFiles[level < 0 ? withFiles.length + level : level];
}
