import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { copyProject, pack, succeed } from '../support/install.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

const box = new Sandbox(afterAll).commit({ '.gitattributes': '*.c text\n', '.gitattrs.json': '{"ignore":["x"]}' });
const app = join(box.root, 'app');
const tool = (name) => join(PROJECT, 'node_modules/.bin', name);
let tarball;
let packed;

const inApp = (program, args) => succeed(program, args, app);

beforeAll(() => {
  box.write({ '../app/package.json': '{"private":true}' });
  packed = pack(box.root);
  ({ tarball } = packed);
  inApp('npm', ['install', '--offline', '--no-audit', tarball]);
  inApp('npm', ['install', '--offline', '--no-audit', '--global', '--prefix', '../global', tarball]);
  box.sh(`mkdir ../only-node; ln -s '${process.execPath}' ../only-node/node`);
});

test('the package holds only what users need, with the notices of what it bundles', () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths.filter((path) => !/^(?:bin|dist|docs|man)\//.test(path)).sort()).toEqual([
    'CHANGELOG.md',
    'README.md',
    'package.json',
  ]);
  expect(paths).toEqual(expect.arrayContaining(['man/check-attr.1', 'man/git-attrs.1', 'dist/gitattrs.schema.json']));
  const notices = readFileSync(join(app, 'node_modules/check-attr/dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  const bundled = [
    'commander',
    'diff',
    'fastest-levenshtein',
    'iconv-lite',
    'isomorphic-git',
    'jsonc-parser',
    'lru-cache',
    'picocolors',
    'picomatch',
    're2js',
    'split2',
  ];
  expect(notices.match(/^[a-z][\w-]+(?= \d+\.\d+\.\d+$)/gm)).toEqual(expect.arrayContaining(bundled));
});

test.each(['app/node_modules/.bin', 'global/bin'])(
  'the commands in %s work with no git on the PATH, and through git',
  (folder) => {
    const bin = join(box.root, folder);
    const output = (program, ...args) =>
      box.run(join(bin, program), args, { env: { PATH: join(box.root, 'only-node') } }).stdout;
    expect(output('check-attr', '-r', ':/one', '-a', 'a.c')).toBe('a.c: text: set\n');
    expect(output('git-attrs', 'lint', '--fix', '--dry-run') + output('git-attrs', 'lint')).toMatch(/^No findings/);
    expect(box.sh('git attrs ls', { env: { PATH: `${bin}:${process.env.PATH}` } })).toBe(
      '.gitattributes\n.gitattrs.json',
    );
  },
);

test('a global install from a git URL builds the commands', () => {
  const clone = new Sandbox();
  copyProject(clone.repo);
  clone.commit();
  inApp('npm', ['install', '--no-audit', '--global', '--prefix', '../from-git', `git+file://${clone.repo}`]);
  expect(box.sh('../from-git/bin/check-attr -a a.c')).toBe('a.c: text: set');
});

test('the library works from import and require, with one error class', () => {
  const program = `
    import { createRequire } from 'node:module';
    import * as imported from 'check-attr';
    const required = createRequire(import.meta.url)('check-attr');
    const repo = await required.openRepository('../repo');
    const results = await (await repo.attributes({ source: 'main' })).check(['a.c']);
    const error = await repo.attributes({ source: 'nope' }).catch((thrown) => thrown);
    console.log(JSON.stringify([Object.keys(imported), results, error instanceof imported.CheckAttrError, (await repo.lint()).findings]));`;
  const { stdout, stderr } = box
    .write({ '../app/use.mjs': program })
    .run(process.execPath, ['use.mjs'], { cwd: '../app', env: { PATH: '' } });
  expect([JSON.parse(stdout), stderr]).toEqual([
    [
      ['CheckAttrError', 'formatLfsPointer', 'openRepository', 'parseLfsPointer'],
      [{ path: 'a.c', attrs: { text: true } }],
      true,
      [],
    ],
    '',
  ]);
});

test("the types serve both kinds of module, without Node's own", () => {
  const program = `
    import { type AttributeValue, openRepository } from 'check-attr';
    import { attributesFrom } from 'check-attr/core';
    export async function text(rules: string): Promise<AttributeValue> {
      return (await (await attributesFrom({ '.gitattributes': rules })).check(['a']))[0].attrs.text;
    }
    export async function eol(path: string): Promise<AttributeValue> {
      const at = await (await openRepository('.')).attributes({ source: 'main' });
      // @ts-expect-error
      await at.check([1]);
      return (await at.check([path], ['eol']))[0].attrs.eol;
    }`;
  box.write({ '../app/a.mts': program, '../app/b.cts': program });
  expect(
    inApp(tool('tsc'), ['--strict', '--noEmit', '--module', 'node16', '--target', 'es2022', 'a.mts', 'b.cts']),
  ).toBe('');
});

test('check-attr/isomorphic-git works from import and require, with types, once its optional peer is there', () => {
  const peer = join(app, 'node_modules/isomorphic-git');
  expect(existsSync(peer)).toBe(false);
  symlinkSync(join(PROJECT, 'node_modules/isomorphic-git'), peer);
  const program = `
    import * as fs from 'node:fs';
    import { statusMatrix } from 'isomorphic-git';
    import { attributesAt, withAttributes } from 'check-attr/isomorphic-git';
    (async (dir: string) => {
      const view = await attributesAt({ fs, dir });
      // @ts-expect-error
      await attributesAt({ fs, dir, source: 'main' }).catch(() => {});
      const rows = await statusMatrix({ fs: withAttributes(fs, { dir }), dir, filepaths: ['a.c'] });
      console.log(JSON.stringify([(await view.check(['a.c']))[0].attrs, rows]));
    })(process.argv[2]);`;
  box.write({ '../app/peer.mts': program, '../app/peer.cts': program });
  const types = ['--typeRoots', join(PROJECT, 'node_modules/@types'), '--types', 'node'];
  inApp(tool('tsc'), ['--strict', '--module', 'node16', '--target', 'es2022', ...types, 'peer.mts', 'peer.cts']);
  const { repo } = new Sandbox().commit({ '.gitattributes': '*.c text\n', 'a.c': 'a\n' }).write({ 'a.c': 'a\r\n' });
  for (const file of ['peer.mjs', 'peer.cjs'])
    expect(JSON.parse(inApp(process.execPath, [file, repo]))).toEqual([{ text: true }, [['a.c', 1, 1, 1]]]);
});

test('publint and arethetypeswrong are content', () => {
  expect(inApp(tool('publint'), ['run', '--strict', tarball])).toContain('All good');
  expect(inApp(tool('attw'), [tarball])).toContain('No problems found');
});
