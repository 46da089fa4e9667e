import type { ByteString } from '../../base/bytes.js';

/** The files that git or Git LFS read as they are stored, before any filter has run. */
export const isControlFile = (path: ByteString): boolean =>
  /^\.(?:gitmodules|lfsconfig)$|(?:^|\/)\.gitattributes$/.test(path);

/** Git reads this one from disk, so it works where its filter does. */
export const isIgnoreFile = (path: ByteString): boolean => /(?:^|\/)\.gitignore$/.test(path);
