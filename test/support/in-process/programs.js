// Hands the programs that a command starts to a spawner, since a fork of this process costs more than they do.
import childProcess from 'node:child_process';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { processFolder, runProgram } from '../spawner/index.js';

const realSpawn = childProcess.spawn;

/** As much of Node's `spawn` as `src/system/programs.ts` uses. */
function spawn(program, args, options) {
  const {
    cwd,
    env,
    stdio: [stdin],
  } = options;
  const input = stdin === 'ignore' ? '' : readFileSync(stdin, 'latin1');
  const { status, stdout, stderr } = runProgram(program, args, { input, cwd, env });
  // It could not be started. Node's own function says why.
  if (status === null) return realSpawn(program, args, options);
  const child = Object.assign(new EventEmitter(), { stdout: new EventEmitter(), stderr: new EventEmitter() });
  setImmediate(() => {
    if (stdout) child.stdout.emit('data', Buffer.from(stdout, 'latin1'));
    if (stderr) child.stderr.emit('data', Buffer.from(stderr, 'latin1'));
    child.emit('close', status);
  });
  return child;
}

/** Call it before any command runs, while the thread has its own variables. */
export function useSpawner() {
  processFolder();
  childProcess.spawn = spawn;
}
