import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { trackedPaths, withTemporaryIndex, writeList } from './check-attr.js';
import { randomNumbers } from './generate.js';
import { compare, expectEqual, GIT_ATTRS, NODE, quote, sh } from './measure.js';

const NAMES = ['text', 'eol', 'whitespace', 'revision'];
const REQUESTS = 10_000;
const ONE_BY_ONE = quote(fileURLToPath(new URL('one-by-one.js', import.meta.url)));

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
  });
}

/** Many requests for one path each. Git, which would take minutes, is started for a sample of them. */
export function requests(cwd, scratch) {
  const random = randomNumbers();
  const all = trackedPaths(cwd);
  const paths = Array.from({ length: REQUESTS }, () => all[random(all.length)]);
  const file = join(scratch, 'requests');
  writeFileSync(file, paths.map((path) => `${JSON.stringify({ paths: [path], attrs: NAMES })}\n`).join(''), 'latin1');
  const git = `git check-attr -z ${NAMES.join(' ')}`;
  const expected = sh(`${git} --stdin < ${writeList(scratch, 'asked', paths)}`, cwd);
  // Git's time for each goes with the size of the index.
  const sample = paths.slice(0, all.length > 100_000 ? 20 : 200);
  for (const [manner, ours] of [
    ['all at once', `${GIT_ATTRS} batch < ${quote(file)}`],
    ['each awaited', `${NODE} ${ONE_BY_ONE} ${GIT_ATTRS} batch < ${quote(file)}`],
  ]) {
    const work = `\`batch\`, ${REQUESTS.toLocaleString('en')} requests of one path, ${manner}`;
    expectEqual(work, asGitPrints(sh(ours, cwd)), expected);
    compare({
      work,
      cwd,
      ours,
      baseline: `xargs -0 -n 1 ${git} -- < ${writeList(scratch, 'sample', sample)}`,
      baselineName: `git for each, scaled from ${sample.length}`,
      baselineShare: sample.length / REQUESTS,
      unlike: true,
    });
  }
}

/** One added file, staged and then committed. What that writes is kept out of the repository. */
export function since(cwd, scratch) {
  const [objects, index] = sh('git rev-parse --path-format=absolute --git-path objects --git-path index', cwd)
    .toString()
    .split('\n');
  const apart = quote(mkdtempSync(join(scratch, 'since-')));
  const inCopy = `export GIT_INDEX_FILE=${apart}/index GIT_OBJECT_DIRECTORY=${apart} GIT_ALTERNATE_OBJECT_DIRECTORIES=${quote(objects)};`;
  const paths = trackedPaths(cwd);
  const added = quote(`${paths[paths.length >> 1]}.added.txt`);
  const measure = (work, source) =>
    compare({
      work: `\`lint --since\`, one ${work} file`,
      cwd,
      ours: `${inCopy} ${GIT_ATTRS} lint ${source} --since HEAD`,
      baseline: `${NODE} -e 0`,
      baselineName: '`node -e 0`',
      unlike: true,
    });
  const blob = '$(echo added | git hash-object -w --stdin)';
  sh(`${inCopy} cp ${quote(index)} ${apart} && git update-index --add --cacheinfo 100644 ${blob} ${added}`, cwd);
  measure('staged', '--cached');
  const commit = 'git -c user.name=A -c user.email=a@example.com commit-tree -p HEAD -m add $(git write-tree)';
  measure('committed', `--source ${sh(`${inCopy} ${commit}`, cwd).toString().trim()}`);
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
  });
}
