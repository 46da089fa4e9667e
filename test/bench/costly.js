import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CostlyRepository, NAMED, QUESTIONS, randomFrom } from '../support/costly.js';
import { CHECK_ATTR, compare, GIT_ATTRS, NODE, packageFolder, printHeading, printRow, quote, sh } from './measure.js';

const PROBE = fileURLToPath(new URL('stall-probe.js', import.meta.url));
const LARGE_FILES = ['900,000 plain rules', '900,000 extensions', '900,000 negative patterns', '5 million words'];

const folderOf = (scratch, name) => join(scratch, name.replace(/\W+/g, '-'));

function build(scratch, name) {
  const directory = folderOf(scratch, name);
  const paths = NAMED[name](new CostlyRepository(directory), randomFrom(1));
  sh('git repack -adq', directory);
  return { directory, paths };
}

/** Every question of the library about each costly input, in a process of its own: time, memory and longest stall. */
export function costly(scratch) {
  console.log('\nCostly repositories\n');
  printRow('Input', 'Question', 'Outcome', 'ms', 'Longest stall, ms', 'MiB');
  printRow(...Array(6).fill('---'));
  for (const name of Object.keys(NAMED)) {
    const { directory, paths } = build(scratch, name);
    for (const question of Object.keys(QUESTIONS)) {
      const words = [PROBE, packageFolder, directory, question, JSON.stringify(paths)].map(quote);
      const { outcome, milliseconds, stall, peak } = JSON.parse(sh(`${NODE} ${words.join(' ')}`));
      printRow(name, question, outcome, ...[milliseconds, stall, peak].map(Math.round));
    }
  }
}

/** One path under one large attribute file, against git. */
export function large(scratch) {
  printHeading('Large attribute files');
  for (const work of LARGE_FILES) {
    const { directory: cwd, paths } = build(join(scratch, 'large'), work);
    sh('git read-tree HEAD', cwd);
    const question = `--cached -a ${quote(paths[0])} 2>&1`;
    compare({ work, cwd, ours: `${CHECK_ATTR} ${question}`, baseline: `git check-attr ${question}` });
  }
  const refused = (times) => `yes '{"op":"lint","source":"HEAD"}' | head -n ${times} | ${GIT_ATTRS} batch`;
  compare({
    work: 'a refused request, five times',
    cwd: folderOf(join(scratch, 'large'), LARGE_FILES[0]),
    ours: refused(5),
    baseline: refused(1),
    baselineName: 'once',
    unlike: true,
  });
}
