import { distance } from 'fastest-levenshtein';
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { FOREIGN_DIRECTORY } from '../../diagnose/vocabulary.js';
import type { Tracked } from '../gather/tracked.js';

/** The files that git or Git LFS read as they are stored, before any filter has run. */
export const isControlFile = (path: ByteString): boolean =>
  /^\.(?:gitmodules|lfsconfig)$|(?:^|\/)\.gitattributes$/.test(path);

/** Git reads this one from disk, so it works where its filter does. */
export const isIgnoreFile = (path: ByteString): boolean => /(?:^|\/)\.gitignore$/.test(path);

/** Whether a path's name is nearly that of an attribute file. Generators keep files under other names on purpose. */
export function mayBeMisnamed(paths: Tracked, position: number): boolean {
  const name = paths.nameAt(position);
  if (!/ttr|bute/i.test(name) || Math.abs(name.length - ATTRIBUTE_FILE.length) > 6) return false;
  // `C.gitattributes` is a named template.
  if (name.endsWith(ATTRIBUTE_FILE) || FOREIGN_DIRECTORY.test(paths.at(position))) return false;
  const plain = name.trim().toLowerCase();
  return distance(plain.replace(/\.txt$/, ''), ATTRIBUTE_FILE) <= 2;
}
