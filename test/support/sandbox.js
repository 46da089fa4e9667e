import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { commandInProcess, inProcessFunctions } from './in-process/index.js';
import { runProgram } from './spawner/index.js';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const launcher = (name, project = PROJECT) => join(project, 'bin', `${name}.js`);

const HELPERS = `
w() { local file=$1; shift; [[ $file != */* || -d \${file%/*} ]] || mkdir -p "\${file%/*}" && printf '%s\\n' "$@" > "$file"; }
ci() { git add -A && git commit -qm "$1"; }
fixture() { rm -rf .git && tar --no-same-owner -xzf "${PROJECT}/test/fixtures/$1.tar.gz"; }
`;
const DATE = '2024-01-01T00:00:00Z';

// Starting a process from a test is dear, so these two do without.
function initialise(gitDir) {
  for (const folder of ['objects/info', 'objects/pack', 'refs/heads', 'refs/tags'])
    fs.mkdirSync(join(gitDir, folder), { recursive: true });
  fs.writeFileSync(join(gitDir, 'HEAD'), 'ref: refs/heads/main\n');
  fs.writeFileSync(
    join(gitDir, 'config'),
    // Left on, maintenance is one more process after each commit.
    '[maintenance]\n\tauto = false\n' +
      '[core]\n\trepositoryformatversion = 0\n\tfilemode = true\n\tbare = false\n\tlogallrefupdates = true\n',
  );
}

function remove(folder) {
  try {
    fs.rmSync(folder, { recursive: true, force: true });
  } catch {
    // Node cannot reach a path that is longer than the system allows.
    spawnSync('rm', ['-rf', folder]);
  }
}

/**
 * A scratch folder with an empty repository in `repo`, a home of its own, and our commands on the PATH.
 * Input and output are strings with one character for each byte.
 *
 * `checkAttr`, `gitAttrs`, `bash` and `sh` run our commands in this process where that makes no difference. The option
 * `realProcess`, or `REAL_PROCESSES=1` for a whole run, starts Node for each.
 */
export class Sandbox {
  #ownPath;
  #project;
  #allowsThread;

  constructor(whenDone = onTestFinished) {
    this.root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'check-attr-')));
    whenDone(() => remove(this.root));
    this.repo = join(this.root, 'repo');
    const bin = join(this.root, '.bin');
    for (const folder of [this.repo, bin, join(this.root, 'home')]) fs.mkdirSync(folder);
    this.useCommandsOf(PROJECT, { allowsThread: true });
    this.#ownPath = `${bin}:${process.env.PATH}`;
    this.env = {
      PATH: this.#ownPath,
      HOME: join(this.root, 'home'),
      ROOT: this.root,
      LC_ALL: 'C',
      TZ: 'UTC',
      GIT_CEILING_DIRECTORIES: dirname(this.root),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_ATTR_NOSYSTEM: '1',
      GIT_ADVICE: '0',
      // No sample hooks, which are most of the files of a small clone.
      GIT_TEMPLATE_DIR: '',
      GIT_TEST_FSYNC: '0',
    };
    for (const role of ['AUTHOR', 'COMMITTER']) {
      Object.assign(this.env, {
        [`GIT_${role}_NAME`]: 'A',
        [`GIT_${role}_EMAIL`]: 'a@example.com',
        [`GIT_${role}_DATE`]: DATE,
      });
    }
    initialise(join(this.repo, '.git'));
  }

  /** Takes our commands from a copy of the project. On the thread, only its bundles count, and not its launcher. */
  useCommandsOf(project, { allowsThread = false } = {}) {
    this.#allowsThread = allowsThread;
    this.#project = project;
    for (const name of ['check-attr', 'git-attrs']) {
      const script = `#!${process.execPath}\nrequire(${JSON.stringify(this.launcher(name))});\n`;
      fs.writeFileSync(join(this.root, '.bin', name), script, { mode: 0o755 });
    }
  }

  /** Installs a hook that runs one of our commands, in this process if it can. */
  writeHook(name, command) {
    const functions = this.#needsProcess() ? '' : inProcessFunctions(this.#project, command);
    fs.writeFileSync(this.path(name), `#!/usr/bin/env bash\n${functions}${command}\n`, { mode: 0o755 });
  }

  launcher(name) {
    return launcher(name, this.#project);
  }

  path(name) {
    return join(this.repo, name);
  }

  /** Writes files, given as an object from names to contents. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const path = Buffer.from(this.path(name), 'latin1');
      if (fs.lstatSync(path, { throwIfNoEntry: false })) fs.unlinkSync(path);
      else fs.mkdirSync(Buffer.from(dirname(this.path(name)), 'latin1'), { recursive: true });
      fs.writeFileSync(path, content, 'latin1');
    }
    return this;
  }

  commit(files = {}, message = 'one') {
    this.write(files).sh(`git add -A 2>/dev/null && git commit -q --allow-empty -m '${message}' 2>/dev/null`);
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'latin1');
  }

  #surroundings({ input = '', env, cwd = '.' } = {}) {
    return { input, cwd: this.path(cwd), env: { ...this.env, ...env } };
  }

  #needsProcess(options) {
    return options?.realProcess || !this.#allowsThread;
  }

  run(program, args, options) {
    return runProgram(program, args, this.#surroundings(options));
  }

  bash(script, options) {
    // On another PATH, the names of our commands may mean an installed copy, or nothing.
    const isReal = this.#needsProcess(options) || this.#surroundings(options).env.PATH !== this.#ownPath;
    const functions = HELPERS + (isReal ? '' : inProcessFunctions(this.#project, script));
    return this.run('bash', ['--norc', '-o', 'pipefail', '-c', functions + script], options);
  }

  /** Runs a script that must succeed, and returns its output without the last line end. */
  sh(script, options) {
    const { status, stdout, stderr } = this.bash(script, options);
    if (status !== 0) throw new Error(`${script}\nended with ${status}: ${stderr}`);
    return stdout.replace(/\n$/, '');
  }

  #command(name, args, options) {
    return (
      (this.#needsProcess(options)
        ? undefined
        : commandInProcess(this.#project, name, args, this.#surroundings(options))) ??
      this.run(process.execPath, [this.launcher(name), ...args], options)
    );
  }

  checkAttr(args, options) {
    return this.#command('check-attr', args, options);
  }

  gitAttrs(args, options) {
    return this.#command('git-attrs', args, options);
  }

  start(name, args, options) {
    const child = spawn(process.execPath, [this.launcher(name), ...args], {
      cwd: this.repo,
      env: this.env,
      ...options,
    });
    onTestFinished(() => child.kill() && undefined);
    return child;
  }

  /** Runs a script with git's command and with ours in the place of `CHECK`, and expects the same bytes and status. */
  expectSameAsGit(script, options) {
    const outcome = (command) => {
      const result = this.bash(
        script.replace(/(?:GLOBAL\((.*?)\) )?CHECK/g, (_, global = '') => command(global)),
        options,
      );
      return { ...result, stderr: result.stderr.replace(/^usage: [\s\S]*/m, 'usage') };
    };
    const gits = outcome((global) => `git ${global} check-attr`);
    expect(
      outcome((global) => `check-attr ${global}`),
      script,
    ).toEqual(gits);
    return gits;
  }
}

/** Expects a refusal that names its cause, with nothing answered and no stack trace. */
export function expectRefusal({ status, stdout, stderr }, cause) {
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/^fatal: /m);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 128, stdout: '' });
}

/** A running `git-attrs batch`, as a function from a request to its answer. */
export function startBatch(box, ...args) {
  const child = box.start('git-attrs', ['batch', ...args]);
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await answers.next()).value);
  };
  return Object.assign(ask, { pid: child.pid });
}

const NOTE_PEAK =
  'data:text/javascript,import fs from "fs"; process.on("exit", () => fs.writeFileSync(process.env.ROOT + "/peak", fs.readFileSync("/proc/self/status")))';

/** Runs one of our commands, and adds its peak memory in MiB to the result. */
export function runMeasured(box, name, args, options) {
  const result = box.run(process.execPath, ['--import', NOTE_PEAK, box.launcher(name), ...args], options);
  return { ...result, peak: Number(/VmHWM:\s*(\d+)/.exec(box.read('../peak'))[1]) / 1024 };
}

/** Whether a test that needs `program` should run. Under `.ci/run`, which installs them all, none is skipped. */
export const canRun = (program) =>
  Boolean(process.env.REQUIRE_TOOLS) ||
  process.env.PATH.split(':').some((folder) => fs.existsSync(join(folder, program)));
