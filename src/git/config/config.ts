import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { failure } from '../../base/errors.js';
import { stat } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import type { Host } from '../host.js';
import type { Setting } from './parse.js';
import { expandPath, parseBoolean, requireValue } from './values.js';

export interface ScopedSetting extends Setting {
  /** Whether it comes from the repository, which may be a stranger's, and not from the host. */
  readonly local: boolean;
}

const OPTIONAL = ':(optional)';

/** Settings in the order in which git reads them: of several, the last counts, but all must be well formed. */
export class Config {
  private readonly byKey = new Map<ByteString, ScopedSetting[]>();

  constructor(
    readonly settings: readonly ScopedSetting[],
    private readonly host: Host,
  ) {
    for (const setting of settings) getOrCreate(this.byKey, setting.key, (): ScopedSetting[] => []).push(setting);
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
      const value = requireValue(this.host, setting);
      const optional = value.startsWith(OPTIONAL);
      const path = expandPath(optional ? value.slice(OPTIONAL.length) : value, this.host.env);
      if (path === undefined) throw failure('BAD_CONFIG', `failed to expand user dir in: '${value}'`);
      return optional && !stat(joinPath(base, path)) ? [] : [{ path, local: setting.local }];
    });
    return paths.at(-1);
  }

  /** The subsections of `section` that have a setting, such as the names of the remotes. */
  subsections(section: string): ByteString[] {
    const keys = this.settings.map(({ key }) => key).filter((key) => key.startsWith(`${section}.`));
    return [...new Set(keys.map((key) => key.slice(section.length + 1, key.lastIndexOf('.'))))].filter(Boolean);
  }
}
