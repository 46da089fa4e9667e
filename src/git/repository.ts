import type { ByteString } from '../base/bytes.js';
import type { CacheSection } from '../base/cache.js';
import { getOrCreate } from '../base/collections.js';
import { failure } from '../base/errors.js';
import { nameOf } from '../base/paths.js';
import { confine, realPath, unlessRefused } from '../system/files.js';
import { joinPath, withSlashes } from '../system/paths.js';
import { precompose } from '../system/precompose.js';
import type { Config } from './config/config.js';
import { loadConfig } from './config/load.js';
import { discover, type Location } from './discovery.js';
import { inside, type NamedPath } from './git-directory.js';
import { type HashFormat, type ObjectId, parseObjectId } from './hash.js';
import type { Host } from './host.js';
import { Index } from './index/index.js';
import { type ObjectDirectories, objectDirectories } from './objects/alternates.js';
import { Objects } from './objects/objects.js';
import { ObjectStore } from './objects/store.js';
import { Refs } from './refs/refs.js';
import type { Resources } from './resources.js';

/** Git checks these at every start, so a bad value stops it even where they do not matter. */
const CHECKED_BOOLEANS = [
  'core.filemode',
  'core.trustctime',
  'core.symlinks',
  'core.ignorestat',
  'core.bare',
  'core.sparsecheckout',
];

/** What is worth keeping from one look at a repository to the next. None of it can go stale. */
export class RepositoryCache {
  store: { readonly key: string; readonly value: ObjectStore } | undefined;
  private readonly sections = new Map<string, CacheSection<object>>();
  private readonly pending = new Map<string, Promise<unknown>>();

  /** A caller that reads each tree only once does better not to keep them. */
  constructor(
    readonly resources: Resources,
    readonly options: { readonly keepsTrees: boolean } = { keepsTrees: true },
  ) {}

  /** This repository's part of the cache for one kind of value. */
  section<Value extends object>(kind: string): CacheSection<Value> {
    return getOrCreate(this.sections, kind, () => this.resources.cache.section<object>()) as CacheSection<Value>;
  }

  /** Lets callers that want the same thing at the same time wait for one read. */
  once<Value>(key: string, read: () => Promise<Value>): Promise<Value> {
    return getOrCreate(this.pending, key, () => read().finally(() => this.pending.delete(key))) as Promise<Value>;
  }

  /** Finds the repository. If it has been deleted, its packs are closed, so that the system can free them. */
  locate(host: Host): Location {
    try {
      return discover(host);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    this.store?.value.close();
  }
}

/** One look at a repository, as one git process would have it. Make another to see changes to its configuration. */
export class Repository {
  readonly location: Location;
  readonly hash: HashFormat;
  /** Where git would run: the top of the work tree if there is one. Relative names of files start here. */
  readonly base: ByteString;
  readonly refs: Refs;
  readonly config: Config;
  readonly objects: Objects;
  readonly ignoreCase: boolean;
  readonly quotesHighBytes: boolean;
  readonly index: Index;

  constructor(
    readonly host: Host,
    readonly cache: RepositoryCache,
  ) {
    if (host.env('GIT_REFERENCE_BACKEND')) throw failure('UNSUPPORTED', 'GIT_REFERENCE_BACKEND is not supported');
    const location = cache.locate(host);
    this.hash = location.format.hash;
    this.base = location.workTree ?? host.cwd;
    this.refs = new Refs(location, location.format, (path) => confine(host, path, 'a ref'));
    this.config = loadConfig(host, {
      files: [
        inside(location.common, 'config'),
        ...(location.format.hasWorktreeConfig ? [inside(location.own, 'config.worktree')] : []),
      ],
      gitDirs: () => this.spellingsOfGitDir(location.own),
      workTree: () => location.workTree,
      branch: () => this.refs.currentBranch(),
    });
    for (const key of CHECKED_BOOLEANS) this.config.boolean(key);
    this.location = { ...location, prefix: this.precomposed(location.prefix) };
    this.ignoreCase = this.config.boolean('core.ignorecase') ?? false;
    this.quotesHighBytes = this.config.boolean('core.quotepath') ?? true;
    this.index = new Index(this.indexFile(), location.own.path, this.hash, host);
    this.objects = new Objects(this.objectStore(), {
      replacements: () => this.replacements(),
      promisor: () => this.promisor(),
    });
  }

  /** What git makes of an argument or the working directory: on macOS it obeys `core.precomposeUnicode`. */
  precomposed(text: ByteString): ByteString {
    return this.host.platform.name === 'macos' && this.config.boolean('core.precomposeunicode')
      ? precompose(text)
      : text;
  }

  private indexFile(): NamedPath {
    const name = this.host.env('GIT_INDEX_FILE');
    return name === undefined ? inside(this.location.own, 'index') : { name, path: name && joinPath(this.base, name) };
  }

  // A condition may name the repository through the link by which the user entered it.
  private spellingsOfGitDir({ path, name }: NamedPath): ByteString[] {
    const entered = this.host.env('PWD');
    const asEntered =
      entered && unlessRefused(() => realPath(entered)) === this.base ? joinPath(withSlashes(entered), name) : path;
    return [realPath(path) ?? path, asEntered];
  }

  private objectStore(): ObjectStore {
    const { host, cache, base, hash } = this;
    const chosen = host.env('GIT_OBJECT_DIRECTORY');
    const directory =
      chosen === undefined ? inside(this.location.common, 'objects') : { path: joinPath(base, chosen), name: chosen };
    const key = `${hash.name}:${directory.path}`;
    if (cache.store?.key !== key) {
      cache.close();
      // The directories are listed again at every miss, but their faults are told once.
      let { notify } = host;
      const list = (): ObjectDirectories => {
        const directories = objectDirectories(directory, base, { ...host, notify });
        notify = () => {};
        return directories;
      };
      const value = new ObjectStore(hash, cache.resources, list, (path) => confine(host, path, 'an object'));
      cache.store = { key, value };
    }
    cache.store.value.refresh();
    return cache.store.value;
  }

  private replacements(): Map<ObjectId, ObjectId> {
    const { env } = this.host;
    const replacements = new Map<ObjectId, ObjectId>();
    if (env('GIT_NO_REPLACE_OBJECTS') !== undefined || this.config.boolean('core.usereplacerefs') === false)
      return replacements;
    for (const [name, id] of this.refs.list(joinPath(env('GIT_REPLACE_REF_BASE') ?? 'refs/replace', ''))) {
      const original = parseObjectId(nameOf(name), this.hash);
      if (original) replacements.set(original, id);
      else this.host.notify({ level: 'warning', message: `bad replace ref name: ${name}` });
    }
    return replacements;
  }

  private promisor(): ByteString | undefined {
    const { config } = this;
    return (
      config.string('extensions.partialclone') ??
      config.subsections('remote').find((name) => config.boolean(`remote.${name}.promisor`))
    );
  }
}
