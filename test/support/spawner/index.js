// Starts programs from a small process. A fork of the tests' own takes up to 20 ms, which is ten runs of git.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { receive, send } from './messages.js';

/** Only catches a hang. */
export const TIMEOUT_MILLISECONDS = 120_000;

/** Node's own pipes cannot be read synchronously. */
function openPipe(path) {
  execFileSync('mkfifo', [path]);
  // With both ends open, neither of the next two waits for the other.
  const both = openSync(path, 'r+');
  const ends = { read: openSync(path, 'r'), write: openSync(path, 'w') };
  closeSync(both);
  return ends;
}

function start() {
  const folder = mkdtempSync(join(tmpdir(), 'check-attr-spawner-'));
  const [requests, answers] = ['requests', 'answers'].map((name) => openPipe(join(folder, name)));
  const server = fileURLToPath(new URL('./server.js', import.meta.url));
  spawn(process.execPath, [server, folder], { env: {}, stdio: [requests.read, answers.write, 'ignore'] }).unref();
  closeSync(requests.read);
  closeSync(answers.write);
  return { folder, requests: requests.write, answers: answers.read };
}

let running;
const spawner = () => (running ??= start());

/** A folder that is removed when this process has ended. */
export const processFolder = () => spawner().folder;

/** Returns `{ status, stdout, stderr }`. The status of a program that was killed is the signal's name. */
export function runProgram(program, args, { input, cwd, env }) {
  send(spawner().requests, { program, args, input, cwd, env, timeout: TIMEOUT_MILLISECONDS });
  const { result, error } = receive(spawner().answers) ?? { error: new Error('the spawner has died') };
  if (error) throw error;
  return result;
}
