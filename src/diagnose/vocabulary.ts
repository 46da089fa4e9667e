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

const TEST_DIRECTORY = /(?:^|\/)(?:[^/]*[-_.])?(?:tests?|specs?|testing|test[-_]?[a-z]+|snapshots?|corpus|golden)_*\//i;
const NAMED_FOR_LINE_ENDS = /crlf|(?<![a-z])(?:eol|dos)(?![a-z])|newline|line[-_]?end|mixed/i;
/** Formats in which a CR can be content, or is required. */
const KEEPS_CRS = /\.(?:[ct]sv|eml|mbox|mht|https?|ics|vcf|rtf|e?ps|ai|snap|golden|out|log|sig|asc|dat|bin|ipynb)$/i;

export const PATCH = /\.(?:d?patch|(?:deb)?diff|rej)$/i;
/** Quilt and the BSD ports give their patches no extension of their own. */
export const MAY_BE_PATCH = /(?:^|\/)(?:patches\/(?:[^/]+\/)?[^./]+|files\/patch-[^/]+)$/;

/** Formats whose readers on Windows can misread LF. The signature of a PowerShell script covers its CRs. */
export const NEEDS_CRLF = /\.(?:bat|cmd|reg|inf|sln|ds[pw]|vb[ps]|frm|bas|cls|ctl|ps[dm]?1|ps1xml)$/i;

/** Matches a path up to the end of a directory that holds only data for tests. Captures a name that always means so. */
export const TEST_DATA_DIRECTORY =
  /^(?:[^/]+\/)*?(?:(testdata|__fixtures__|__snapshots__)|(?:tests?|spec)\/(?:fixtures|data|samples|golden|corpus|snapshots|expected))\//;

/** Whether a text file may be wanted with just the bytes that it has. */
export const mayBeExactData = (path: string): boolean =>
  [KEEPS_CRS, PATCH, MAY_BE_PATCH, TEST_DATA_DIRECTORY, NAMED_FOR_LINE_ENDS, TEST_DIRECTORY, FOREIGN_DIRECTORY].some(
    (sign) => sign.test(path),
  );

/** Names that so many directories hold that finding one elsewhere says nothing. */
export const COMMON_NAME =
  /^(?:\.[^/]*|docs?|tests?|specs?|examples?|src|lib|bin|build|dist|scripts|tools|(?:readme|licen[cs]e|change(?:log|s)|contributing|index|main|__init__|makefile|package|composer|dockerfile)(?:\..*)?)$/i;
