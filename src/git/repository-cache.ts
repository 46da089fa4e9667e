import type { CacheSection } from '../base/cache.js';
import { getOrCreate } from '../base/collections.js';
import { KIB } from '../base/limits.js';
import type { RawWarning } from '../base/warning.js';
import { type Observed, observe, spoil } from '../system/observations.js';
import type { Host } from './host.js';
import type { ObjectStore } from './objects/store.js';
import type { Resources } from './resources.js';
import { readSetup, type Setup } from './setup.js';

/** With the observations, and the packed refs that it remembers. */
const SETUP_BYTES = 48 * KIB;
const SETTING_BYTES = 300;

const SURROUNDINGS = ['cwd', 'env', 'uid', 'platform', 'readsHostFiles', 'root'] as const;

/** What is worth keeping from one look at a repository to the next. None of it is used once it is stale. */
export class RepositoryCache {
  store: { readonly key: string; readonly value: ObjectStore; notify: Host['notify'] } | undefined;
  private readonly sections = new Map<string, CacheSection<object>>();
  private readonly pending = new Map<string, Promise<unknown>>();
  private looks = 0;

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

  /** The setup as it is now. Seeing that its files are as they were costs a fraction of making sense of them again. */
  setup(host: Host): Setup {
    // A command looks only once.
    if (this.looks++ === 0) return readSetup(host);
    const section = this.section<{ host: Host; setup: Observed<Setup> }>('setup');
    const kept = section.get('');
    if (kept && SURROUNDINGS.every((key) => kept.host[key] === host[key]) && kept.setup.isCurrent())
      return kept.setup.value;
    const notify = (warning: RawWarning): void => {
      // Each look must tell of it.
      spoil();
      host.notify(warning);
    };
    const setup = observe(() => readSetup({ ...host, notify }));
    const bytes = setup.value.config.settings.reduce(
      (sum, { key, value }) => sum + SETTING_BYTES + key.length + (value?.length ?? 0),
      SETUP_BYTES,
    );
    section.set('', { host, setup }, bytes + setup.value.config.fileBytes);
    return setup.value;
  }

  close(): void {
    this.store?.value.close();
  }
}
