// Runs our built commands on a thread of the test's process. Starting Node would cost ten times what most of them do.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { processFolder, runProgram, TIMEOUT_MILLISECONDS } from '../spawner/index.js';

const STARTS_OUR_COMMAND = /(?<!\bgit )\b(?:check-attr|git-attrs)\b/;
/** What in a script shows that it tests the process: its pipes, timing, signals, limits, or where it is found. */
const ABOUT_THE_PROCESS =
  /\b(?:coproc|sleep|yes|kill|wait|exec|ulimit|umask|PIPESTATUS|PATH)\b|\| *head\b|\/dev\/(?!null)|<&|>&-/;

/** Threads share the time zone of their process. */
const isPossible = () => !process.env.REAL_PROCESSES && process.env.TZ === 'UTC';

let running;

function thread() {
  if (running) return running;
  const folder = mkdtempSync(join(processFolder(), 'calls-'));
  runProgram('mkfifo', ['calls'], { input: '', cwd: folder, env: { PATH: process.env.PATH } });
  const { port1: answers, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./thread.js', import.meta.url), {
    execArgv: [],
    workerData: { folder, port, answered },
    transferList: [port],
    // As much as a main thread has.
    resourceLimits: { stackSizeMb: 1 },
  });
  worker.unref();
  running = { folder, worker, answers, answered };
  return running;
}

/** Returns `{ status, stdout, stderr }`, or `undefined` if the command needs a process of its own. */
export function commandInProcess(project, name, args, surroundings) {
  if (!isPossible()) return undefined;
  const { worker, answers, answered } = thread();
  Atomics.store(answered, 0, 0);
  worker.postMessage({ project, name, args: args.map(String), ...surroundings });
  if (Atomics.wait(answered, 0, 0, TIMEOUT_MILLISECONDS) === 'timed-out') {
    running = undefined;
    void worker.terminate();
    throw new Error(`no answer from ${[name, ...args].join(' ')}`);
  }
  return receiveMessageOnPort(answers).message;
}

/**
 * Bash functions to put before `script`, which hand our commands to the thread. What git or `xargs` starts is still a
 * process. A call saves its project, directory, arguments and variables, says so on `calls`, and runs the reply as a script.
 * The reply comes through a named pipe of its own, since the members of a pipeline call at the same time.
 */
export function inProcessFunctions(project, script) {
  if (!isPossible() || !STARTS_OUR_COMMAND.test(script) || ABOUT_THE_PROCESS.test(script)) return '';
  const { folder } = thread();
  return `
on_thread() {
  local _call='${folder}'/$BASHPID _name
  [[ -p $_call.reply ]] || mkfifo "$_call.reply"
  { printf '%s\\0' '${project}' "$PWD" $# "$@"; for _name in $(compgen -e); do printf '%s=%s\\0' $_name "\${!_name}"; done; } > "$_call"
  echo "$_call" > '${folder}/calls'
  source "$_call.reply"
}
check-attr() { on_thread check-attr "$@"; }
git-attrs() { on_thread git-attrs "$@"; }
`;
}
