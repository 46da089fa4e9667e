import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { nameOf } from '../base/paths.js';
import { confine } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import { precompose } from '../system/precompose.js';
import type { Config } from './config/config.js';
import type { Location } from './discovery.js';
import { inside, type NamedPath } from './git-directory.js';
import { type HashFormat, type ObjectId, parseObjectId } from './hash.js';
import type { Host } from './host.js';
import { Index } from './index/index.js';
import { type ObjectDirectories, objectDirectories } from './objects/alternates.js';
import { Objects } from './objects/objects.js';
import { ObjectStore } from './objects/store.js';
import type { Refs } from './refs/refs.js';
import { RepositoryCache } from './repository-cache.js';

export { RepositoryCache };

/** One look at a repository, as one git process would have it. Make another to see changes to its configuration. */
export class Repository {
  readonly location: Location;
  readonly hash: HashFormat;
  /** The top of the work tree, or else the working directory. */
  readonly base: ByteString;
  readonly refs: Refs;
  readonly config: Config;
  readonly objects: Objects;
  readonly ignoreCase: boolean;
  readonly quotesHighBytes: boolean;
  readonly index: Index;
  private readonly precomposes: boolean;

  constructor(
    readonly host: Host,
    readonly cache: RepositoryCache,
  ) {
    if (host.env('GIT_REFERENCE_BACKEND')) throw failure('UNSUPPORTED', 'GIT_REFERENCE_BACKEND is not supported');
    const setup = cache.setup(host);
    this.location = setup.location;
    this.hash = setup.location.format.hash;
    this.base = setup.base;
    this.refs = setup.refs;
    this.config = setup.config.reportingTo(host);
    this.ignoreCase = setup.ignoreCase;
    this.quotesHighBytes = setup.quotesHighBytes;
    this.precomposes = setup.precomposes;
    this.index = new Index(this.indexFile(), setup.location.own.path, this.hash, host);
    this.objects = new Objects(this.objectStore(), {
      replacements: () => this.replacements(),
      promisor: () => this.promisor(),
    });
  }

  /** What git makes of an argument or the working directory: on macOS it obeys `core.precomposeUnicode`. */
  precomposed(text: ByteString): ByteString {
    return this.precomposes ? precompose(text) : text;
  }

  private indexFile(): NamedPath {
    const name = this.host.env('GIT_INDEX_FILE');
    return name === undefined ? inside(this.location.own, 'index') : { name, path: name && joinPath(this.base, name) };
  }

  private objectStore(): ObjectStore {
    const { host, cache, base, hash } = this;
    const chosen = host.env('GIT_OBJECT_DIRECTORY');
    const directory =
      chosen === undefined ? inside(this.location.common, 'objects') : { path: joinPath(base, chosen), name: chosen };
    const key = `${hash.name}:${directory.path}`;
    if (cache.store?.key !== key) {
      cache.close();
      // The directories are listed again at every miss, but their faults are told once, to the latest look.
      let isTold = false;
      const list = (): ObjectDirectories => {
        const notify = isTold ? () => {} : kept.notify;
        isTold = true;
        return objectDirectories(directory, base, { ...host, notify });
      };
      const value = new ObjectStore(hash, cache.resources, list, (path) => confine(host, path, 'an object'));
      const kept = { key, value, notify: host.notify };
      cache.store = kept;
    }
    cache.store.notify = host.notify;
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
