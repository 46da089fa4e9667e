import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as built from '../../dist/core.mjs';
import { decodeText } from '../../src/base/bytes.js';
import { attributesFrom, CheckAttrError } from '../../src/core.js';
import { openLibrary } from '../support/open.js';
import { attributeFiles, pathsAmongFiles, seeded } from '../support/random.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const attrsOf = async (view, path) => (await view.check([path]))[0].attrs;
const failure = (code, more) => expect.objectContaining({ code, constructor: CheckAttrError, ...more });
const bytes = (text) => Uint8Array.from(Buffer.from(text, 'latin1'));

test('it answers as a view of a repository with the same files does', async () => {
  const box = new Sandbox();
  const repository = await openLibrary(box);
  const reasons = async (view, paths) =>
    (await view.explain(paths)).map(({ path, attributes }) => ({ path, attributes }));
  const agree = async (files, givenPaths, stored, ignoreCase) => {
    box.sh(`git config core.ignoreCase false; rm -rf a b A; w .git/info/attributes '* -text'`);
    box.commit(files).sh(`git config core.ignoreCase ${ignoreCase}; rm .git/info/attributes`);
    const given = Object.fromEntries(Object.entries(files).map(([path, text]) => [decodeText(path), bytes(text)]));
    const options = { stored, ignoreCase };
    const expected = await repository.attributes({ source: stored ? 'main' : undefined });
    const paths = givenPaths.map(decodeText);
    for (const view of [attributesFrom(given, options), built.attributesFrom(async (path) => given[path], options)]) {
      const streamed = [];
      for await (const result of view.stream(paths)) streamed.push(result);
      const checked = JSON.stringify(await expected.check(paths));
      expect([await view.check(paths), streamed].map((results) => JSON.stringify(results))).toEqual([checked, checked]);
      expect(await view.warnings(paths)).toEqual(await expected.warnings(paths));
      expect(await reasons(view, paths)).toEqual(await reasons(expected, paths));
    }
  };
  await fc.assert(
    fc.asyncProperty(attributeFiles, pathsAmongFiles(15), fc.boolean(), fc.boolean(), agree),
    seeded(sized(4, 25)),
  );
});

test.each([
  ['dropped-line', '*.c text # why', 'a.c'],
  ['dropped-line', '* text\n!*.c text', 'a.c'],
  ['unread-file', '\xff\xfe*\0 \0x\0', 'a.c'],
  ['directory', 'docs/ linguist-documentation', 'docs/a/b.md'],
  ['directory', 'vendor binary', 'lib/vendor/a.c'],
  ['shallow', 'dir/* -text', 'dir/a/b'],
  ['shell-glob', '*.{bat,cmd} eol=crlf', 'run.bat'],
  ['letter-case', '*.png binary', 'A.PNG'],
  ['impossible', './a.c -text', 'a.c'],
  ['impossible', 'dir\\file -text', 'dir/file'],
  ['misspelt', '*.c txet', 'a.c'],
  ['bare-extension', '.png binary', 'a.png'],
  ['unquoted-space', 'my file.txt text', 'my file.txt'],
  [undefined, '*.{a,b} text\n* -text', 'f.a'],
  [undefined, 'dir/* text\ndocs/ text', 'dir/f'],
])('its explanation, with a near miss of the kind %s in %j, is that of a repository', async (kind, rules, path) => {
  const view = await (await openLibrary(new Sandbox().write({ '.gitattributes': rules }))).attributes();
  const explained = await attributesFrom({ '.gitattributes': bytes(rules) }).explain([path]);
  expect(explained[0].nearMisses[0]?.kind).toBe(kind);
  // Core knows neither what is tracked nor which machine it is for.
  const [{ effects, ...rest }] = await view.explain([path]);
  const [tracking, ...summary] = effects.summary.map((phrase) => phrase.replace('LF here', 'LF on Linux and macOS'));
  expect(tracking).toMatch(/^not tracked/);
  expect(explained).toEqual([{ ...rest, effects: { ...effects, summary } }]);
});

test('files come in any of the documented forms', async () => {
  const forms = [
    { 'é/.gitattributes': '* v=é', 'é/other': 1, '.gitattributes': null },
    { './é//.gitattributes': Buffer.from('* v=é') },
    new Map([['é/.gitattributes', new TextEncoder().encode('* v=é').buffer]]),
    (path) => (path === 'é/.gitattributes' ? '* v=é' : undefined),
  ];
  for (const files of forms) expect(await attrsOf(attributesFrom(files), 'é/f')).toEqual({ v: 'é' });
});

test('the files outside the tree take their places, and only the top ones define macros', async () => {
  const files = { '.gitattributes': '* b=top c=top m n', 'd/.gitattributes': '[attr]n y' };
  const view = attributesFrom(files, { userAttributes: '* a=user b=user\n[attr]m x', infoAttributes: '* c=info' });
  expect(await attrsOf(view, 'd/f')).toEqual({ a: 'user', b: 'top', c: 'info', m: true, x: true, n: true });
  expect(await view.warnings(['d/f'])).toMatchObject([{ kind: 'nested-macro', file: 'd/.gitattributes' }]);
});

test('a byte-order mark is skipped on disk, and not in a blob', async () => {
  const files = { '.gitattributes': '\ufeff* x' };
  expect(await attrsOf(attributesFrom(files), 'f')).toEqual({ x: true });
  expect(await attrsOf(attributesFrom(files, { stored: true }), 'f')).toEqual({});
});

test('only the directories of the paths are read, each once, over all calls', async () => {
  const asked = [];
  const view = attributesFrom(async (path) => void asked.push(path));
  expect(asked).toEqual([]);
  await Promise.all([view.check(['b/c/f', 'a/f', 'b/f', 'e/']), view.explain(['a/f']), view.warnings(['x/../b/c/g'])]);
  await view.check(['a/g']);
  expect(asked.sort()).toEqual(['', 'a/', 'b/', 'b/c/'].map((directory) => `${directory}.gitattributes`));
});

test.each([
  ['throws', (work) => work],
  ['rejects', (work) => async () => work()],
])('a read that %s fails the call, and is tried again', async (_, wrap) => {
  const cause = new Error('offline');
  let attempts = 0;
  const read = () => {
    if (attempts++ === 0) throw cause;
    return '* x';
  };
  const view = attributesFrom(wrap(read));
  await expect(view.check(['f'])).rejects.toEqual(failure('IO_ERROR', { cause }));
  expect(await attrsOf(view, 'f')).toEqual({ x: true });
});

test('a call can be aborted while it waits for a file, and another goes on', async () => {
  let deliver;
  const view = attributesFrom(() => new Promise((resolve) => (deliver = resolve)));
  const controller = new AbortController();
  const [aborted, patient] = [view.check(['f'], undefined, controller), attrsOf(view, 'f')];
  setImmediate(() => controller.abort());
  await expect(aborted).rejects.toEqual(failure('ABORTED'));
  deliver('* x');
  expect(await patient).toEqual({ x: true });
});

test('mistakes in the arguments are named', async () => {
  for (const files of [undefined, '* text', ['* text'], Promise.resolve({}), { 'd\\.gitattributes': '' }])
    expect(() => attributesFrom(files)).toThrow(failure('BAD_REQUEST'));
  expect(() => attributesFrom({ '/repo/.gitattributes': '' })).toThrow(failure('OUTSIDE_REPOSITORY'));
  await expect(attributesFrom(async () => ({ data: '' })).check(['f'])).rejects.toEqual(failure('BAD_REQUEST'));
  for (const path of ['../f', '/f'])
    await expect(attributesFrom({}).check([path])).rejects.toEqual(failure('OUTSIDE_REPOSITORY'));
});

describe('the built files', () => {
  const textOf = (name) => readFileSync(join(PROJECT, 'dist', name), 'utf8');

  test('are under 50 kB gzipped', () => {
    for (const name of ['core.mjs', 'core.js']) expect(gzipSync(textOf(name)).length).toBeLessThan(50_000);
  });

  test('name no module or global of Node, and run without them', async () => {
    expect(
      textOf('core.mjs').match(/\b(?:Buffer|process|global|__dirname)\b[.(]|\b(?:require|import)\s*[("]|node:/g),
    ).toBeNull();
    const module = {};
    runInNewContext(textOf('core.js'), { module, TextEncoder, setTimeout });
    const view = module.exports.attributesFrom({
      '.gitattributes': `${'*.a v\n'.repeat(sized(500, 5000))}*.é x\n*.{é,b} y\n!n`,
    });
    const [{ attributes, nearMisses }] = await view.explain(['f.é']);
    expect([attributes[0].name, nearMisses[0].kind, (await view.warnings())[0].kind]).toEqual([
      'x',
      'shell-glob',
      'negative-pattern',
    ]);
  });

  test('raise errors that either class recognises', async () => {
    const require = createRequire(import.meta.url);
    const entries = ['index', 'core'].map((name) => require(`../../dist/${name}.js`));
    const errors = await Promise.all(
      [entries[0].openRepository(1), entries[1].attributesFrom({}).check(1)].map((call) =>
        call.catch((error) => error),
      ),
    );
    for (const { CheckAttrError: Class } of entries) {
      expect([...errors, new Error(), null].map((value) => value instanceof Class)).toEqual([true, true, false, false]);
      expect(errors[0] instanceof class extends Class {}).toBe(false);
    }
  });
});
