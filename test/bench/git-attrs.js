import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { trackedPaths, withTemporaryIndex, writeList } from './check-attr.js';
import { randomNumbers } from './generate.js';
import { compare, GIT_ATTRS, quote, sh } from './measure.js';

const NAMES = ['text', 'eol', 'whitespace', 'revision'];

/** The answers of `batch`, as `git check-attr -z` would print them. */
function asGitPrints(output) {
  const info = (value) => (value === true ? 'set' : value === false ? 'unset' : (value ?? 'unspecified'));
  const results = output
    .toString()
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line).results);
  return Buffer.from(
    results.flatMap(({ path, attrs }) => NAMES.map((name) => `${path}\0${name}\0${info(attrs[name])}\0`)).join(''),
  );
}

export function batch(cwd, scratch) {
  const random = randomNumbers();
  const all = trackedPaths(cwd);
  const revisions = sh('git rev-list -200 HEAD', cwd).toString().trim().split('\n');
  const requests = revisions.map((source) => {
    const paths = Array.from({ length: 50 }, () => all[random(all.length)]);
    writeList(scratch, source, paths);
    return `${JSON.stringify({ source, paths, attrs: NAMES })}\n`;
  });
  writeFileSync(join(scratch, 'requests'), requests.join(''), 'latin1');
  const forOne = withTemporaryIndex(
    scratch,
    '$id',
    `git check-attr --cached --stdin -z ${NAMES.join(' ')} < ${quote(scratch)}/$id`,
  );
  compare({
    work: `\`batch\`, ${revisions.length} revisions of 50 paths`,
    cwd,
    ours: `${GIT_ATTRS} batch < ${quote(join(scratch, 'requests'))}`,
    asBaseline: asGitPrints,
    baseline: `for id in ${revisions.join(' ')}; do ${forOne}; done`,
    baselineName: 'temporary index for each',
    rounds: 3,
  });
}

export function ls(cwd, scratch) {
  const pathspec = "':(attr:eol=lf)'";
  const baseline = withTemporaryIndex(scratch, 'HEAD', `git ls-files ${pathspec}`);
  compare({
    work: `\`ls -r HEAD ${pathspec}\``,
    cwd,
    ours: `${GIT_ATTRS} ls -r HEAD ${pathspec}`,
    baseline,
    baselineName: 'temporary index',
  });
}

export function lint(cwd, scratch) {
  const baseline = `git check-attr -a --stdin -z < ${writeList(scratch, 'sorted', trackedPaths(cwd))}`;
  const ours = `{ ${GIT_ATTRS} lint || [ $? = 1 ]; }`;
  compare({
    work: '`lint`, with contents',
    cwd,
    ours,
    baseline,
    baselineName: '`git check-attr -a`',
    unlike: true,
    rounds: 3,
  });
}
