// Answers the bash functions of index.js.
import { existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { needsProcess, runCommand } from './command.js';

function readCall(call) {
  const [project, cwd, count, ...rest] = readFileSync(call, 'utf8').split('\0').slice(0, -1);
  const [name, ...args] = rest.slice(0, Number(count));
  const env = Object.fromEntries(rest.slice(Number(count)).map((entry) => entry.split(/=(.*)/s)));
  const input = existsSync(`${call}.input`) ? readFileSync(`${call}.input`, 'latin1') : undefined;
  rmSync(`${call}.input`, { force: true });
  return { project, name, args, cwd, env, input };
}

const escaped = (bytes) =>
  bytes.replace(/[\0'\\]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);

async function replyTo(call) {
  const request = readCall(call);
  if (needsProcess(request)) return 'command "$@"';
  const { status, writes, readsInput } = await runCommand(request);
  // Input is fetched only for a command that asks, since it may be meant for a later one. The command then starts over.
  if (readsInput && request.input === undefined) return 'cat > "$_call.input"; on_thread "$@"';
  return `${writes.map(({ fd, bytes }) => `printf %b '${escaped(bytes)}' >&${fd}\n`).join('')}return ${status}`;
}

export async function serveCalls(pipe) {
  // Open for writing too, it does not end between two callers.
  const input = new Socket({ fd: openSync(pipe, 'r+'), writable: false });
  for await (const call of createInterface({ input })) writeFileSync(`${call}.reply`, await replyTo(call), 'latin1');
}
