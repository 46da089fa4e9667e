import { expect, test } from 'vitest';
import { findingsIn, POINTER, withRules } from '../support/lint.js';
import { canRun } from '../support/sandbox.js';

const SCRIPT = '#!/bin/sh\nx\n';
const BATCH = 'goto a\n:a\n';
const UTF16 = '\xff\xfea\0\r\0\n\0';
const LF_FOR_ALL = { '.editorconfig': '[*]\nend_of_line = lf\n' };
const NOTEBOOK = '{"cells": [{"metadata": {}, "outputs": [{"output_type": "stream"}]}]}';

const shown = async (box, id) =>
  (await findingsIn(box, { allPaths: true }))
    .filter(({ rule }) => rule === id)
    .map(({ severity, paths }) => `${severity} ${paths.join(' ')}`.trim())
    .join(', ');

const CASES = {
  'crlf-script': [
    ['', { 'a.sh': SCRIPT }, 'info a.sh'],
    ['', { Dockerfile: 'COPY --chmod=755 \\\n bin/a /\n# b\n', 'bin/a': SCRIPT, b: SCRIPT }, 'warning bin/a, info b'],
    [
      '',
      { 'd/Dockerfile': 'COPY ["bin/", "*.sh", "/"]', 'd/bin/a': SCRIPT, 'd/b.sh': 'x\n' },
      'warning d/b.sh d/bin/a',
    ],
    ['', { 'd/app.dockerfile': 'COPY . /app\nCMD /app/bin/a', 'bin/a': SCRIPT, b: SCRIPT }, 'warning bin/a, info b'],
    ['', { 'compose.yml': 'build: ./x\n  - ./db:/init', 'db/a': SCRIPT, 'x/b': SCRIPT }, 'warning db/a, info x/b'],
    ['', { Dockerfile: 'COPY --from=build bin /', 'bin/a': SCRIPT }, 'info bin/a'],
    [
      '',
      { 'devcontainer.json': '{\n"initializeCommand": "./a",\n"onCreateCommand": "./b"}', a: SCRIPT, b: SCRIPT },
      'warning b, info a',
    ],
    ['', { '.github/a/Dockerfile': 'COPY b /', '.github/a/b': SCRIPT }, 'info .github/a/b'],
    ['a eol=lf', { Dockerfile: 'COPY a /', a: SCRIPT }, ''],
  ],
  'lf-batch-file': [
    ['* eol=lf', { 'a.CMD': BATCH, 'b.bat': 'goto :eof\n', 'c.bat': `:; exit\n${BATCH}` }, 'warning a.CMD'],
    ['* -text', { 'a.bat': BATCH, 'b.bat': BATCH.replaceAll('\n', '\r\n') }, 'warning a.bat'],
    ['', { 'a.bat': BATCH }, 'info a.bat'],
  ],
  'editorconfig-eol': [
    [
      '',
      { ...LF_FOR_ALL, a: 'x\n', b: 'x\r\n', 'c.bat': 'x\r\n', d: '\0\n', e: 'x' },
      'info .editorconfig .gitattributes a b',
    ],
    ['', { '.editorconfig': `[{${'a,'.repeat(100_000)}]\nend_of_line = lf\n` }, ''],
    ['* text=auto eol=lf\n*.sln eol=crlf', { ...LF_FOR_ALL, 'a.sln': 'x\n' }, ''],
    ['* eol=crlf', { ...LF_FOR_ALL }, 'warning .editorconfig .gitattributes'],
    [
      '* eol=lf',
      {
        '.editorconfig': '\xef\xbb\xbf[{lib/**.cs,*.{vb,sh}}]\nEnd_Of_Line = CRLF\n[b.cs]\nend_of_line = unset\n',
        'lib/own/.editorconfig': 'root = true\n',
        ...Object.fromEntries(
          ['a.cs', 'a.vb', 'a.sh', 'lib/a.cs', 'lib/b.cs', 'lib/d/a.cs', 'lib/own/a.cs'].map((path) => [path, 'x\n']),
        ),
      },
      'warning a.vb lib/a.cs lib/d/a.cs',
    ],
    [
      '',
      {
        '.editorconfig': `[${'{a,b}'.repeat(40)}]\nend_of_line = lf\n[${'*a'.repeat(40)}b]\nend_of_line = lf\n[`,
        ['a'.repeat(99)]: 'x\n',
      },
      '',
    ],
  ],
  'mixed-line-ends': [
    ['* text=auto', { a: 'a\r\nb\n', 'b.csv': 'a\r\nb\n', 'tests/c': 'a\r\nb\n', d: 'a\r\n' }, 'info a'],
    ['* -text', { a: 'a\r\nb\n' }, ''],
  ],
  'utf16-source': [['b binary', { a: UTF16, b: UTF16, 'c.mp3': '\xff\xfe\x01\0\n\0', 'fixtures/d': UTF16 }, 'info a']],
  'exact-format': [['', { 'a.pkl': '(dp0\nS1\n.' }, 'warning a.pkl']],
  'large-outside-lfs': [
    [
      '*.psd filter=lfs\nb !filter',
      { 'p.psd': POINTER, a: '\0'.repeat(1 << 20), b: '\0'.repeat(1 << 20), c: '\0' },
      'info a',
    ],
    ['', { a: '\0'.repeat(1 << 20) }, ''],
  ],
  'unstripped-notebook': [
    [
      '*.ipynb filter=nbstripout',
      {
        'a.ipynb': NOTEBOOK,
        'b.ipynb': NOTEBOOK.replace('{}', '{"keep_output": true}'),
        'c.ipynb': JSON.stringify([NOTEBOOK]),
        d: NOTEBOOK,
      },
      'warning a.ipynb',
    ],
  ],
  'impossible-pattern': [
    ['C:/Users/me/Game/art/*.a -diff', ['art/f.a', 'f.a'], 'error art/f.a'],
    ['d:\\game\\f.a -diff', ['f.a'], 'error f.a'],
    ['C:/x/f.a -diff', [], 'info'],
  ],
  'stale-path': [
    [
      '/tool.neon.dis export-ignore\n/config.xlm -diff',
      ['tool.neon.dist', 'config.xml'],
      'warning tool.neon.dist, warning config.xml',
    ],
    ['/tool.neon export-ignore', ['tool-baseline.neon', 'tool.neon.dist'], 'warning tool.neon.dist'],
    ['/styles.css -diff\n/parser.c -diff', ['styles.scss', 'parser.y'], 'info, info'],
  ],
  'empty-archive': [
    ['* export-ignore', ['a'], 'warning .gitattributes a'],
    ['* export-ignore\na -export-ignore', ['a'], ''],
  ],
  'misread-value': [
    ['a linguist-vendored=0\nb linguist-vendored=yes linguist-generated=false', ['a', 'b'], 'warning a'],
    [
      'a linguist-language=Nonesuch\nb linguist-language=cpp\nc linguist-language=emacs-LISP',
      ['a', 'b', 'c'],
      'warning a',
    ],
    ['a\tfilter=lfs\nb\ttext', { a: POINTER, b: '' }, 'info a'],
  ],
};

for (const [id, cases] of Object.entries(CASES)) {
  test.each(cases)(`${id} under %j, case %#`, async (rules, files, expected) => {
    expect(await shown(withRules(rules, files), id)).toBe(expected);
  });
}

test.runIf(canRun('git-lfs'))('a line is reported just where Git LFS does not see that it is lockable', async () => {
  const lines = [
    '@\tlockable',
    '@ \tlockable',
    '@\t lockable',
    '\t@ lockable\t',
    '"@"\tlockable',
    '@ lockable=yes',
    '@ lockable=true',
    '@ lockable\t-text',
    '@ -diff\t-text lockable',
  ];
  const names = lines.map((_, i) => `f${i}`);
  const box = withRules(lines.map((line, i) => line.replace('@', names[i])).join('\n'), names);
  const seen = () => box.sh('git lfs track').match(/f\d(?= \[lockable\])/g);
  const reported = (await findingsIn(box)).flatMap(({ paths }) => paths);
  expect([...reported, ...seen()].sort()).toEqual(names);
  box.sh('git-attrs lint --fix');
  expect(seen()).toEqual(names);
});
