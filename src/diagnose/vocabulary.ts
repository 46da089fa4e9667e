/** The attributes that git, Git LFS, Linguist or GitLab give a meaning to. */
export const KNOWN_ATTRIBUTES: ReadonlySet<string> = new Set([
  ...['binary', 'conflict-marker-size', 'crlf', 'delta', 'diff', 'encoding', 'eol', 'export-ignore', 'export-subst'],
  ...['filter', 'ident', 'merge', 'text', 'whitespace', 'working-tree-encoding'],
  'lockable',
  ...['linguist-detectable', 'linguist-documentation', 'linguist-generated', 'linguist-language', 'linguist-vendored'],
  ...['gitlab-generated', 'gitlab-language'],
]);

/** The only attribute that is ever asked of a directory. */
export const EXPORT_IGNORE = 'export-ignore';

export const isForFiles = (name: string): boolean => name !== EXPORT_IGNORE && KNOWN_ATTRIBUTES.has(name);

/** Directories of other projects' files, or of files that are there to be copied or tested against. */
export const FOREIGN_DIRECTORY =
  /(?:^|\/)(?:node_modules|vendor|third[-_]?party|templates?|skeletons?|stubs|_*fixtures?_*|testdata|examples?|samples?|dotfiles|\{\{.*\}\})\//i;

/** Names that so many directories hold that finding one elsewhere says nothing. */
export const COMMON_NAME =
  /^(?:\.[^/]*|docs?|tests?|specs?|examples?|src|lib|bin|build|dist|scripts|tools|(?:readme|licen[cs]e|change(?:log|s)|contributing|index|main|__init__|makefile|package|composer|dockerfile)(?:\..*)?)$/i;
