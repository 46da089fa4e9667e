import { expect, test } from 'vitest';
import { complaintsIn, findingsIn, POINTER, withRules } from '../support/lint.js';

const EMPTY_INDEX = `DIRC\0\0\0\x02${'\0'.repeat(24)}`;
const BINARY = '\x89PNG\r\n\0';

const PDF = '%PDF-1.4\nx\n';
const SCRIPT = '#!/bin/sh\nx\n';
const CIPHERTEXT = '\0GITCRYPT\0abcdefghijklmnop';

/** Every finding, as `level rule:line`. */
const levelsIn = async (box, options) =>
  (await findingsIn(box, options))
    .filter(({ rule }) => rule !== 'undefined-driver')
    .map(({ severity, rule, line }) => `${severity} ${rule}:${line}`)
    .join(', ');

// The last column is what is left when the files are not there: a template fails no build.
test.each([
  ['*.a text # why', ['a b.a'], 'error invalid-line:1', 'error invalid-line:1'],
  ['*.a builtin_x', [], 'error invalid-line:1'],
  [`*.a x=${'1'.repeat(2048)}`, [], 'error invalid-line:1'],
  ['*.a\xc2\xa0text', ['f.a'], 'error invalid-line:1', 'info invalid-line:1'],
  ['*.a text\xc2\xa0eol=lf', [], 'error invalid-line:1'],
  ['*.a text, eol=lf', [], 'error invalid-line:1'],
  ['a.txt b.txt text', ['a.txt', 'b.txt'], 'error invalid-line:1', ''],
  ['<<<<<<< HEAD\n=======\n>>>>>>> topic/x', [], 'error invalid-line:1, error invalid-line:2, error invalid-line:3'],
  ['$ run --this\nor C# that', [], 'error invalid-line:1'],
  ['\xef\xbb\xbf# note', [], 'info file-encoding:1'],
  ['\xef\xbb\xbf# note (noisy)', [], 'warning file-encoding:1'],
  ['\xef\xbb\xbf*.a text', ['f.a'], 'error file-encoding:1', 'info file-encoding:1'],
  ['*.a text\r*.b text', ['f.b'], 'error file-encoding:1', 'info file-encoding:1'],
  [
    '',
    { '.GitAttributes': '* text\n', 'd/gitattributes.txt': '* -diff\n' },
    'warning unread-file:null, error unread-file:null',
  ],
  ['* eol=lf', { 'd/.gitattribute': '* eol=lf\n' }, 'info unread-file:null'],
  ...[
    'eol',
    'text=true',
    'text=auto,eol=lf',
    'export-ignore=true',
    'working-tree-encoding=UTF-8-BOM',
    'working-tree-encoding=UTF-16BE-BOM',
  ].map((word) => [`*.a ${word}`, { 'f.a': '' }, 'error invalid-value:1', 'info invalid-value:1']),
  ...[
    '!x=1',
    'whitespace=tabs',
    'whitespace=tabwidth=0',
    'whitespace=tab-in-indent,indent-with-non-tab',
    'conflict-marker-size=0',
  ].map((word) => [`*.a ${word}`, ['f.a'], 'warning invalid-value:1']),
  ...['eol=native', '-filter=lfs'].map((word) => [`*.a ${word}`, ['f.a'], 'info invalid-value:1']),
  ['[attr]m eol=LF\n*.a m=true\n*.b m', ['f.a', 'f.b'], 'error invalid-value:1, error invalid-value:2'],
  ...[
    ['*.js,*.ts', 'f.ts'],
    ['*.+(a|b)', 'f.a'],
    ['x!(a).c', 'xb.c'],
    ['f{1..999}', 'f7'],
    ['{a,b}/**', 'b/f'],
  ].map(([pattern, path]) => [`${pattern} text`, [path], 'error shell-glob:1', 'info shell-glob:1']),
  ['../x text', [], 'info impossible-pattern:1'],
  ...[
    ['*.[ch', 'f.c'],
    ['[[:nope:]]', 'f'],
    ['a//b', 'a/b'],
    ['.\\a', 'a'],
    ['a[:space:]b', 'a b'],
    ['a[[:Space]]b', 'a b'],
  ].map(([pattern, path]) => [`${pattern} text`, [path], 'error impossible-pattern:1', 'info impossible-pattern:1']),
  ['*text=auto', ['f'], 'error impossible-pattern:1'],
  ['app/[id]/x text', ['app/[id]/x', 'app/i/x'], 'error impossible-pattern:1', ''],
  ['d\\*.c text', ['d/a.c'], 'error impossible-pattern:1', ''],
  ['[attr]m binary\nbuild/ m', ['build/f'], 'error directory-pattern:2', 'info directory-pattern:2'],
  ['*.framework binary', ['d/A.framework/A'], 'error directory-pattern:1', ''],
  ['lib/jquery-* linguist-vendored', ['lib/jquery-3/f'], 'warning directory-pattern:1', ''],
  ['My Docs/** text', ['My Docs/f'], 'error unquoted-space:1'],
  ['My Docs/* linguist-vendored', ['My Docs/d/f'], 'error unquoted-space:1'],
  ['a\\ b\\ c.txt text', ['a b c.txt'], 'error unquoted-space:1'],
  ['cafe\xcc\x81/** -diff', ['caf\xc3\xa9/f'], 'error pattern-encoding:1', ''],
  ['caf\xe9/** -diff', ['caf\xc3\xa9/f'], 'warning pattern-encoding:1'],
  ['\xd0\xb4\xd0\xb0/** -diff', ['\xe4\xe0/f'], 'warning pattern-encoding:1'],
  ['.php diff=php', ['f.php'], 'warning bare-extension:1', ''],
  ['img/**.png binary', ['img/d/f.png'], 'error shallow-pattern:1', ''],
  ['lib/* linguist-vendored', ['lib/f', 'lib/d/f'], 'warning shallow-pattern:1', ''],
  ['secrets/*.yml filter=crypt', ['secrets/f.yml', 'secrets/d/f.yml'], 'warning shallow-pattern:1'],
  ...['conf/secrets/f', 'secret/f'].map((path) => [
    'secrets/** filter=crypt',
    [path],
    'warning misplaced-pattern:1',
    '',
  ]),
  ['old/patches/* -text', ['new/patches/f'], 'warning misplaced-pattern:1'],
  ['', { 'd/.gitattributes': 'd/*.a -diff\n', 'd/f.a': '' }, 'error misplaced-pattern:1'],
  ...[
    ['/run.sh', 'bin/run.sh'],
    ['a/tool.js', 'b/tool.js'],
    ['ci/job.yml', 'ci/job.yaml'],
  ].map(([pattern, path]) => [`${pattern} -diff`, [path], 'warning stale-path:1', 'info stale-path:1']),
  ...[
    ['phpunit.xml', 'phpunit.xml.dist'],
    ['.travis', '.travis.yml'],
  ].map(([name, path]) => [`${name} export-ignore`, [path], 'warning stale-path:1', '']),
  ['/docs export-ignore\n/README.md export-ignore', ['src/docs/README.md'], 'info stale-path:1, info stale-path:2'],
  ['/tool.xml', ['tool.xml'], 'warning no-attribute:1'],
  ...[
    'txt',
    'Text',
    'binray',
    'export_ignore',
    'ignore-export',
    'language-generated',
    'linguist-vendor',
    'lockabel',
    'eof=lf',
    'newline=CRLF',
    'eol-lf',
    'lfs',
    'filter=lsf',
    'filter=gitcrypt',
    'diff=gitcrypt',
    'filter=nbstripuot',
    'merge=unityamlmerge',
    'autocrlf=true',
  ].map((word) => [`*.a ${word}`, ['f.a'], 'warning misspelt-attribute:1', 'info misspelt-attribute:1']),
  ['*.a diff=lfs merge=lfs -text', ['f.a'], 'warning lfs-without-filter:1', ''],
  ['*.json merge=union\n*.sln merge=union', ['f.json', 'f.sln'], 'warning union-merge:1', ''],
  ['*.png binary\n* text=auto', ['a.png'], 'warning overridden-rule:1'],
  ['*.png binary\n* text=auto', { 'a.png': BINARY }, 'info overridden-rule:1'],
  ['d/*.sh eol=lf\n*.sh eol=crlf', ['d/a.sh'], 'warning overridden-rule:1'],
  ['*.svg text\n*.svg binary', ['f.svg'], 'warning conflicting-rule:1', ''],
  ['Docs/** -text', ['docs/a'], 'warning case-mismatch:1'],
  [
    '* text=auto\n*.png binary\n*.c text diff=cpp',
    { 'a.PNG': BINARY, 'b.C': 'x\n' },
    'info case-mismatch:2, info case-mismatch:3',
  ],
  ['/d export-ignore\n/d/keep -export-ignore', ['d/keep/f'], 'warning unreachable-export:2'],
  ['* export-ignore\n*.php -export-ignore', ['a.php', 'src/b.php'], 'warning unreachable-export:2'],
  ['*.bat eol=crlf', { 'a.bat': 'a\r\n' }, 'error crlf-in-text-blob:1'],
  ['* text=auto eol=lf', { 'a.c': 'a\r\n' }, 'warning unnormalised-blob:1'],
  ['*.png crlf=input', { 'a.png': BINARY }, 'error binary-as-text:1'],
  ['* text eol=crlf', { f: '\0\n' }, 'error binary-as-text:1'],
  ['* text', { f: 'a\r\r\n' }, 'error binary-as-text:1'],
  ...['text', 'text eol=lf'].map((words) => [`* ${words}`, { f: '\0\n' }, 'warning binary-as-text:1']),
  ['* text=auto', { 'f.pdf': PDF }, 'warning exact-format:1'],
  ['* text=auto eol=crlf', { 'f.pdf': PDF }, 'error exact-format:1'],
  ['* text', { 'f.pdf': `${PDF}\r\n` }, 'error exact-format:1'],
  ['* eol=crlf', { 'f.sh': SCRIPT }, 'warning crlf-script:1'],
  ['* text=auto', { 'f.sh': SCRIPT, 'd/g': SCRIPT, Dockerfile: '' }, 'warning crlf-script:null'],
  ['* text=auto', { 'f.sh': SCRIPT }, 'info crlf-script:null'],
  ['*.psd filter=lfs\nd/** !filter', { 'd/a.psd': POINTER }, 'warning lfs-pointer-untracked:2'],
  ['*.key filter=git-crypt-ops', { 'a.key': 'x', 'b.key': CIPHERTEXT, 'c.key': '' }, 'error unencrypted-secret:1'],
  ['', { f: CIPHERTEXT }, 'warning ciphertext-untracked:null'],
  ['* filter=crypt\n.gitattributes !filter', ['.gitmodules'], 'warning filtered-control-file:1'],
  ['* filter=lfs', [], 'error filtered-control-file:1'],
  ...[POINTER, CIPHERTEXT].map((content) => ['', { 'd/.gitattributes': content }, 'error filtered-control-file:null']),
  ['*.a working-tree-encoding=CP1252', { 'f.a': '\xe9' }, 'error unconvertible-blob:1'],
  ['', { VERSION: '$Format:%H$' }, 'info export-subst:null'],
  ['* text=auto', { 'f.pdf': `\n${PDF}` }, 'warning exact-format:1'],
  ['* text', { 'f.pkl': 'S1\r\n.' }, 'error exact-format:1'],
  ['* ident', { 'f.bin': '\0$Id$', 'f.c': '$Id$' }, 'error expanded-ident:1'],
  ['*.sh -text', { 'f.sh': '#!/bin/sh\r\n' }, 'warning crlf-script:null'],
  ['* text=auto', { 'f.sh': SCRIPT, 'f.bat': '' }, 'info crlf-script:null'],
  ['*.a working-tree-encoding=cp-1252', { 'f.a': '' }, 'error invalid-value:1'],
  ['*.a working-tree-encoding=EUC-KR', { 'f.a': '\xf0\x9f\x98\x80' }, 'error unconvertible-blob:1'],
  ['keys/* filter=git-crypt', ['keys/old/f'], 'error shallow-pattern:1'],
  ['*.key diff=git-crypt', ['f.key'], 'warning lfs-without-filter:1'],
  ['/Tests export-ignore', ['tests/f'], 'warning case-mismatch:1'],
  ['old/jquery linguist-vendored', ['new/jquery/f'], 'warning stale-path:1'],
  ['/model.bin filter=big', ['model-v.bin'], 'warning stale-path:1'],
  ['art/ filter=lfs', { 'art/f': POINTER }, 'error directory-pattern:1'],
  ['*.png filter=lfs', { 'f.PNG': POINTER }, 'warning case-mismatch:1'],
  ['* text=auto\ncore.eol crlf', ['f'], ''],
  ['core.eol=lf', ['f'], 'warning impossible-pattern:1'],
  ['lib/ linguist-vendor', ['lib/f'], 'error directory-pattern:1, info misspelt-attribute:1'],
])('%j with %j is %s', async (rules, files, expected, ...without) => {
  const box = withRules(rules, files);
  for (const options of [{}, { source: 'HEAD' }]) expect(await levelsIn(box, options)).toBe(expected);
  if (without.length > 0)
    expect(
      await levelsIn(box.write({ '.git/index': EMPTY_INDEX }).write({ '.git/HEAD': 'ref: refs/heads/unborn\n' })),
    ).toBe(without[0]);
});

test.each([
  ['* text=auto eol=lf\r\n*.x text\r', { 'a.bat': 'a\r\n', 'a.png': BINARY }],
  ['* eol=lf\n*.png binary\n*.bat -text', { 'a.bat': 'a\r\n', 'a.png': BINARY }],
  ['*.txt text', { 'a.txt': 'a\rb\x1b\n' }],
  ['*.psd filter=lfs diff=lfs merge=lfs -text', { 'a.psd': POINTER, 'empty.psd': '' }],
  [
    '*.a crlf=input linguist-generated=false format.clang-format=18 test indent=4 -eol whitespace=-trailing,tabwidth=2',
    [],
  ],
  [
    '*.a working-tree-encoding=utf-16le-bom\n*.b working-tree-encoding=Shift_JIS\n*.c working-tree-encoding=windows-1252',
    [],
  ],
  ['[attr]txt text\n*.a txt', []],
  ['{a,b}.txt text\n{{name}}/** text\n*,v text\nfile?(1).txt text', ['{a,b}.txt']],
  ['\\#a text\n\\!b text\nc\\[1\\].psd text\nd\\* text\n*.[ch] text', ['a.c']],
  ['a\xc2\xa0b.txt text', ['a\xc2\xa0b.txt']],
  ['*.d text\n*.js text\ndocs/ owner=writers', ['conf.d/f', 'three.js/f', 'docs/f']],
  ['docs/ linguist-documentation\ndocs/** linguist-documentation', ['docs/f']],
  ['* text=auto\n*.png binary\n*.txt text\nvendor/** -text', ['a.png', 'vendor/a.txt', 'vendor/b', 'vendor/c']],
  ['*.txt text\nonly.txt -text', ['only.txt']],
  ['*.png binary\n*.png filter=lfs diff=lfs merge=lfs -text', { 'a.png': POINTER }],
  ['.gitignore text\n.env -diff\nMakefile text\nLICENSE text', ['C.gitignore', 'prod.env', 'LICENSE.md']],
  ['dist/app.js linguist-generated\nlib/index.js -diff\nv1/** -diff', ['src/app.js', 'src/index.js', 'v2/f']],
  ['vendor/** linguist-vendored\nCHANGELOG.md merge=union', ['vendor/f', 'lib/vendor/f', 'CHANGELOG.md']],
  ['', { 'pkg/.gitattributes': '/tests export-ignore\n/tool.xml export-ignore\n', 'pkg/tests/f': '', 'tool.xml': '' }],
  ['* text=auto eol=lf', { 'f.pdf': PDF, 'g.pdf': `${PDF}\r\n`, 'f.sh': SCRIPT }],
  ['* eol=crlf', { 'lib.rs': '#![no_std]\n', 'tool.py': '#!/usr/bin/python\n' }],
  ['*.unused binary\n* text=auto', ['f']],
  ['*.png binary\n*.PNG binary', ['a.PNG']],
  ['s/* filter=crypt\ns/public/** !filter\n/* -text\nt/* export-ignore', ['s/a', 's/public/b', 't/d/f']],
  ['* filter=crypt\n.gitattributes !filter', ['f']],
  ['* export-ignore\nsrc -export-ignore\nsrc/** -export-ignore', ['src/d/f', 'g']],
  ['*.md export-ignore\nREADME.md -export-ignore\n/tests export-ignore', ['README.md', 'tests/README.md']],
  ['', { 'C.gitattributes': '* text\n', 'templates/_gitattributes': '* text\n', gitattribute: 'Some notes on it.\n' }],
])('%j with %j is right', async (rules, files) => {
  expect(await complaintsIn(withRules(rules, files))).toEqual([]);
});

test('a pattern for a submodule is right, and links are not judged as blobs', async () => {
  const box = withRules('sub linguist-vendored\nsub/ linguist-vendored\nlink filter=lfs');
  box.sh(`ln -s target link; git add link; git update-index --add --cacheinfo 160000,${'1'.repeat(40)},sub`);
  expect(await complaintsIn(box)).toEqual([]);
});

test('one cause is one finding, with a count and a few examples', async () => {
  const files = Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`d${i % 3}/${i}.png`, BINARY + i]));
  const findings = await findingsIn(
    withRules('# \xc3\xa9\n"\xc3\xa9" x\n*.png  diff text', { ...files, 'd1/.gitattributes': '* y\n' }),
  );
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([
    {
      rule: 'binary-as-text',
      severity: 'error',
      file: '.gitattributes',
      line: 3,
      column: 13,
      message: expect.stringMatching(/corrupts.* 12 paths\.$/),
      paths: ['d0/0.png', 'd0/3.png', 'd0/6.png', 'd0/9.png', 'd1/1.png'],
      fixable: true,
    },
  ]);
});

test('rules that lose to one line are one finding, which names that line', async () => {
  const findings = await findingsIn(withRules('*.png binary\n*.jpg binary\n* text=auto', ['a.png', 'b.jpg']));
  expect(findings).toMatchObject([
    {
      line: 1,
      paths: ['a.png', 'b.jpg'],
      message: expect.stringMatching(/`\*` on line 3 gives `text=auto`.* Move line 3 above line 1.*\.gitattributes:2/),
    },
  ]);
});

test('one pattern in many files is one finding', async () => {
  const files = Object.fromEntries(
    Array.from({ length: 8 }, (_, i) => [
      [`d${i}/.gitattributes`, './f -diff\n'],
      [`d${i}/f`, ''],
    ]).flat(),
  );
  const box = withRules('', files);
  expect(await findingsIn(box)).toMatchObject([
    { file: 'd0/.gitattributes', message: expect.stringMatching(/d3\/.gitattributes:1 and 4 more.* 8 paths/) },
  ]);
  expect(await findingsIn(box, { allPaths: true })).toMatchObject([
    { message: expect.stringContaining('d7/.gitattributes:1.'), paths: { length: 8 } },
  ]);
});

test('rules come before the blobs that are to be added again under them, and infos last', async () => {
  const box = withRules('/gone x\n*.txt text\n*.png text\n./raw.txt -text', { 'raw.txt': 'a\r\n', 'a.png': BINARY });
  expect((await findingsIn(box)).map(({ rule }) => rule)).toEqual([
    'impossible-pattern',
    'binary-as-text',
    'crlf-in-text-blob',
    'stale-path',
  ]);
});

test.each([
  ['*.a diff=c', /Write `\*.a diff=cpp`/],
  ['*.a filter=lfs diff=lfs merge=lfs', /Run `git lfs install`/],
  ['*.a filter=git-crypt diff=git-crypt', /Run `git-crypt unlock`/],
  ['*.a whitespace=cr-at-eol,!indent', /cannot use `!indent`.* Write `\*.a whitespace=cr-at-eol`/],
  ['*.a -merge=ours', /Write `\*.a merge=ours`/],
  ['*.a diff=astextplain filter= merge=', undefined],
])('the advice for %j fits it', async (rules, advice) => {
  expect((await findingsIn(withRules(rules, { 'f.a': '' }))).map(({ message }) => message)).toEqual(
    advice ? [expect.stringMatching(advice)] : [],
  );
});

test('prose that quotes a placeholder, and a bare name from a template, are no findings', async () => {
  expect(await findingsIn(withRules('Makefile text', { 'notes.txt': 'Write $Format:%H$ there.' }))).toEqual([]);
});

test('a shallow pattern that only says `text` is no warning', async () => {
  const findings = await findingsIn(withRules('a/* filter=crypt\nb/* text', ['a/f', 'a/d/f', 'b/f', 'b/d/f']), {
    config: { rules: { 'undefined-driver': 'off' } },
  });
  expect(findings.map(({ rule, severity, paths }) => [rule, severity, paths])).toEqual([
    ['shallow-pattern', 'warning', ['a/d/f']],
    ['shallow-pattern', 'info', ['b/d/f']],
  ]);
});

test("info/attributes is checked, and the machine's settings change nothing", async () => {
  const box = withRules('*.png binary', { 'a.PNG': 'x\n', 'f.a': '' }).write({
    '.git/info/attributes': '*.a eol=LF\n',
    '../home/.config/git/attributes': '* text #\n* text\n',
  });
  box.sh('git config core.ignoreCase true');
  expect(await findingsIn(box)).toMatchObject([
    { file: '.git/info/attributes', fixable: false },
    { rule: 'case-mismatch' },
  ]);
});

test('an attribute file of 100 MiB is reported', async () => {
  const box = withRules('* text');
  box.sh('truncate -s 100M .gitattributes');
  expect(await findingsIn(box)).toMatchObject([{ rule: 'unread-file', message: expect.stringContaining('100 MiB') }]);
});

test('an encoding without a name, which git cannot even commit under, is an error', async () => {
  expect(await complaintsIn(withRules('', ['f.a']).write({ '.gitattributes': '*.a working-tree-encoding\n' }))).toEqual(
    ['invalid-value:1'],
  );
});
