import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { levelOf } from '../../src/lint/judge/levels.js';
import { Linter } from '../../src/lint/linter.js';
import { openSource } from '../../src/sources/choose.js';
import { findingsIn, withRules } from '../support/lint.js';
import { openInProcess } from '../support/open.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

async function lintSince(box, choice, since, readsAll) {
  const repository = openInProcess(box);
  const query = { repository, source: openSource(repository, choice), pacer: new Pacer() };
  const request = {
    paths: [],
    prefix: '',
    since,
    readsContent: true,
    requirements: ['*.req x'],
    config: {},
    allowsInlineIgnores: true,
    readsAll,
  };
  const { diagnostics, checked } = await (await Linter.open(query, request)).run();
  const list = diagnostics.map(
    (each) =>
      `${each.rule.id} ${levelOf(each)} ${each.place?.file.path}:${each.place?.line?.number} ${each.paths.toSorted()}`,
  );
  return { list: list.sort(), paths: checked.paths };
}

const DIRECTORIES = [
  '',
  'a/',
  'a/secrets/',
  'a/b/',
  'secrets/',
  'secrets/old/',
  'docs/',
  'c/docs/',
  'c/x.bundle/',
  'c/d/e/',
];
const NAMES = ['f.txt', 'F.TXT', 'g.png', 'tool.sh', 'job.yml', 'job.yaml', 'f.psd', 'f.req', 'f.php', '.gitattribute'];
const CONTENTS = ['x\n', 'x\r\n', '\0\r\n', '#!/bin/sh\n', '* -diff\n'];
const LINES = [
  ...[
    '* text=auto',
    '*.txt text',
    '*.png text',
    '*.png binary',
    '*.psd filter=lfs',
    '* eol=crlf',
    '*.txt eol=LF',
    '*.txt -text',
    '*.sh eof=lf',
  ],
  ...[
    'secrets/** -diff',
    'secrets/* filter=crypt',
    'a/b/*.txt -diff',
    '/job.yml -diff',
    'a/tool.sh -diff',
    'docs/ -diff',
    'docs -diff',
    '*.bundle -diff',
  ],
  ...[
    '*.{png,psd} -diff',
    '.php -diff',
    '/f.txt',
    '*.txt x # why',
    '/docs export-ignore',
    'f.txt -export-ignore',
    '../docs/* -diff',
    '*.yml merge=union',
  ],
];
const path = fc.tuple(fc.constantFrom(...DIRECTORIES), fc.constantFrom(...NAMES)).map((parts) => parts.join(''));
const file = fc.tuple(path, fc.constantFrom(...CONTENTS));
const rules = (...directories) =>
  fc
    .tuple(fc.constantFrom(...directories), fc.array(fc.constantFrom(...LINES), { minLength: 1, maxLength: 5 }))
    .map(([directory, lines]) => [`${directory}.gitattributes`, `${lines.join('\n')}\n`]);
const change = fc.oneof(
  { weight: 5, arbitrary: file },
  { weight: 4, arbitrary: fc.nat() },
  rules('', 'a/', 'c/', 'c/d/'),
);

/** Commits the files as they are, which `git add` would not. */
function commit(box, files) {
  const blobs = [...files].map(([name, content]) => `M 644 inline ${name}\ndata ${content.length}\n${content}\n`);
  const input = `commit refs/heads/main\ncommitter A <a@example.com> 0 +0000\ndata 0\ndeleteall\n${blobs.join('')}`;
  return box.sh('git fast-import --quiet --force; git rev-parse main:', { input });
}

test('skipping what is unchanged finds the same as reading both trees', async () => {
  const box = new Sandbox();
  let [withFindings, withSkipping] = [0, 0];
  await fc.assert(
    fc.asyncProperty(
      fc.array(file, { minLength: 6, maxLength: 14 }),
      rules(''),
      rules('a/', 'c/'),
      fc.array(change, { minLength: 1, maxLength: 2 }),
      async (some, top, nested, changes) => {
        const files = new Map([...some, top, nested]);
        const before = commit(box, files);
        for (const each of changes) {
          if (Array.isArray(each)) files.set(...each);
          else files.delete([...files.keys()][each % files.size]);
        }
        const tree = commit(box, files);
        box.sh('git read-tree main');
        const plain = await lintSince(box, { kind: 'tree', tree }, before, true);
        for (const choice of [{ kind: 'tree', tree }, { kind: 'index' }]) {
          const quick = await lintSince(box, choice, before, false);
          expect(quick.list).toEqual(plain.list);
          withSkipping += quick.paths < plain.paths;
        }
        withFindings += plain.list.length > 0;
      },
    ),
    seeded(sized(10, 50)),
  );
  expect(Math.min(withFindings, withSkipping)).toBeGreaterThan(sized(2, 10));
});

test('one added file costs its directories, for a commit, the index and the work tree', async () => {
  const box = withRules(
    '*.psd filter=lfs\n*.{bat,cmd} eol=crlf\n/docs export-ignore',
    Array.from({ length: 200 }, (_, i) => `d${i % 20}/f${i}.bat`),
  );
  const since = box.sh('git rev-parse HEAD:');
  const tree = box.sh('w d1/new.psd raw; git add d1/new.psd; git write-tree');
  for (const choice of [{ kind: 'tree', tree }, { kind: 'index' }, { kind: 'work-tree' }])
    expect(await lintSince(box, choice, since, false)).toEqual({
      paths: 12,
      list: ['lfs-not-pointer error .gitattributes:1 d1/new.psd'],
    });
});

test('an attribute file that is edited or new in the work tree counts, staged or not', async () => {
  const box = withRules('', { 'a/b/f.c': '', 'a/b/.gitattributes': '', 'c/d/f.c': '' });
  box.write({ 'a/b/.gitattributes': '*.c eol=LF\n', 'c/d/.gitattributes': './f.c -diff\n' });
  expect((await findingsIn(box, { since: 'HEAD' })).map(({ file }) => file)).toEqual([
    'a/b/.gitattributes',
    'c/d/.gitattributes',
  ]);
});

test('an old line is new when a change makes it harmful', async () => {
  const box = withRules('*.{bat,cmd} eol=crlf\nsecrets/** filter=crypt', ['secrets/f']);
  box.sh('mkdir conf; git mv secrets conf; w run.bat x; ci moved');
  expect(
    (await findingsIn(box, { since: 'HEAD~' })).filter(({ severity }) => severity !== 'info').map(({ rule }) => rule),
  ).toEqual(['shell-glob', 'misplaced-pattern']);
});

const levelsIn = async (box, options) =>
  (await findingsIn(box, options)).map(({ rule, severity }) => `${severity} ${rule}`);

test.each([
  [
    'the attribute file beside a misnamed one is deleted',
    ['*.c text', { '.gitattribute': '* text=auto\n', 'a.c': 'x\n' }],
    'git rm -q .gitattributes',
    'error unread-file',
  ],
  [
    'a misnamed file gets its first path',
    ['', { 'a/.gitattribute': '*.png binary\n', 'b/f': '' }],
    'w a/b/c.png x',
    'error unread-file',
  ],
  [
    'deletions leave one file that a stale path can mean',
    ['/old/run.sh eol=lf', ['a/run.sh', 'b/run.sh', 'c/run.sh']],
    'git rm -rq b c',
    'warning stale-path',
  ],
  [
    'deletions leave one directory that a pattern can mean',
    ['old/keys/** -diff', ['a/keys/f', 'b/keys/g', 'c/keys/h']],
    'git rm -rq b c',
    'warning misplaced-pattern',
  ],
  [
    'a line that missed only ignored paths misses another',
    ['*.{bat,cmd} eol=crlf', { 'vendor/x.bat': '', '.gitattrs.json': '{"ignore":["vendor"]}' }],
    'w src/y.bat x',
    'error shell-glob',
  ],
])('it is new when %s', async (_, start, change, finding) => {
  const box = withRules(...start);
  expect(await levelsIn(box)).not.toContain(finding);
  box.sh(`${change}; ci change`);
  expect(await levelsIn(box)).toEqual([finding]);
  expect(await levelsIn(box, { since: 'HEAD~' })).toEqual([finding]);
});

test('a stricter configuration makes no old mistake new', async () => {
  const box = withRules('*.{bat,cmd} eol=crlf', { 'v/x.bat': '', 'a.psd': '', '.gitattrs.json': '{"ignore":["v"]}' });
  box.sh(`w .gitattrs.json '{"require":["*.psd lockable"]}'; w v/x.bat changed; w a.psd changed; ci stricter`);
  expect(await levelsIn(box)).toEqual(['error shell-glob', 'error requirement']);
  expect(await levelsIn(box, { since: 'HEAD~' })).toEqual([]);
});

test('an index without tree ids is read whole, until `git write-tree` notes them', async () => {
  const box = withRules('', ['a/f', 'b/f', 'c/f']);
  const since = box.sh('rm .git/index; git ls-tree -r HEAD | git update-index --index-info; git rev-parse HEAD:');
  expect((await lintSince(box, { kind: 'index' }, since, false)).paths).toBe(4);
  box.sh('git write-tree');
  expect((await lintSince(box, { kind: 'index' }, since, false)).paths).toBe(1);
});

test('a rule that matches only in a skipped directory is not taken for a misspelt name', async () => {
  const box = withRules('f.txt -export-ignore\nf.txt -export-ignore', ['c/f.txt']);
  const since = box.sh('git rev-parse HEAD:');
  const tree = box.sh('w F.TXT x; git add F.TXT; git write-tree');
  expect((await lintSince(box, { kind: 'tree', tree }, since, false)).list).toEqual([
    'case-mismatch warning .gitattributes:2 F.TXT',
  ]);
});

test('a slip of case stays old when its rule gains a match', async () => {
  const box = withRules('f.txt -export-ignore', ['F.TXT', 'docs/f.txt']);
  const since = box.sh('git rev-parse HEAD:');
  const tree = box.sh('w a/f.txt x; git add a; git write-tree');
  expect((await lintSince(box, { kind: 'tree', tree }, since, false)).list).toEqual([]);
});
