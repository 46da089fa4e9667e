import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pack, succeed } from '../support/install.js';

const GNU_TIME = '/usr/bin/time';
const PIPE_BYTES = 64 * 1024;
const FEWEST_ROUNDS = 3;
const MOST_ROUNDS = 41;

// With NODE_EXTRA_CA_CERTS, Node reads a file of certificates at every start.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const ENV = { ...inherited, GIT_FLUSH: '0', GIT_ADVICE: '0' };

export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

// What is measured, once `setUp` has run. The names in capitals are quoted for the shell.
export let packageFolder;
export let nodePath;
export let NODE;
export let CHECK_ATTR;
export let GIT_ATTRS;
let otherBuilds;
let rowMilliseconds;
export const launcher = (name) => join(packageFolder, 'bin', `${name}.js`);

/** Packs the build and installs it as a user would, to be run by `node` with a compile cache of its own. */
export function setUp(scratch, { node, against, seconds }) {
  const unbuilt = against.find((folder) => !existsSync(join(folder, 'dist/index.js')));
  if (unbuilt) throw new Error(`${unbuilt} holds no build of this package`);
  const prefix = join(scratch, 'installed');
  succeed(
    'npm',
    ['install', '--offline', '--no-audit', '--global', '--prefix', prefix, pack(scratch).tarball],
    scratch,
  );
  packageFolder = join(prefix, 'lib/node_modules/check-attr');
  ENV.TMPDIR = scratch;
  nodePath = node;
  NODE = quote(node);
  [CHECK_ATTR, GIT_ATTRS] = ['check-attr', 'git-attrs'].map((name) => `${NODE} ${quote(launcher(name))}`);
  otherBuilds = against;
  rowMilliseconds = 1000 * seconds;
}

function run(script, cwd, input) {
  const result = spawnSync('sh', ['-c', script], { cwd, env: ENV, input, maxBuffer: 1 << 30 });
  if (result.status !== 0) throw new Error(`${script}\nended with ${result.status}: ${result.stderr}`);
  return result;
}

export const sh = (script, cwd, input) => run(script, cwd, input).stdout;

const intoPipe = (script) => `{ ${script}; } | cat > /dev/null`;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

function milliseconds(script, cwd) {
  const start = performance.now();
  sh(script, cwd);
  return performance.now() - start;
}

/** The output of a script, and the peak memory of its largest process in MiB. */
function observe(script, cwd) {
  if (!existsSync(GNU_TIME)) return { output: sh(script, cwd), peak: '?' };
  const { stdout, stderr } = run(`${GNU_TIME} -f %M sh -c ${quote(script)}`, cwd);
  return { output: stdout, peak: Math.round(Number(stderr.toString().trim().split('\n').at(-1)) / 1024) };
}

export const peakMemory = (script, cwd) => observe(intoPipe(script), cwd).peak;

export function expectEqual(work, ours, theirs) {
  if (!ours.equals(theirs)) throw new Error(`${work}: the outputs differ`);
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeading(title) {
  const others = otherBuilds.flatMap((folder) => [`Ratio to ${basename(folder)}`, 'Its MiB']);
  const columns = ['Work', 'Baseline', 'Ratio', 'Ours, ms', 'Baseline, ms', 'Ours, MiB', 'Baseline, MiB', ...others];
  console.log(`\n${title}\n`);
  printRow(...columns, 'Rounds');
  printRow(...columns.map(() => '---'), '---');
}

/**
 * Runs the scripts `ours` and `baseline` in turn, and prints the median ratio of their times. `ours` is also run with
 * each build of `--against` in place of this one, unless the work `isNew`.
 *
 * - The two outputs must be equal after `asBaseline`, unless `unlike`.
 * - `baselineShare` is the part of the work that the baseline does, where all of it would take too long.
 * - `reset` is a script that runs untimed before each run, for work that changes the repository.
 */
export function compare({
  work,
  cwd,
  ours,
  baseline,
  baselineName = 'git',
  baselineShare = 1,
  unlike = false,
  asBaseline = (output) => output,
  isNew = false,
  reset,
}) {
  const scripts = [ours, baseline, ...(isNew ? [] : otherBuilds.map((other) => ours.replaceAll(packageFolder, other)))];
  const runEach = (measure) =>
    scripts.map((script) => {
      if (reset) sh(reset, cwd);
      return measure(script);
    });
  // The first run also fills the compile cache and the system's.
  const first = runEach((script) => observe(script, cwd));
  if (!unlike) expectEqual(work, asBaseline(first[0].output), first[1].output);
  // For much output `cat` is a quicker reader than we are. For little, starting it would blur the ratio.
  const isLong = first.some(({ output }) => output.length > PIPE_BYTES);
  const rounds = [];
  const end = performance.now() + rowMilliseconds;
  while (rounds.length < FEWEST_ROUNDS || (rounds.length < MOST_ROUNDS && performance.now() < end)) {
    const times = runEach((script) => milliseconds(isLong ? intoPipe(script) : script, cwd));
    rounds.push(times.with(1, times[1] / baselineShare));
  }
  const time = (side) => Math.round(median(rounds.map((times) => times[side])));
  const ratioTo = (side) => `${median(rounds.map((times) => times[0] / times[side])).toPrecision(3)}×`;
  const others = otherBuilds.flatMap((_, i) => (isNew ? ['', ''] : [ratioTo(2 + i), first[2 + i].peak]));
  printRow(work, baselineName, ratioTo(1), time(0), time(1), first[0].peak, first[1].peak, ...others, rounds.length);
}
