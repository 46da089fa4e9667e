// Makes this thread look to a built command like a process of its own. Each thread has its own `process` and modules.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import tty from 'node:tty';
import { runInThisContext } from 'node:vm';

const PIPE_BYTES = 64 * 1024;

/** The command that is running. */
let run;

const { readSync, writeSync, openSync, closeSync } = fs;
const realPath = fs.realpathSync.native;

function takeInput(most) {
  run.readsInput = true;
  const chunk = run.unread.subarray(0, Math.min(most, PIPE_BYTES));
  run.unread = run.unread.subarray(chunk.length);
  return chunk;
}

function* inputChunks() {
  for (let chunk = takeInput(PIPE_BYTES); chunk.length > 0; chunk = takeInput(PIPE_BYTES)) yield chunk;
}

Object.assign(fs, {
  readSync: (fd, ...rest) => (fd === 0 ? takeInput(rest[2]).copy(rest[0], rest[1]) : readSync(fd, ...rest)),
  writeSync(fd, ...rest) {
    if (fd !== 1 && fd !== 2) return writeSync(fd, ...rest);
    const [data, offset, length] = rest;
    run.writes.push({ fd, bytes: Buffer.from(data.buffer, data.byteOffset + offset, length).toString('latin1') });
    return length;
  },
  openSync(...args) {
    const fd = openSync(...args);
    run?.open.add(fd);
    return fd;
  },
  closeSync(fd) {
    run?.open.delete(fd);
    closeSync(fd);
  },
});
fs.realpathSync.native = (path, options) => realPath(String(path) === '.' ? run.cwd : path, options);
tty.isatty = () => false;
Object.defineProperty(process, 'stdin', {
  get: () => (run.stdin ??= Readable.from(inputChunks(), { objectMode: false })),
});
process.exit = (status) => run.end(status);
process.on('uncaughtException', (error) => run?.crash(error));

const commands = new Map();

function load(project, name) {
  const filename = join(project, 'dist', `${name}.js`);
  if (!commands.has(filename)) {
    const module = { exports: {} };
    runInThisContext(fs.readFileSync(filename, 'latin1'), { filename })(module, createRequire(filename));
    commands.set(filename, module.exports);
  }
  return commands.get(filename);
}

/** A thread cannot have its own Node options or time zone, nor arguments and variables that are not UTF-8. */
export const needsProcess = ({ args, env, cwd }) =>
  args.some((word) => word.startsWith('--workers')) ||
  env.TZ !== 'UTC' ||
  Object.keys(env).some((name) => name.startsWith('NODE_') && name !== 'NODE_DISABLE_COMPILE_CACHE') ||
  [cwd, ...args, ...Object.values(env)].some((text) => text?.includes('\ufffd'));

/** Returns the status, the `writes` to both streams in their order, and whether it `readsInput`. */
export async function runCommand({ project, name, args, cwd, env, input = '' }) {
  process.argv = [process.execPath, name, ...args];
  process.env = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined));
  process.cwd = () => cwd;
  const writes = [];
  const status = await new Promise((end, crash) => {
    run = { cwd, unread: Buffer.from(input, 'latin1'), readsInput: false, writes, open: new Set(), end, crash };
    load(project, name).main().catch(crash);
  }).catch((error) => {
    // As Node would end.
    writes.push({ fd: 2, bytes: `${error.stack}\n` });
    return 1;
  });
  const { open, readsInput } = run;
  run = undefined;
  // The commands leave their files for the end of the process to close.
  for (const fd of open) closeSync(fd);
  return { status, writes, readsInput };
}
