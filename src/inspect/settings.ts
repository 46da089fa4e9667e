import type { ByteString } from '../base/bytes.js';
import { MIB } from '../base/limits.js';
import type { Settings } from '../effects/settings.js';
import type { Config } from '../git/config/config.js';
import { parseBoolean } from '../git/config/values.js';
import type { Repository } from '../git/repository.js';

const UNITS = ['', 'k', 'm', 'g'];

/** A boolean that has one more value. */
function booleanOr<Word extends string>(word: Word, config: Config, key: ByteString): boolean | Word | undefined {
  const value = config.all(key).at(-1)?.value;
  if (value === undefined) return undefined;
  return value?.toLowerCase() === word ? word : parseBoolean(value, key);
}

/** What the configuration and the platform add to the rules. */
export function readSettings({ config, host }: Repository): Settings {
  const withCommand = (section: string, ...keys: string[]): Set<ByteString> =>
    new Set(
      config
        .subsections(section)
        .filter((name) => keys.some((key) => config.all(`${section}.${name}.${key}`).at(-1)?.value)),
    );
  const eol = config.all('core.eol').at(-1)?.value?.toLowerCase();
  const binaryDiffs = config.subsections('diff').flatMap((name) => {
    const value = booleanOr('auto', config, `diff.${name}.binary`);
    return typeof value === 'boolean' ? [[name, value] as const] : [];
  });
  return {
    autocrlf: booleanOr('input', config, 'core.autocrlf') ?? false,
    eol: eol === 'lf' || eol === 'crlf' ? eol : 'native',
    nativeEol: host.platform.nativeEol,
    filters: withCommand('filter', 'clean', 'process'),
    mergeDrivers: withCommand('merge', 'driver'),
    defaultMerge: config.all('merge.default').at(-1)?.value ?? undefined,
    binaryDiffs: new Map(binaryDiffs),
  };
}

export function bigFileThreshold({ config }: Repository): number {
  const [, digits, unit] = /^(\d+)([kmg]?)$/i.exec(config.all('core.bigfilethreshold').at(-1)?.value ?? '') ?? [];
  return digits ? Number(digits) * 1024 ** UNITS.indexOf(unit.toLowerCase()) : 512 * MIB;
}
