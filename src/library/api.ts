// The library's types. Programs rely on them: only add to them.
import type { LfsPointer } from '../effects/lfs-pointer.js';
import type { LineEndOptions } from '../effects/settings.js';
import type { AttributeLog, Attributes, Explanation, PathChange, Summary, Warning } from '../inspect/results.js';
import type { LintConfig, LintResult } from '../lint/findings.js';

/** A path from the top of the repository, or an absolute one inside its work tree. Use bytes for a name that is not UTF-8. */
export type Path = string | Uint8Array;

export interface CallOptions {
  /** Stops the call, which then fails with the code `ABORTED`. */
  signal?: AbortSignal | undefined;
}

export interface OpenOptions extends CallOptions {
  /** The budget for all that is cached, in bytes. By default 64 MiB. */
  cacheBytes?: number | undefined;
  /** Whether to read the system's and the user's configuration and attribute files. By default they are read. */
  hostFiles?: boolean | undefined;
  /** The environment that git would have. By default the process's, less the variables that point to a repository. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
}

export interface SourceOptions extends CallOptions {
  /** Read from this revision. */
  source?: string | Uint8Array | undefined;
  /** Read from the index. As in git, this beats `source`. */
  cached?: boolean | undefined;
}

export interface ListOptions extends CallOptions {
  /** Keep only the files that `git archive` would write. */
  exported?: boolean | undefined;
  /** Keep only the files added or modified since this revision. In the work tree, only what is staged counts. */
  since?: string | Uint8Array | undefined;
}

export interface DiffOptions extends CallOptions {
  pathspecs?: readonly Path[] | undefined;
  /** Compare only these attributes. */
  attrs?: readonly string[] | undefined;
}

export interface LogOptions extends CallOptions {
  /** Start from this commit. By default `HEAD`. */
  source?: string | Uint8Array | undefined;
  /** Follow only these attributes. */
  attrs?: readonly string[] | undefined;
  /** List at most this many commits. */
  maxCount?: number | undefined;
}

export interface LintOptions extends SourceOptions {
  /** Pathspecs. Report only what concerns these paths, or is at fault in them. */
  paths?: readonly Path[] | undefined;
  /** Report only what is new since this revision. */
  since?: string | Uint8Array | undefined;
  /** Judge the commits of a range, `A..B`, as `git-attrs pre-receive` would. It takes the place of a source, `since` and `paths`. */
  commits?: string | Uint8Array | undefined;
  /** Whether to read the stored blobs. By default they are read. */
  content?: boolean | undefined;
  /** Attribute lines. Every tracked path that one matches must have its states. */
  require?: readonly string[] | undefined;
  /** In place of the repository's `.gitattrs.json`. */
  config?: LintConfig | undefined;
  /** Whether `# gitattrs-ignore:` comments count. By default they do. */
  inlineIgnores?: boolean | undefined;
  /** List all the paths that a finding concerns, and not only the first five. */
  allPaths?: boolean | undefined;
}

export interface CheckResult<Given extends Path = string> {
  /** As it was given. */
  path: Given;
  attrs: Attributes;
}

/** The hash of a repository's object ids. */
/** Functions in place of the programs that git would run for `filter=NAME`. */
export interface Filter {
  /** From the file on disk towards its blob. */
  clean?(content: Uint8Array, path: string): Uint8Array | PromiseLike<Uint8Array>;
  /** From the blob towards the file on disk. */
  smudge?(content: Uint8Array, path: string): Uint8Array | PromiseLike<Uint8Array>;
}

export interface ConvertOptions extends CallOptions, LineEndOptions {
  /** A path under any filter but Git LFS and these fails with the code `UNSUPPORTED_FILTER`. */
  filters?: Readonly<Record<string, Filter>> | undefined;
}

export interface ToBlobOptions extends ConvertOptions {
  /**
   * The blob that the path has now, since git leaves CRLF alone under `text=auto` if that has some. By default the
   * view's, if it has any. With `null` there is none, which is also how `git add --renormalize` converts.
   */
  storedBlob?: Uint8Array | null | undefined;
}

export interface BlobResult {
  /** What git would store. */
  blob: Uint8Array;
  /** Its object id. */
  id: string;
  /** If the blob is a new pointer of Git LFS, what it says. The caller must then keep the content. */
  lfs: LfsPointer | null;
}

/** The attributes that some attribute files give. Without `attrs`, a method reports all that are specified. */
export interface AttributeReader {
  check<Given extends Path>(
    paths: Iterable<Given>,
    attrs?: readonly string[],
    options?: CallOptions,
  ): Promise<CheckResult<Given>[]>;
  /** Like `check`, one path at a time, in bounded memory. */
  stream<Given extends Path>(
    paths: AsyncIterable<Given> | Iterable<Given>,
    attrs?: readonly string[],
    options?: CallOptions,
  ): AsyncIterableIterator<CheckResult<Given>>;
  /** The warnings about the revision, and about the attribute files that apply to `paths`: without any, only those of the top. */
  warnings(paths?: Iterable<Path>, options?: CallOptions): Promise<Warning[]>;
  explain(paths: Iterable<Path>, attrs?: readonly string[], options?: CallOptions): Promise<Explanation[]>;
  /** What `git add` would store for a regular file with this content. */
  toBlob(path: Path, content: Uint8Array, options?: ToBlobOptions): Promise<BlobResult>;
  /** What a checkout would write to disk for this blob of a regular file. */
  toWorkTree(path: Path, blob: Uint8Array, options?: ConvertOptions): Promise<Uint8Array>;
}

/** The attributes that one source of a repository gives, and the paths that it tracks. */
export interface AttributeView extends AttributeReader {
  /** The id of the tree that the view is pinned to; `null` for the work tree and the index. */
  readonly tree: string | null;
  /** The tracked paths that match. */
  ls(pathspecs?: readonly Path[], options?: ListOptions): Promise<string[]>;
  /** Counts the paths of `ls` by attribute and value. */
  summary(pathspecs?: readonly Path[], options?: ListOptions): Promise<Summary>;
}

export interface Repository {
  /** The absolute path of the top of the work tree; `null` if there is none. */
  readonly workTree: string | null;
  /** The absolute path of the git directory. */
  readonly gitDir: string;
  /** A view of a revision or of the index; by default, of what `git check-attr` would read. */
  attributes(options?: SourceOptions): Promise<AttributeView>;
  /** The paths whose attributes differ between two revisions, at the ends of a range, or between one and the work tree. */
  diff(
    oldRevision: string | Uint8Array,
    newRevision?: string | Uint8Array,
    options?: DiffOptions,
  ): Promise<PathChange[]>;
  /** The commits at which the attributes of `paths` changed, newest first along first parents. */
  log(paths: Iterable<Path>, options?: LogOptions): Promise<AttributeLog>;
  /** Finds mistakes in the attribute files: by default those of the work tree, or of `HEAD` in a bare repository. */
  lint(options?: LintOptions): Promise<LintResult>;
  /** Closes its files and empties its cache. Calls that are running or come later fail with the code `CLOSED`. */
  close(): Promise<void>;
}
