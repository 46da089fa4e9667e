// npm's `prepare` step. It builds the package, after making up for a fault of `npm install --global git+…`:
// npm passes `--global` on to the inner install that should fetch the build tools into its temporary clone.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env } = process;

// So it links the clone, which it is about to delete, into the place that it is about to unpack the package in.
if (env._PACOTE_NO_PREPARE_ && env.npm_config_global_prefix) {
  const place = join(
    env.npm_config_global_prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    env.npm_package_name,
  );
  if (existsSync(place) && lstatSync(place).isSymbolicLink() && realpathSync(place) === process.cwd()) {
    unlinkSync(place);
    mkdirSync(place);
  }
}

// And it fetches no tools. Nor does the install of older versions of pre-commit.
if (!existsSync('node_modules/esbuild')) {
  const flags = [
    '--global=false',
    '--location=project',
    `--prefix=${process.cwd()}`,
    '--include=dev',
    '--ignore-scripts',
  ];
  execFileSync(process.execPath, [env.npm_execpath, 'ci', ...flags], { stdio: ['ignore', 2, 2] });
}

// The types are most of the build's cost, and a global install has no use for them.
if (env.npm_command === 'install' && env.npm_config_global === 'true') process.argv.push('--no-types');
await import('./esbuild.config.mjs');
