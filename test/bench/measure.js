import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pack, succeed } from '../support/install.js';

const GNU_TIME = '/usr/bin/time';
const PIPE_BYTES = 64 * 1024;
/** A row is repeated for about this long, within the bounds on its rounds. */
const ROW_MILLISECONDS = 10_000;
const FEWEST_ROUNDS = 3;
const MOST_ROUNDS = 41;

// With NODE_EXTRA_CA_CERTS, Node reads a file of certificates at every start.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const ENV = { ...inherited, GIT_FLUSH: '0', GIT_ADVICE: '0' };

export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

// What is measured, once `install` has run. The names in capitals are quoted for the shell.
let prefix;
export let nodePath;
export let NODE;
export let CHECK_ATTR;
export let GIT_ATTRS;
export const launcher = (name) => join(prefix, 'bin', name);

/** Packs the build and installs it as a user would, to be run by `node` with a compile cache of its own. */
export function install(scratch, node) {
  prefix = join(scratch, 'installed');
  succeed(
    'npm',
    ['install', '--offline', '--no-audit', '--global', '--prefix', prefix, pack(scratch).tarball],
    scratch,
  );
  ENV.TMPDIR = scratch;
  nodePath = node;
  NODE = quote(node);
  [CHECK_ATTR, GIT_ATTRS] = ['check-attr', 'git-attrs'].map((name) => `${NODE} ${quote(launcher(name))}`);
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
  console.log(`\n${title}\n`);
  printRow('Work', 'Baseline', 'Ratio', 'Ours, ms', 'Baseline, ms', 'Ours, MiB', 'Baseline, MiB', 'Rounds');
  printRow(...Array(8).fill('---'));
}

/**
 * Runs two scripts in turn, and prints the median ratio of their times. Their outputs must be equal, unless `unlike`.
 * `baselineShare` is the part of the work that the baseline does, where all of it would take too long.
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
}) {
  // The first run also fills the compile cache and the system's.
  const first = [ours, baseline].map((script) => observe(script, cwd));
  if (!unlike) expectEqual(work, asBaseline(first[0].output), first[1].output);
  // For much output `cat` is a quicker reader than we are. For little, starting it would blur the ratio.
  const isLong = first.some(({ output }) => output.length > PIPE_BYTES);
  const time = (script) => milliseconds(isLong ? intoPipe(script) : script, cwd);
  const pairs = [];
  const end = performance.now() + ROW_MILLISECONDS;
  while (pairs.length < FEWEST_ROUNDS || (pairs.length < MOST_ROUNDS && performance.now() < end))
    pairs.push([time(ours), time(baseline) / baselineShare]);
  const times = [0, 1].map((side) => Math.round(median(pairs.map((pair) => pair[side]))));
  const ratio = median(pairs.map(([mine, theirs]) => mine / theirs));
  printRow(work, baselineName, `${ratio.toPrecision(3)}×`, ...times, ...first.map(({ peak }) => peak), pairs.length);
}
