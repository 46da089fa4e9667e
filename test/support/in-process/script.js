// Runs a bash script in which our commands are functions that hand their work to this thread.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { needsProcess, runCommand } from './command.js';

/**
 * A call saves its directory, arguments and variables, names them on descriptor 3, and runs the reply as a script. The
 * reply comes through a named pipe of its own, since the members of a pipeline call at the same time.
 */
const functionsFor = (folder) => String.raw`
on_thread() {
  local _call='${folder}'/$BASHPID _name
  [[ -p $_call.reply ]] || mkfifo "$_call.reply"
  { printf '%s\0' "$PWD" $# "$@"; for _name in $(compgen -e); do printf '%s=%s\0' $_name "${'$'}{!_name}"; done; } > "$_call"
  echo "$_call" >&3
  source "$_call.reply"
}
check-attr() { on_thread check-attr "$@"; }
git-attrs() { on_thread git-attrs "$@"; }
`;

function readCall(call) {
  const [cwd, count, ...rest] = readFileSync(call, 'utf8').split('\0').slice(0, -1);
  const [name, ...args] = rest.slice(0, Number(count));
  const env = Object.fromEntries(rest.slice(Number(count)).map((entry) => entry.split(/=(.*)/s)));
  const input = existsSync(`${call}.input`) ? readFileSync(`${call}.input`, 'latin1') : undefined;
  rmSync(`${call}.input`, { force: true });
  return { name, args, cwd, env, input };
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

async function textOf(stream) {
  return Buffer.concat(await stream.toArray()).toString('latin1');
}

export async function runScript({ script, cwd, env, input = '' }) {
  const folder = mkdtempSync(join(tmpdir(), 'check-attr-calls-'));
  const args = ['--norc', '-o', 'pipefail', '-c', functionsFor(folder) + script];
  const bash = spawn('bash', args, { cwd, env, stdio: ['pipe', 'pipe', 'pipe', 'pipe'] });
  const serve = async () => {
    for await (const call of createInterface({ input: bash.stdio[3] }))
      writeFileSync(`${call}.reply`, await replyTo(call), 'latin1');
  };
  // A script need not read its input.
  bash.stdin.on('error', () => {}).end(input, 'latin1');
  try {
    const ending = [once(bash, 'close'), textOf(bash.stdout), textOf(bash.stderr), serve()];
    const [[status, signal], stdout, stderr] = await Promise.all(ending);
    return { status: status ?? signal, stdout, stderr };
  } finally {
    bash.kill();
    rmSync(folder, { recursive: true });
  }
}
