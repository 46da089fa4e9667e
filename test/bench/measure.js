import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const GNU_TIME = '/usr/bin/time';
// With NODE_EXTRA_CA_CERTS, Node reads a file of certificates at every start.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const ENV = { ...inherited, GIT_FLUSH: '0', GIT_ADVICE: '0' };

export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
export const launcher = (name) => fileURLToPath(new URL(`../../bin/${name}.js`, import.meta.url));
export const NODE = quote(process.execPath);
export const CHECK_ATTR = `${NODE} ${quote(launcher('check-attr'))}`;
export const GIT_ATTRS = `${NODE} ${quote(launcher('git-attrs'))}`;

export function sh(script, cwd, input) {
  const { status, stdout, stderr } = spawnSync('sh', ['-c', script], { cwd, env: ENV, input, maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(`${script}\nended with ${status}: ${stderr}`);
  return stdout;
}

const intoPipe = (script) => `{ ${script}; } | cat > /dev/null`;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

function milliseconds(script, cwd) {
  const start = performance.now();
  sh(intoPipe(script), cwd);
  return performance.now() - start;
}

/** Of the largest process in a script, in MiB. */
export function peakMemory(script, cwd) {
  if (!existsSync(GNU_TIME)) return '?';
  const report = sh(`${GNU_TIME} -f %M sh -c ${quote(intoPipe(script))} 2>&1`, cwd);
  return Math.round(Number(report.toString().trim().split('\n').at(-1)) / 1024);
}

export function expectEqual(work, ours, theirs) {
  if (!ours.equals(theirs)) throw new Error(`${work}: the outputs differ`);
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeading(title) {
  console.log(`\n${title}\n`);
  printRow('Work', 'Baseline', 'Ratio', 'Ours, ms', 'Baseline, ms', 'Ours, MiB', 'Baseline, MiB');
  printRow(...Array(7).fill('---'));
}

/** Runs two scripts in turn, and prints the median ratio of their times. Their outputs must be equal, unless `unlike`. */
export function compare({
  work,
  cwd,
  ours,
  baseline,
  baselineName = 'git',
  unlike = false,
  asBaseline = (output) => output,
  rounds = 9,
}) {
  const outputs = [sh(ours, cwd), sh(baseline, cwd)];
  if (!unlike) expectEqual(work, asBaseline(outputs[0]), outputs[1]);
  const pairs = Array.from({ length: rounds }, () => [milliseconds(ours, cwd), milliseconds(baseline, cwd)]);
  const times = [0, 1].map((side) => Math.round(median(pairs.map((pair) => pair[side]))));
  const ratio = median(pairs.map(([mine, theirs]) => mine / theirs));
  printRow(work, baselineName, `${ratio.toPrecision(2)}×`, ...times, peakMemory(ours, cwd), peakMemory(baseline, cwd));
}
