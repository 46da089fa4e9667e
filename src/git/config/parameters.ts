import { type ByteString, lowerAscii } from '../../base/bytes.js';
import { type CheckAttrError, failure } from '../../base/errors.js';
import type { Host } from '../host.js';
import type { Setting } from './parse.js';

type Reporter = Pick<Host, 'env' | 'notify'>;

export function badParameter(host: Reporter, message: ByteString): CheckAttrError {
  host.notify({ level: 'error', message });
  return failure('BAD_CONFIG', 'unable to parse command-line config');
}

export const shellQuote = (text: ByteString): ByteString => `'${text.replace(/['!]/g, "'\\$&'")}'`;

/** One setting as git passes it to its children in `GIT_CONFIG_PARAMETERS`. */
export function formatParameter(key: ByteString, value: ByteString | null): ByteString {
  return `${shellQuote(key)}=${value === null ? '' : shellQuote(value)}`;
}

/** Splits `key=value` as `-c` does. */
export function splitAssignment(text: ByteString): [ByteString, ByteString | null] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, null] : [text.slice(0, equals), text.slice(equals + 1)];
}

function toSetting(host: Reporter, key: ByteString, value: ByteString | null): Setting {
  const first = key.indexOf('.');
  const last = key.lastIndexOf('.');
  if (key === '') throw badParameter(host, 'empty config key');
  if (last <= 0) throw badParameter(host, `key does not contain a section: ${key}`);
  if (last === key.length - 1) throw badParameter(host, `key does not contain variable name: ${key}`);
  const [section, subsection, name] = [key.slice(0, first), key.slice(first, last + 1), key.slice(last + 1)];
  if (!/^[-0-9a-z]*$/i.test(section) || !/^[a-z][-0-9a-z]*$/i.test(name))
    throw badParameter(host, `invalid key: ${key}`);
  if (subsection.includes('\n')) throw badParameter(host, `invalid key (newline): ${key}`);
  return { key: lowerAscii(section) + subsection + lowerAscii(name), value };
}

function* countedSettings(host: Reporter): Generator<Setting> {
  const count = host.env('GIT_CONFIG_COUNT') ?? '';
  if (!/^(?:\s*\+?\d+)?$/.test(count)) throw badParameter(host, 'bogus count in GIT_CONFIG_COUNT');
  if (Number(count) >= 2 ** 31) throw badParameter(host, 'too many entries in GIT_CONFIG_COUNT');
  for (let i = 0; i < Number(count); i++) {
    const key = host.env(`GIT_CONFIG_KEY_${i}`);
    if (key === undefined) throw badParameter(host, `missing config key GIT_CONFIG_KEY_${i}`);
    const value = host.env(`GIT_CONFIG_VALUE_${i}`);
    if (value === undefined) throw badParameter(host, `missing config value GIT_CONFIG_VALUE_${i}`);
    yield toSetting(host, key, value);
  }
}

function* listedSettings(host: Reporter): Generator<Setting> {
  const list = host.env('GIT_CONFIG_PARAMETERS') ?? '';
  const parameter = /'((?:[^']|'\\['!]')*)'(=(?:'((?:[^']|'\\['!]')*)')?)?(?:[ \t\r\n]+|$)/y;
  const unescaped = (text: ByteString): ByteString => text.replace(/'\\(['!])'/g, '$1');
  while (parameter.lastIndex < list.length) {
    const match = parameter.exec(list);
    if (!match) throw badParameter(host, 'bogus format in GIT_CONFIG_PARAMETERS');
    const [, first, assignment, value] = match;
    // Older gits write 'key=value' as one word.
    if (assignment === undefined) yield toSetting(host, ...splitAssignment(unescaped(first)));
    else yield toSetting(host, unescaped(first), value === undefined ? null : unescaped(value));
  }
}

/** The settings of the command scope, which all travel in the environment. */
export function commandSettings(host: Reporter): Setting[] {
  return [...countedSettings(host), ...listedSettings(host)];
}
