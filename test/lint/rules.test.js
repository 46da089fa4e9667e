import { expect, test } from 'vitest';
import { complaintsIn, findingsIn, POINTER, withRules } from '../support/lint.js';

const BINARY = '\x89PNG\r\n\0';

test.each([
  ['*.a text # why', [], 'invalid-line:1'],
  ['*.a text # why', ['a b.a'], 'invalid-line:1'],
  ['*.a builtin_x', [], 'invalid-line:1'],
  [`*.a x=${'1'.repeat(2048)}`, [], 'invalid-line:1'],
  ['*.a\xc2\xa0text', [], 'invalid-line:1'],
  ['*.a text\xc2\xa0eol=lf', [], 'invalid-line:1'],
  ['*.a text, eol=lf', [], 'invalid-line:1'],
  ['a.txt b.txt text', ['a.txt', 'b.txt'], 'invalid-line:1'],
  ['<<<<<<< HEAD\n=======\n>>>>>>> topic/x', [], 'invalid-line:1 invalid-line:2 invalid-line:3'],
  ['\xef\xbb\xbf# note', [], 'file-encoding:1'],
  ['*.a text\r*.b text', [], 'file-encoding:1'],
  ['', { '.GitAttributes': '* text\n', 'd/gitattributes.txt': '* text\n' }, 'unread-file:null unread-file:null'],
  ...[
    'eol',
    'eol=native',
    'text=true',
    'text=auto,eol=lf',
    '!x=1',
    'export-ignore=true',
    'whitespace=tabs',
    'whitespace=tabwidth=0',
  ]
    .concat(
      'whitespace=tab-in-indent,indent-with-non-tab',
      'conflict-marker-size=0',
      'working-tree-encoding=UTF-8-BOM',
      'working-tree-encoding',
    )
    .map((word) => [`*.a ${word}`, [], 'invalid-value:1']),
  ['[attr]m eol=LF\n*.a m=true', [], 'invalid-value:1 invalid-value:2'],
  ...['*.js,*.ts', '*.+(a|b)', 'x!(a).c', 'f{1..999}', '{a,b}/**'].map((pattern) => [
    `${pattern} text`,
    [],
    'shell-glob:1',
  ]),
  ...['../x', '*.[ch', '[[:nope:]]', 'a//b', '.\\a'].map((pattern) => [`${pattern} text`, [], 'impossible-pattern:1']),
  ['app/[id]/x text', ['app/[id]/x', 'app/i/x'], 'impossible-pattern:1'],
  ['d\\*.c text', ['d/a.c'], 'impossible-pattern:1'],
  ['[attr]m binary\nbuild/ m', [], 'directory-pattern:2'],
  ['My Docs/** text', ['My Docs/f'], 'unquoted-space:1'],
  ['a\\ b\\ c.txt text', ['a b c.txt'], 'unquoted-space:1'],
  ['*.bat eol=crlf', { 'a.bat': 'a\r\n' }, 'crlf-in-text-blob:1'],
  ['*.png crlf=input', { 'a.png': BINARY }, 'binary-as-text:1'],
  ['*.psd filter=lfs\nd/** !filter', { 'd/a.psd': POINTER }, 'lfs-pointer-untracked:2'],
  ['* filter=crypt', ['.gitmodules'], 'filtered-control-file:1'],
  ...['txt', 'Text', 'binray', 'export_ignore', 'language-generated', 'linguist-vendor', 'lockabel'].map((name) => [
    `*.a ${name}`,
    [],
    'misspelt-attribute:1',
  ]),
  ['*.png binary\n* text=auto', ['a.png'], 'overridden-rule:1'],
  ['d/*.sh eol=lf\n*.sh eol=crlf', ['d/a.sh'], 'overridden-rule:1'],
  ['Docs/** -text', ['docs/a'], 'case-mismatch:1'],
  ['/d export-ignore\n/d/keep -export-ignore', ['d/keep/f'], 'unreachable-export:2'],
  ['* export-ignore\n*.php -export-ignore', ['a.php', 'src/b.php'], 'unreachable-export:2'],
])('%j with %j is wrong', async (rules, files, expected) => {
  const box = withRules(rules, files);
  for (const options of [{}, { source: 'HEAD' }]) expect((await complaintsIn(box, options)).join(' ')).toBe(expected);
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
      fixable: false,
    },
  ]);
});

test('an overridden rule is told the line of the rule that wins', async () => {
  const findings = await findingsIn(withRules('*.png binary\n* text\n* text=auto', ['a.png']));
  expect(findings).toMatchObject([{ line: 1, message: expect.stringContaining('`*` on line 3 gives `text=auto`') }]);
});

test('a shallow pattern is a warning only for a filter', async () => {
  const findings = await findingsIn(withRules('a/* filter=crypt\nb/* text', ['a/f', 'a/d/f', 'b/f', 'b/d/f']), {
    config: { rules: { 'undefined-driver': 'off' } },
  });
  expect(findings.map(({ rule, severity, paths }) => [rule, severity, paths])).toEqual([
    ['shallow-pattern', 'warning', ['a/d/f']],
    ['shallow-pattern', 'info', ['b/d/f']],
  ]);
});

test("info/attributes is checked, and the machine's settings change nothing", async () => {
  const box = withRules('*.png binary', { 'a.PNG': BINARY }).write({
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
