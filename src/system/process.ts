// What the running process was given, and how it ends.
import { setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { type ByteString, encodeText } from '../base/bytes.js';
import { type Environment, environmentFrom } from './environment.js';
import { platform } from './platform.js';

/** What Node puts in place of bytes that are not UTF-8. */
const REPLACEMENT = '\ufffd';
const SIGPIPE_STATUS = 141;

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

function readVariable(name: string): ByteString | undefined {
  const value = process.env[name];
  if (value === undefined) return undefined;
  const raw = value.includes(REPLACEMENT)
    ? original('environ').find((entry) => entry.startsWith(`${name}=`))
    : undefined;
  return raw?.slice(name.length + 1) ?? encodeText(value);
}

/** For a command, whose variables never change. Each is read once, since `process.env` is slow. */
export function processEnvironment(): Environment {
  // In a worker thread, Node no longer ignores the case of names.
  if (platform.name === 'windows') return environmentFrom(process.env);
  const known = new Map<string, ByteString | undefined>();
  return (name) => {
    if (!known.has(name)) known.set(name, readVariable(name));
    return known.get(name);
  };
}

/** The effective user. Windows has none that Node can tell. */
export const userId = (): number | undefined => (platform.name === 'windows' ? undefined : process.geteuid?.());

/** Ends the process as a closed pipe ends git: quietly, by SIGPIPE, or where there is none with the status that shells give it. */
export function dieOfClosedPipe(): never {
  try {
    if (platform.name !== 'windows') {
      // Node ignores the signal. Adding a listener and taking it away restores the default.
      process.on('SIGPIPE', () => {}).removeAllListeners('SIGPIPE');
      process.kill(process.pid, 'SIGPIPE');
    }
  } catch {
    // Deno may not send signals without leave.
  }
  return process.exit(SIGPIPE_STATUS);
}

/** Node would print a warning past ten. */
export const allowManyListeners = (signal: AbortSignal): void => setMaxListeners(0, signal);
