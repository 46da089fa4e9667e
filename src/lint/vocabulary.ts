import type { ByteString } from '../base/bytes.js';

/** The attributes that git, Git LFS, Linguist or GitLab give a meaning to. */
export const KNOWN_ATTRIBUTES: ReadonlySet<string> = new Set([
  ...['binary', 'conflict-marker-size', 'crlf', 'delta', 'diff', 'encoding', 'eol', 'export-ignore', 'export-subst'],
  ...['filter', 'ident', 'merge', 'text', 'whitespace', 'working-tree-encoding'],
  'lockable',
  ...['linguist-detectable', 'linguist-documentation', 'linguist-generated', 'linguist-language', 'linguist-vendored'],
  ...['gitlab-generated', 'gitlab-language'],
]);

/** Of these, only `export-ignore` is ever asked of a directory. */
export const isForFiles = (name: string): boolean => name !== 'export-ignore' && KNOWN_ATTRIBUTES.has(name);

/** The files that git itself reads from the tree. */
export const isControlFile = (path: ByteString): boolean =>
  path === '.gitmodules' || /(?:^|\/)\.gitattributes$/.test(path);
