// Runs our built commands on a thread of the test's process. Starting Node would cost ten times what most of them do.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

const TIMEOUT_MILLISECONDS = 120_000;

/** What in a script shows that it tests the process: its pipes, timing, signals, limits, or where it is found. */
const ABOUT_THE_PROCESS =
  /\b(?:coproc|sleep|yes|kill|wait|exec|ulimit|umask|PIPESTATUS|PATH)\b|\| *head\b|\/dev\/(?!null)|<&|>&-/;

let thread;

function startThread() {
  const { port1: answers, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./thread.js', import.meta.url), {
    execArgv: [],
    workerData: { port: port2, answered },
    transferList: [port2],
    // As much as a main thread has.
    resourceLimits: { stackSizeMb: 1 },
  });
  worker.unref();
  return { worker, answers, answered };
}

function ask(request) {
  // Threads share the time zone of their process.
  if (process.env.REAL_PROCESSES || process.env.TZ !== 'UTC') return undefined;
  thread ??= startThread();
  const { worker, answers, answered } = thread;
  Atomics.store(answered, 0, 0);
  worker.postMessage(request);
  if (Atomics.wait(answered, 0, 0, TIMEOUT_MILLISECONDS) === 'timed-out') {
    thread = undefined;
    void worker.terminate();
    throw new Error(`no answer from ${request.script ?? [request.name, ...request.args].join(' ')}`);
  }
  const { result, error } = receiveMessageOnPort(answers).message;
  if (error) throw error;
  return result;
}

/** Returns `{ status, stdout, stderr }`, or `undefined` if the command needs a process of its own. */
export const commandInProcess = (name, args, { cwd, env, input }) =>
  ask({ name, args: args.map(String), cwd, env, input });

/** The same for a bash script. What bash itself starts runs on the thread; what git or `xargs` starts does not. */
export function scriptInProcess(script, preamble, { cwd, env, input }) {
  if (!/(?<!\bgit )\b(?:check-attr|git-attrs)\b/.test(script) || ABOUT_THE_PROCESS.test(script)) return undefined;
  return ask({ script: preamble + script, cwd, env, input });
}
