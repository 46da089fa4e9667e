import type { ByteString } from '../../base/bytes.js';
import { type CheckAttrError, failure } from '../../base/errors.js';
import { stat } from '../../system/files.js';
import { homeDirectory, homeOf } from '../../system/homes.js';
import { findInstallation } from '../../system/installation.js';
import { isAbsolute, joinPath } from '../../system/paths.js';
import type { Environment, Host } from '../host.js';
import type { Setting } from './parse.js';

const PREFIX = '%(prefix)/';
const OPTIONAL = ':(optional)';
const UNITS: Record<string, number> = { '': 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

export function parseInteger(text: ByteString): number | undefined {
  const match = /^\s*([-+]?)(0x[0-9a-f]+|0[0-7]*|[1-9]\d*)([kmg]?)$/.exec(text.toLowerCase());
  if (!match) return undefined;
  const [, sign, digits, unit] = match;
  const size = (/^0\d/.test(digits) ? Number.parseInt(digits, 8) : Number(digits)) * UNITS[unit];
  return size >= 2 ** 31 ? undefined : sign === '-' ? -size : size;
}

export function parseBoolean(value: ByteString | null, name: ByteString): boolean {
  if (value === null || /^(?:true|yes|on)$/i.test(value)) return true;
  if (/^(?:false|no|off|)$/i.test(value)) return false;
  const number = parseInteger(value);
  if (number === undefined) throw failure('BAD_CONFIG', `bad boolean config value '${value}' for '${name}'`);
  return number !== 0;
}

export function environmentFlag(env: Environment, name: string, byDefault = false): boolean {
  const value = env(name);
  return value === undefined ? byDefault : parseBoolean(value, name);
}

/** The error for a setting whose value cannot be used, after `problem` has been reported. */
function badSetting(host: Pick<Host, 'notify'>, { key, origin }: Setting, problem: ByteString): CheckAttrError {
  host.notify({ level: 'error', message: problem });
  if (!origin) return failure('BAD_CONFIG', `unable to parse '${key}' from command-line config`);
  return failure('BAD_CONFIG', `bad config variable '${key}' in file '${origin.file}' at line ${origin.line}`);
}

export function requireValue(host: Pick<Host, 'notify'>, setting: Setting): ByteString {
  if (setting.value === null) throw badSetting(host, setting, `missing value for '${setting.key}'`);
  return setting.value;
}

function belowPrefix(path: ByteString, env: Environment): ByteString | undefined {
  if (isAbsolute(path)) return path;
  const { prefix } = findInstallation(env);
  return prefix && joinPath(prefix, path);
}

/** Expands `~`, `~user` and `%(prefix)`. Returns nothing if there is no such place. */
export function expandPath(path: ByteString, env: Environment): ByteString | undefined {
  if (path.startsWith(PREFIX)) return belowPrefix(path.slice(PREFIX.length), env);
  const tilde = /^~[^/]*/.exec(path)?.[0];
  if (tilde === undefined) return path;
  const home = tilde === '~' ? homeDirectory(env) : homeOf(tilde.slice(1));
  return home === undefined ? undefined : home + path.slice(tilde.length);
}

/** The value of a setting that names a file, expanded. Nothing if it is optional and missing. A relative one starts from `base`. */
export function parsePath(value: ByteString, env: Environment, base: ByteString): ByteString | undefined {
  const optional = value.startsWith(OPTIONAL);
  const written = optional ? value.slice(OPTIONAL.length) : value;
  const path = expandPath(written, env);
  if (path === undefined) throw failure('BAD_CONFIG', `failed to expand user dir in: '${written}'`);
  return optional && !stat(joinPath(base, path)) ? undefined : path;
}

/** A file in git's folder of the user's XDG configuration. */
export function userFile(env: Environment, name: string): ByteString | undefined {
  const home = homeDirectory(env);
  const base = env('XDG_CONFIG_HOME') || (home === undefined ? undefined : `${home}/.config`);
  return base === undefined ? undefined : `${base}/git/${name}`;
}
