import { expect, test } from 'vitest';
import { openLibrary } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

async function explain(files, path, names) {
  const view = await (await openLibrary(new Sandbox().write(files))).attributes();
  return (await view.explain([path], names))[0];
}

test('a value comes with its rule, its macros and what it overrode', async () => {
  const files = {
    '.gitattributes': '[attr]image picture\n* text=auto\n',
    'd/.gitattributes': '\n*.png image\r\n',
    '.git/info/attributes': '[attr]picture binary\n',
  };
  const { attributes } = await explain(files, 'd/a.png', ['text', 'eol']);
  expect(attributes).toEqual([
    {
      name: 'text',
      value: false,
      rule: { file: 'd/.gitattributes', line: 2, text: '*.png image' },
      macros: [
        { name: 'image', file: '.gitattributes', line: 1, text: '[attr]image picture' },
        { name: 'picture', file: '.git/info/attributes', line: 1, text: '[attr]picture binary' },
        { name: 'binary', file: '[builtin]', line: 1, text: '[attr]binary -diff -merge -text' },
      ],
      overrides: [{ value: 'auto', rule: { file: '.gitattributes', line: 2, text: '* text=auto' }, macros: [] }],
    },
    { name: 'eol', value: null, rule: null, macros: [], overrides: [] },
  ]);
});

test('equal files in two directories are told apart', async () => {
  const { attributes } = await explain({ 'a/.gitattributes': '* x\n', 'a/b/.gitattributes': '* x\n' }, 'a/b/f');
  expect([attributes[0].rule.file, attributes[0].overrides[0].rule.file]).toEqual([
    'a/b/.gitattributes',
    'a/.gitattributes',
  ]);
});

test.each([
  ['*.c x # why', 'a.c', 'dropped-line', ['# why', '*.c x']],
  ['*.c x = 1', 'a.c', 'dropped-line', ['*.c x=1']],
  ['*.c *.h x', 'a.h', 'dropped-line', ['*.c x', '*.h x']],
  ['*.c\xc2\xa0x', 'a.c', 'dropped-line', ['*.c x']],
  ['docs/ x', 'docs/d/f', 'directory', ['docs/** x']],
  ['docs x', 'a/docs/f', 'directory', ['**/docs/** x']],
  ['dir/* x', 'dir/d/f', 'shallow', ['dir/** x']],
  ['dir/*.c x', 'dir/d/f.c', 'shallow', ['dir/**/*.c x']],
  ['*.{c,h{,pp}} x', 'a.hpp', 'shell-glob', ['*.c x', '*.h x', '*.hpp x']],
  ['f{1..2} x', 'f2', 'shell-glob', ['f1 x', 'f2 x']],
  ['*.png x', 'd/A.PNG', 'letter-case', ['*.[pP][nN][gG] x']],
  ['Ab/* x', 'aB/f', 'letter-case', ['[aA][bB]/* x']],
  ['/f x', 'd/f', 'anchored', ['f x']],
  ['d/f x', 'e/d/f', 'anchored', ['**/d/f x']],
  ['./f x', 'f', 'impossible', ['/f x']],
  ['d\\*.c x', 'd/a.c', 'impossible', ['d/*.c x']],
  ['a/[id]/* x', 'a/[id]/f', 'impossible', ['a/\\[id\\]/* x']],
  ['My\\ Docs/f x', 'My Docs/f', 'unquoted-space', ['My[[:space:]]Docs/f x']],
])('%s just misses %s, and the suggestion works in git', async (line, path, kind, suggestion) => {
  const { nearMisses } = await explain({ '.gitattributes': `${line}\n` }, path, ['x']);
  expect(nearMisses).toMatchObject([{ kind, suggestion, rule: { file: '.gitattributes', line: 1 } }]);
  const fixed = new Sandbox().write({ '.gitattributes': suggestion.join('\n') });
  expect(fixed.run('git', ['check-attr', '-a', path])).toMatchObject({
    stdout: expect.stringContaining(': x: '),
    stderr: '',
  });
});

test.each([
  [{ '.gitattributes': '* x\n!*.c x\n' }, 'dropped-line', ['*.c !x']],
  [{ 'd/.gitattributes': '[attr]m x\n* m\n' }, 'dropped-line', []],
  [{ '.gitattributes': '*.c x builtin_y\n' }, 'dropped-line', []],
  [{ 'd/.gitattributes': 'd/a.c x\n' }, 'anchored', ['/a.c x']],
  [{ '.gitattributes': '\xff\xfe*\0 \0x\0' }, 'unread-file', []],
])('%j just misses d/a.c', async (files, kind, suggestion) => {
  expect((await explain(files, 'd/a.c')).nearMisses).toMatchObject([{ kind, suggestion }]);
});

test('a line about other paths or other attributes, or one that changes nothing, is no near miss', async () => {
  const files = { '.gitattributes': '*.h x # why\nother/ x\nd/ y\nd/ export-ignore\n* z\nd/ z\n' };
  expect((await explain(files, 'd/a.c', ['x', 'z', 'export-ignore'])).nearMisses).toEqual([]);
});

test('text from the repository cannot command the terminal, and colour is only by request', () => {
  const box = new Sandbox()
    .commit({ '.gitattributes': '* v=\x1b[2J\x07\n*.{\x1b,c} text\n', 'a\x1b[0m\n.c': '' })
    .commit({ '.gitattributes': '* w=\x1b\n' });
  for (const args of [
    ['explain', '-r', 'HEAD~', 'a\x1b.c'],
    ['ls', '--summary'],
    ['ls'],
    ['diff', 'HEAD~'],
    ['lint', '-r', 'HEAD~'],
  ]) {
    for (const format of ['text', 'json'])
      expect(box.gitAttrs([...args, '--format', format]).stdout).toMatch(/^[^\0-\t\v-\x1f]+$/);
  }
  const inTerminal = (command) => box.sh(`script -qec '${command}' /dev/null`).includes('\x1b[1m');
  const commands = [
    'git-attrs explain f',
    'NO_COLOR=1 git-attrs explain f',
    'git-attrs explain --color never f',
    'git-attrs explain --color f | cat',
  ];
  expect(commands.map(inTerminal)).toEqual([true, false, false, true]);
});
