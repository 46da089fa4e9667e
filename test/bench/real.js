// Suites for a repository with real contents and history.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { trackedPaths } from './check-attr.js';
import { randomNumbers } from './generate.js';
import { compare, GIT_ATTRS, quote, sh } from './measure.js';

const PATHSPECS = 2000;

function writeLines(scratch, name, lines) {
  const file = join(scratch, name);
  writeFileSync(file, lines.map((line) => `${line}\n`).join(''), 'latin1');
  return quote(file);
}

export function blobs(cwd, scratch) {
  const ids = sh('git ls-tree -r HEAD', cwd)
    .toString()
    .match(/(?<=^100\d+ blob )\w+/gm);
  compare({
    work: '`lint -r HEAD`',
    cwd,
    ours: `{ ${GIT_ATTRS} lint -r HEAD || [ $? = 1 ]; }`,
    baseline: `git cat-file --batch < ${writeLines(scratch, 'blobs', [...new Set(ids)])} > /dev/null`,
    baselineName: '`git cat-file --batch`',
    unlike: true,
  });
}

export function pathspecs(cwd, scratch) {
  const random = randomNumbers();
  const paths = trackedPaths(cwd).filter((path) => /^[\w./-]+\/\w+\.\w+$/.test(path));
  for (const [example, globOf] of [
    ['*/Name.*', (_, stem) => `*/${stem}.*`],
    ['*Name*.ext', (_, stem, extension) => `*${stem}*.${extension}`],
    ['dir/Na*', (directory, stem) => `${directory}${stem.slice(0, 4)}*`],
  ]) {
    const globs = Array.from({ length: PATHSPECS }, () =>
      globOf(...paths[random(paths.length)].match(/^(.*\/)(\w+)\.(\w+)$/).slice(1)),
    );
    const operands = `-- $(cat ${writeLines(scratch, 'pathspecs', globs)})`;
    compare({
      work: `\`ls\`, ${PATHSPECS.toLocaleString('en')} pathspecs like \`${example}\``,
      cwd,
      ours: `set -f; ${GIT_ATTRS} ls ${operands}`,
      baseline: `set -f; git ls-files ${operands}`,
      baselineName: '`git ls-files`',
    });
  }
}

export function log(cwd) {
  const names = trackedPaths(cwd)
    .filter((path) => /^[\w./-]+$/.test(path))
    .map((path) => path.split('/'))
    .reduce((deepest, each) => (each.length > deepest.length ? each : deepest));
  const files = names.map((_, depth) => quote([...names.slice(0, depth), '.gitattributes'].join('/')));
  compare({
    work: `\`log\` of a path ${names.length - 1} directories deep`,
    cwd,
    ours: `${GIT_ATTRS} log -- ${quote(names.join('/'))}`,
    baseline: `git log --first-parent -- ${files.join(' ')}`,
    baselineName: '`git log --first-parent` of its attribute files',
    isNew: true,
    unlike: true,
  });
}
