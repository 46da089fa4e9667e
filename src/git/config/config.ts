import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Host } from '../host.js';
import type { Setting } from './parse.js';
import { parseBoolean, parsePath, requireValue } from './values.js';

export interface ScopedSetting extends Setting {
  /** Whether it comes from the repository, which may be a stranger's, and not from the host. */
  readonly local: boolean;
}

function groupByKey(settings: readonly ScopedSetting[]): ReadonlyMap<ByteString, readonly ScopedSetting[]> {
  const groups = new Map<ByteString, ScopedSetting[]>();
  for (const setting of settings) getOrCreate(groups, setting.key, (): ScopedSetting[] => []).push(setting);
  return groups;
}

/** Settings in the order in which git reads them: of several, the last counts, but all must be well formed. */
export class Config {
  constructor(
    readonly settings: readonly ScopedSetting[],
    private readonly host: Host,
    /** The size of the files, which the values keep in memory. */
    readonly fileBytes = 0,
    private readonly byKey = groupByKey(settings),
  ) {}

  /** The same settings for another call, which is then the one to hear of a bad value. */
  reportingTo(host: Host): Config {
    return new Config(this.settings, host, this.fileBytes, this.byKey);
  }

  all(key: ByteString): readonly ScopedSetting[] {
    return this.byKey.get(key) ?? [];
  }

  strings(key: ByteString): ByteString[] {
    return this.all(key).map((setting) => requireValue(this.host, setting));
  }

  string(key: ByteString): ByteString | undefined {
    return this.strings(key).at(-1);
  }

  boolean(key: ByteString): boolean | undefined {
    return this.all(key)
      .map((setting) => parseBoolean(setting.value, key))
      .at(-1);
  }

  /** A file's name, expanded. A relative one starts from `base`. */
  path(key: ByteString, base: ByteString): { path: ByteString; local: boolean } | undefined {
    const paths = this.all(key).flatMap((setting) => {
      const path = parsePath(requireValue(this.host, setting), this.host.env, base);
      return path === undefined ? [] : [{ path, local: setting.local }];
    });
    return paths.at(-1);
  }

  /** The subsections of `section` that have a setting, such as the names of the remotes. */
  subsections(section: string): ByteString[] {
    const keys = this.settings.map(({ key }) => key).filter((key) => key.startsWith(`${section}.`));
    return [...new Set(keys.map((key) => key.slice(section.length + 1, key.lastIndexOf('.'))))].filter(Boolean);
  }
}
