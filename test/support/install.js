import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program in the caller's own environment, which holds npm's settings. Returns its output, or throws. */
export function succeed(program, args, cwd, env) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** Copies the project as a fresh clone has it, with any edits, and with the ignored folders named in `extras`. */
export function copyProject(folder, ...extras) {
  const left = ['.git', 'node_modules', 'dist'].filter((name) => !extras.includes(name));
  cpSync(PROJECT, folder, { recursive: true, filter: (path) => !left.includes(relative(PROJECT, path)) });
}

/** Packs what is built into `folder`, and returns npm's account of the tarball. */
export function pack(folder) {
  // From a copy without its scripts: npm would build again, under the feet of the other tests.
  const copy = join(folder, 'copy');
  copyProject(copy, 'dist');
  const manifest = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'));
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }));
  const [packed] = JSON.parse(succeed('npm', ['pack', '--json', copy], folder));
  return { ...packed, tarball: join(folder, packed.filename) };
}
