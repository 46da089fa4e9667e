import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lowerLimits } from '../support/limits.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const PATHS = [
  'a.c',
  'A.C',
  'b.h',
  'd.c',
  'd/a.c',
  'd/B.h',
  'd/e/a.c',
  'd/e/*',
  'dd/a.c',
  'D/x',
  'e/d/a.c',
  '[x]/f',
  '\xe9',
];
const withFiles = (files) => new Sandbox().commit({ ...Object.fromEntries(PATHS.map((path) => [path, ''])), ...files });

test('random pathspecs select what git ls-files selects', () => {
  const box = withFiles({ '.gitattributes': '*.c x v=1\n*.h -x\nd/** v=2\n' });
  box.sh(`git update-index --add --cacheinfo 160000,${'1'.repeat(40)},sub`);
  const magic = fc
    .subarray(['top', 'icase', 'exclude'])
    .chain((words) => fc.constantFrom('', 'glob', 'literal').map((kind) => [...words, kind]));
  const attr = fc.constantFrom('', '', 'attr:x', 'attr:-x', 'attr:!x', 'attr:v=1', 'attr:x v=2');
  const path = fc.constantFrom(
    '',
    '.',
    'd',
    'd/',
    'D',
    'a.c',
    '*.c',
    '*/a.c',
    '**/a.c',
    'd/*',
    'd/**',
    'd*',
    'e/*',
    '?.?',
    '[ab].*',
    '[x]',
    'sub/',
    'e/../a.c',
    'd**/a.c',
    'd[/]a.c',
    'd?a.c',
    'd/e/\\*',
    'a.c/',
  );

  const pathspec = fc
    .tuple(magic, attr, path)
    .map(([words, test, text]) => `:(${[...words, test].filter(Boolean)})${text}`);
  const compare = (pathspecs, cwd, z) => {
    // With no prefix common to all, git takes none of its short cuts, which some exclusions confuse.
    const args = [...z, '--', ...pathspecs, ':/none'];
    expect(box.gitAttrs(['ls', ...args], { cwd }), args.join(' ')).toEqual(
      box.run('git', ['ls-files', ...args], { cwd }),
    );
  };
  fc.assert(
    fc.property(
      fc.array(pathspec, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('.', '.', 'd', '[x]'),
      fc.subarray(['-z']),
      compare,
    ),
    seeded(sized(40, 80)),
  );
});

test.each([
  'cd d && LS',
  'cd d && LS ../b.h :!e',
  "cd d && LS ':!e'",
  'cd d/e && LS :/d/a.c ..',
  'LS : $PWD/d',
  "GIT_LITERAL_PATHSPECS=1 LS 'd/e/*' ':!a.c'",
  "GIT_GLOB_PATHSPECS=1 GIT_ICASE_PATHSPECS=1 LS '*.c'",
  'git config core.quotePath false && LS',
  'git checkout -qb b; w c 1; ci b; git checkout -q main; w c 2; ci c; git merge -q b >/dev/null; echo c; LS c',
])('%s', (script) => {
  expect(withFiles().sh(script.replace('LS', 'git-attrs ls'))).toBe(
    withFiles().sh(script.replace('LS', 'git ls-files')),
  );
});

test('--exported keeps what git archive writes', async () => {
  const box = withFiles();
  box.sh('git clone -q --bare . ../b.git');
  const repository = await openLibrary(box, '../b.git');
  const pattern = fc.constantFrom('d', 'd/', '/d', 'e/', 'e', '*.c', '*', '*/', 'd/*', 'd/**', 'a.c', '.git*', 'sub');
  const rules = fc.array(
    fc.tuple(pattern, fc.constantFrom('', '', '-', '!')).map(([text, sign]) => `${text} ${sign}export-ignore\n`),
    { maxLength: 4 },
  );
  const compare = async (top, nested) => {
    box.write({ '.gitattributes': top.join(''), 'd/.gitattributes': nested.join('') });
    box.sh(
      `git add -A; git update-index --add --cacheinfo 160000,${'1'.repeat(40)},sub; git commit -qm next --allow-empty; git push -q ../b.git main`,
    );
    const archived = box
      .sh('git archive main | tar -t --quoting-style=literal')
      .split('\n')
      .filter((path) => path && !path.endsWith('/'));
    const listed = await (await repository.attributes({ source: 'main' })).ls([], { exported: true });
    expect(listed.map((path) => path.replace('\udce9', '\xe9'))).toEqual(archived);
  };
  await fc.assert(fc.asyncProperty(rules, rules, compare), seeded(sized(8, 40)));
});

test('a revision is listed and counted by its own attributes, in a bare repository too', () => {
  const box = withFiles({ '.gitattributes': 'd/** v=1\n*.h v=2 -x\n' }).commit({ '.gitattributes': '' });
  box.sh('git clone -q --bare . ../b.git');
  const json = (...args) =>
    JSON.parse(box.gitAttrs(['ls', '-r', 'main~', '--format', 'json', ...args], { cwd: '../b.git' }).stdout);
  expect(json(':(attr:v=2)', ':(glob)?')).toEqual({ paths: ['b.h', 'd/B.h', { base64: '6Q==' }] });
  const attributes = [
    { name: 'v', value: '1', count: 3 },
    { name: 'v', value: '2', count: 1 },
    { name: 'x', value: false, count: 1 },
  ];
  expect(json('--summary', 'd')).toEqual({ summary: { paths: 4, attributes } });
});

test.each([[''], [':(literal,glob)a'], [':#a'], [':(attr:a=b.c)'], ['../x'], ['-r', 'nope'], ['-r', 'HEAD:a.c']])(
  'ls %s %s is refused',
  (...args) => {
    expectRefusal(withFiles().gitAttrs(['ls', ...args]), /pathspec|outside repository|tree/);
  },
);

test('thousands of pathspecs select what git selects, for far less than trying each on each path', async () => {
  const paths = Array.from({ length: 1500 }, (_, i) => `d${i % 30}/e${i % 7}/File${i}.${i % 2 ? 'c' : 'h'}`);
  const box = new Sandbox();
  const blob = box.sh('git hash-object -w /dev/null');
  box.sh('git update-index --index-info', { input: paths.map((path) => `100644 ${blob}\t${path}\n`).join('') });
  const kinds = [
    (i) => `*File${i}.?`,
    (i) => `d${i % 30}/*/File${i}*.c`,
    (i) => `:(glob)**/File${i}.[ch]`,
    (i) => `:(icase)*/file${i}.C`,
    (i) => `d${i % 30}/e${i % 7}/\\File${i}.h`,
    (i) => paths[i % paths.length],
    (i) => `:!*${i}*.c`,
  ];
  const pathspecs = Array.from({ length: 2100 }, (_, i) => kinds[i % kinds.length](i));
  const expected = box
    .run('git', ['ls-files', '--', ...pathspecs])
    .stdout.trim()
    .split('\n');
  expect(expected.length).toBeGreaterThan(300);
  const view = await (await openLibrary(box)).attributes();
  lowerLimits({ callSteps: paths.length * pathspecs.length * 2, stepsPerPath: 0 });
  expect(await view.ls(pathspecs)).toEqual(expected);
});

test('pathspecs draw on the budget', async () => {
  const view = await (await openLibrary(withFiles({}))).attributes();
  lowerLimits({ callSteps: 100_000, callBytes: 100_000 });
  expect(await view.ls([':(attr:x)'])).toEqual([]);
  await expect(view.ls(Array(1000).fill('none'))).rejects.toThrow(/callSteps|callBytes/);
  await expect(view.ls([`:(attr:${'!x '.repeat(2000)})`])).rejects.toThrow('callSteps');
});
