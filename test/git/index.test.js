import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { indexTop } from '../../src/sources/index-source.js';
import { walk } from '../../src/sources/walk.js';
import { openInProcess } from '../support/open.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';

const FILES = 'for i in $(seq 300); do w d$((i % 7))/e$((i % 3))/f$i $i; done; w .gitattributes "* x"; ci one';
const EDITS = 'rm -r d1 d2/e0; for f in d3/*/* d6/e1/*; do echo more >> $f; done; w d0/new x; w a x; git add -A';
const SPLIT = 'git config splitIndex.maxPercentChange 100; git update-index --split-index';

function* directoriesOf(directory) {
  yield directory;
  for (const child of directory.list().directories.values()) yield* directoriesOf(child);
}

const byPath = (a, b) => (a.path < b.path ? -1 : a.path > b.path ? 1 : a.stage - b.stage);
const entriesBelow = (top) =>
  [...directoriesOf(top)]
    .flatMap((directory) => {
      const { path, isSparse, tree } = directory;
      return isSparse ? [{ path, mode: 0o40000, id: tree, stage: 0 }] : directory.list().entries;
    })
    .sort(byPath);

test.each([
  ['version 2', ''],
  ['version 3', 'w new x; git add -N new'],
  ['version 4', 'w new x; git add -N new; git update-index --index-version 4'],
  ['split', `${SPLIT}; ${EDITS}`],
  ['split, version 4', `git update-index --index-version 4; ${SPLIT}; ${EDITS}`],
  ['sparse', 'git sparse-checkout set --cone --sparse-index d1/e1'],
  ['in conflict', 'git checkout -qb b; w c 1; ci b; git checkout -q main; w c 2; ci c; ! git merge -q b'],
])('an index that is %s lists what git lists', async (_, script) => {
  const box = new Sandbox();
  box.sh(`${FILES}; ${script}`);
  const entries = [];
  await walk([indexTop(openInProcess(box))], new Pacer(), {
    paths: 'first',
    enter: (path) => path,
    leaf: (name, [{ mode, id, stage = 0 }], path) => entries.push(`${mode.toString(8)} ${id} ${stage}\t${path}${name}`),
  });
  expect(entries.join('\n')).toBe(box.sh('git ls-files -s'));
  const { index } = openInProcess(box);
  const all = index.endingIn('');
  expect(entriesBelow(index.asTree())).toEqual(all);
  const noting = openInProcess(box).index;
  expect(entriesBelow(noting.asTree('.gitattributes'))).toEqual(all);
  expect(noting.endingIn('.gitattributes')).toEqual(index.endingIn('.gitattributes'));
  for (const suffix of ['.gitattributes', 'f17', '1', 'c', 'new'])
    expect(index.endingIn(suffix)).toEqual(all.filter(({ path }) => path.endsWith(suffix) || path.endsWith('/')));
});

test('the index knows the trees of the directories in which nothing was staged', () => {
  const box = new Sandbox();
  box.sh(`w d1.x/f x; w d10 x; ${FILES}; w d1/e2/new x; git add d1/e2/new`);
  const directories = [...directoriesOf(openInProcess(box).index.asTree())];
  expect(directories.filter(({ tree }) => !tree).map(({ path }) => path)).toEqual(['', 'd1/', 'd1/e2/']);
  const known = directories.filter(({ tree }) => tree);
  expect(known.map(({ tree }) => tree).join('\n')).toBe(
    box.sh(`git rev-parse ${known.map(({ path }) => `HEAD:${path}`).join(' ')}`),
  );
});

test('a missing index is an empty tree, and an altered one is none', () => {
  const box = new Sandbox();
  expect(entriesBelow(openInProcess(box).index.asTree())).toEqual([]);
  box.commit({ name: '' }).write({ '.git/index': box.read('.git/index').replace('name', 'nAme') });
  expect(() => openInProcess(box).index.asTree()).toThrow(/checksum/);
});

test.each([2, 4])('an index of version %i that is many windows long is read whole', (version) => {
  const box = new Sandbox().commit({ f: '* x\n' });
  const id = box.sh('git rev-parse :f');
  const paths = Array.from(
    { length: 20_000 },
    (_, i) => `${i}/${'d/'.repeat(i % 1000 ? i % 9 : 3000)}.gitattributes`,
  ).sort();
  box.sh(`git rm -q f; git update-index --index-info; git update-index --index-version ${version}`, {
    input: paths.map((path) => `100644 ${id}\t${path}\n`).join(''),
  });
  const { index } = openInProcess(box);
  expect(index.endingIn('').map(({ path }) => path)).toEqual(paths);
  for (const path of paths.slice(0, 20)) expect(index.at(path)).toEqual([{ path, id, mode: 0o100644, stage: 0 }]);
  expect(index.at('.gitattributes')).toEqual([]);
  expect([...index.asTree().list().directories.keys()]).toEqual(paths.map((path) => path.split('/')[0]));
});

function withExtension(signature) {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  const body = `${box.read('.git/index').slice(0, -20)}${signature}\0\0\0\x02hi`;
  return box
    .write({ '.git/index': body + createHash('sha1').update(body, 'latin1').digest('latin1') })
    .checkAttr(['--cached', 'x', 'f']);
}

test('an unknown extension is passed over if it is optional, and refused if not', () => {
  expect(withExtension('NEWS').stdout).toBe('f: x: set\n');
  expectRefusal(withExtension('news'), /index uses news extension/);
});

test('an altered index, and a split one without its other half, are refused', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  const index = box.read('.git/index');
  expectRefusal(
    box.write({ '.git/index': index.replace('.gitattr', '.gitATTR') }).checkAttr(['--cached', 'x', 'f']),
    /checksum/,
  );
  box.write({ '.git/index': index }).sh('git update-index --split-index && rm .git/sharedindex.*');
  expectRefusal(box.checkAttr(['--cached', 'x', 'f']), /sharedindex.* is missing/);
});

test('the mode of a file in a sparse directory comes from its tree', () => {
  const box = new Sandbox();
  box.sh('w in/f x; w out/d/run x; chmod +x out/d/run; ci one; git sparse-checkout set --cone --sparse-index in');
  expect(box.sh('check-attr --cached builtin_objectmode out/d/run out/d | cut -d" " -f3')).toBe('100755\nunspecified');
});
