import type { ByteString } from '../../base/bytes.js';
import { LIMITS } from '../../base/limits.js';
import { nameOf } from '../../base/paths.js';
import { resolvePath } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import type { RepositoryFormat } from '../format.js';
import type { GitDirectory } from '../git-directory.js';
import type { ObjectId } from '../hash.js';
import { isRefName, type LogEntry, type RefBackend, type RefValue } from './backend.js';
import { FilesBackend } from './files-backend.js';
import { ReftableBackend } from './reftable-backend.js';

export interface ResolvedRef {
  /** Where any symbolic refs lead. */
  readonly name: ByteString;
  readonly id: ObjectId | undefined;
  /** Why there is no id, when something of this name exists. */
  readonly fault?: 'broken' | 'dangling';
}

/** These stay files, whatever stores the others. */
const ALWAYS_FILES = new Set(['FETCH_HEAD', 'MERGE_HEAD']);
/** Files at the top of a git directory that are no refs, though their names would do. */
const NOT_REFS =
  /^(?:config(?:\.worktree)?|index|sharedindex\..*|shallow|packed-refs|description|commondir|gitdir|[A-Z_]*MSG)$/;

const isPerWorktree = (name: ByteString): boolean => /^(?:[-A-Z_]+$|refs\/(?:bisect|worktree|rewritten)\/)/.test(name);

/** All of a repository's refs, whichever work tree and whichever kind of store they belong to. */
export class Refs {
  private readonly own: ByteString;
  private readonly common: ByteString;
  private commonBackend: RefBackend | undefined;

  constructor(
    { own, common }: GitDirectory,
    private readonly format: Pick<RepositoryFormat, 'hash' | 'refStorage' | 'refLocation'>,
    private readonly checkPath: (path: ByteString) => void,
  ) {
    this.own = own.path;
    this.common = common.path;
    if (format.refLocation === undefined) return;
    const elsewhere = joinPath(common.path, format.refLocation);
    checkPath(elsewhere);
    this.common = resolvePath(elsewhere);
    this.own = own === common ? this.common : joinPath(this.common, `worktrees/${nameOf(resolvePath(own.path))}`);
  }

  resolve(start: ByteString): ResolvedRef {
    let name = start;
    for (let depth = 0; depth < LIMITS.symbolicRefDepth; depth++) {
      const value = this.read(name);
      if (value === undefined || value === 'broken')
        return { name, id: undefined, fault: depth > 0 ? 'dangling' : value };
      if ('id' in value) return { name, id: value.id };
      name = value.target;
    }
    return { name, id: undefined, fault: 'dangling' };
  }

  /** The branch that `HEAD` is on, born or not. */
  currentBranch(): ByteString | undefined {
    const { name } = this.resolve('HEAD');
    return name.startsWith('refs/heads/') ? name.slice('refs/heads/'.length) : undefined;
  }

  /** The refs under `prefix`, which starts with `refs/` and ends in a slash. */
  list(prefix: ByteString): Map<ByteString, ObjectId> {
    const { own, common } = this;
    const values = [...this.backend(common).list(prefix)].filter(([name]) => own === common || !isPerWorktree(name));
    const all = own === common ? values : values.concat([...this.backend(own).list(prefix)]);
    const refs = new Map<ByteString, ObjectId>();
    for (const [name, value] of all) {
      const id = value !== 'broken' && 'id' in value ? value.id : this.resolve(name).id;
      if (id) refs.set(name, id);
    }
    return refs;
  }

  log(name: ByteString): LogEntry[] | undefined {
    const home = this.homeOf(name);
    return home && this.backend(home.directory).log(home.name);
  }

  private read(name: ByteString): RefValue | undefined {
    const home = this.homeOf(name);
    if (!home) return undefined;
    if (ALWAYS_FILES.has(home.name))
      return new FilesBackend(home.directory, this.format.hash, this.checkPath).readLoose(home.name);
    return this.backend(home.directory).read(home.name);
  }

  /** The git directory that stores a ref, and its name there. Nothing for a name that would read any other file. */
  private homeOf(fullName: ByteString): { directory: ByteString; name: ByteString } | undefined {
    if (!isRefName(fullName)) return undefined;
    const { own, common } = this;
    const [, worktree, rest = ''] = /^(main-worktree|worktrees\/[^/]+)\/(.*)/s.exec(fullName) ?? [];
    if (isPerWorktree(rest))
      return { directory: worktree === 'main-worktree' ? common : joinPath(common, worktree), name: rest };
    if (fullName.includes('/') ? !fullName.startsWith('refs/') : NOT_REFS.test(fullName)) return undefined;
    return { directory: isPerWorktree(fullName) ? own : common, name: fullName };
  }

  private backend(directory: ByteString): RefBackend {
    if (directory === this.common && this.commonBackend) return this.commonBackend;
    const Backend = this.format.refStorage === 'reftable' ? ReftableBackend : FilesBackend;
    const backend = new Backend(directory, this.format.hash, this.checkPath);
    if (directory === this.common) this.commonBackend = backend;
    return backend;
  }
}
