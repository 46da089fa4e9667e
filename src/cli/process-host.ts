import { readFileSync } from 'node:fs';
import { type ByteString, encodeText } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Environment, Host } from '../git/host.js';
import { realPath } from '../system/files.js';

/** What Node puts in place of bytes that are not UTF-8. */
const REPLACEMENT = '\ufffd';

/** The NUL-separated list in which Linux keeps the original bytes. Other systems have none. */
function original(name: 'cmdline' | 'environ'): ByteString[] {
  try {
    return readFileSync(`/proc/self/${name}`, 'latin1').split('\0').slice(0, -1);
  } catch {
    return [];
  }
}

export function processArguments(): ByteString[] {
  const decoded = process.argv.slice(2);
  const raw = decoded.some((argument) => argument.includes(REPLACEMENT)) ? original('cmdline') : [];
  return raw.length > decoded.length ? raw.slice(-decoded.length) : decoded.map(encodeText);
}

const processEnvironment: Environment = (name) => {
  const value = process.env[name];
  if (value === undefined) return undefined;
  const raw = value.includes(REPLACEMENT)
    ? original('environ').find((entry) => entry.startsWith(`${name}=`))
    : undefined;
  return raw?.slice(name.length + 1) ?? encodeText(value);
};

export function processHost(notify: Host['notify']): Host {
  const cwd = realPath('.');
  if (cwd === undefined)
    throw failure('IO_ERROR', 'Unable to read current working directory: No such file or directory');
  return { cwd, env: processEnvironment, uid: process.geteuid?.(), notify, readsHostFiles: true };
}
