import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { decodeText } from '../../src/base/bytes.js';
import { Objects } from '../../src/git/objects/objects.js';
import { CheckAttrError, openRepository } from '../../src/index.js';
import { openLibrary } from '../support/open.js';
import { attributeFiles, pathsAmongFiles, seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const attrsOf = async (view, path, names) => (await view.check([path], names))[0].attrs;
const failure = (code) => expect.objectContaining({ code, constructor: CheckAttrError });
const collect = async (items) => {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
};

test('values have four states, and any name is ordinary', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '*.c text -diff v=set !u __proto__=p constructor\n' });
  const view = await (await openLibrary(box)).attributes({ source: 'main' });
  expect(await view.check(['a.c'], ['text', 'eol'])).toStrictEqual([{ path: 'a.c', attrs: { text: true, eol: null } }]);
  expect(JSON.stringify(await attrsOf(view, 'a.c'))).toBe(
    '{"diff":false,"text":true,"v":"set","__proto__":"p","constructor":true}',
  );
  expect(Object.entries(await attrsOf(view, 'b', ['__proto__']))).toEqual([['__proto__', null]]);
  expect(await attrsOf(view, 'a.c', [])).toEqual({});
});

test('bytes that are not UTF-8 go in and come out whole', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '\xe9 v=\xe8\n\xc3\xa9 v=\xc3\xa8\n', '\xe9': '' });
  const view = await (await openLibrary(box)).attributes();
  const bytes = Uint8Array.of(0xe9);
  expect(await view.check([bytes, 'é'])).toEqual([
    { path: bytes, attrs: { v: '\udce8' } },
    { path: 'é', attrs: { v: 'è' } },
  ]);
  expect(await attrsOf(view, (await view.ls())[1])).toEqual({ v: '\udce8' });
});

test('answers equal those of the command, and of explain, however they are asked for', async () => {
  const box = new Sandbox();
  const repositories = [await openLibrary(box), await openLibrary(box, '.', { cacheBytes: 0 })];
  const agree = async (files, paths, cached) => {
    box.sh('rm -rf a b A');
    box.commit(files);
    const { stdout } = box.checkAttr(['-az', '--stdin', cached ? '--cached' : '--source=HEAD'], {
      input: paths.map((path) => `${path}\0`).join(''),
    });
    const printed = (decodeText(stdout).match(/(?:[^\0]*\0){3}/g) ?? []).sort();
    const asPrinted = (path, name, value) =>
      value === null ? [] : `${path}\0${name}\0${value === true ? 'set' : value === false ? 'unset' : value}\0`;
    const given = paths.map(decodeText);
    for (const repository of repositories) {
      const view = await repository.attributes({ cached, source: 'HEAD' });
      const [together, streamed, alone] = await Promise.all([
        view.check(given),
        collect(view.stream(given)),
        view.check(given.slice(-1)),
      ]);
      expect(
        together.flatMap(({ path, attrs }) => Object.entries(attrs).flatMap((each) => asPrinted(path, ...each))).sort(),
      ).toEqual(printed);
      expect(JSON.stringify([streamed, alone])).toBe(JSON.stringify([together, together.slice(-1)]));
      const explained = await view.explain(given);
      expect(
        explained
          .flatMap(({ attributes }, i) => attributes.flatMap(({ name, value }) => asPrinted(given[i], name, value)))
          .sort(),
      ).toEqual(printed);
    }
  };
  await fc.assert(fc.asyncProperty(attributeFiles, pathsAmongFiles(25), fc.boolean(), agree), seeded(sized(3, 20)));
});

test('a revision is pinned, while the work tree, the index and info/attributes are read afresh', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '* v=1\n' });
  const repository = await openLibrary(box);
  const views = await Promise.all(
    [{ source: 'main' }, { cached: true }, {}].map((options) => repository.attributes(options)),
  );
  expect(views.map(({ tree }) => tree)).toEqual([box.sh('git rev-parse main:'), null, null]);
  const answers = () => Promise.all(views.map((view) => attrsOf(view, 'f')));
  expect(await answers()).toEqual(Array(3).fill({ v: '1' }));
  box
    .commit({ '.gitattributes': '* v=2\n' })
    .write({ '.gitattributes': '* v=3\n', '.git/info/attributes': '* i\n' })
    .sh('git gc -q');
  expect(await answers()).toEqual(['1', '2', '3'].map((v) => ({ v, i: true })));
});

test('a change to one result reaches no other', async () => {
  const view = await (await openLibrary(new Sandbox().commit({ '.gitattributes': '* x\n' }))).attributes();
  const [first, second] = await view.check(['a', 'b']);
  first.attrs.x = false;
  expect(second.attrs).toEqual({ x: true });
});

test('concurrent calls and revisions share their reads', async () => {
  const box = new Sandbox().commit({ 'd/.gitattributes': '* x\n' }).commit({ f: '' });
  const repository = await openLibrary(box);
  const views = await Promise.all(['main', 'main~'].map((source) => repository.attributes({ source })));
  const load = vi.spyOn(Objects.prototype, 'load');
  onTestFinished(() => load.mockRestore());
  const answers = await Promise.all([...views, ...views].map((view) => attrsOf(view, 'd/f')));
  expect(answers).toEqual(Array(4).fill({ x: true }));
  expect(load).toHaveBeenCalledTimes(1);
});

test('errors are one class with a code', async () => {
  const box = new Sandbox().commit({ f: 'x' });
  for (const folder of ['../home', 'missing', 'f'])
    await expect(openLibrary(box, folder)).rejects.toEqual(failure('NOT_A_REPOSITORY'));
  await expect(openLibrary(box, '.', { cacheBytes: -1 })).rejects.toEqual(failure('BAD_REQUEST'));
  const repository = await openLibrary(box);
  for (const source of ['nope', '', 'main:f', '1'.repeat(40), 'main\0', 'main@{u}']) {
    await expect(repository.attributes({ source })).rejects.toEqual(failure('BAD_REVISION'));
  }
  const view = await repository.attributes();
  for (const path of ['../x', box.path('../f'), `${box.repo}2/f`, '/no/such/place'])
    await expect(view.check([path])).rejects.toEqual(failure('OUTSIDE_REPOSITORY'));
  for (const given of [['f'], [[1]], [['a\0b']], [['f'], ['a b']], [['f'], 'text'], []]) {
    await expect(view.check(...given)).rejects.toEqual(failure('BAD_REQUEST'));
    await expect(collect(view.stream(...given))).rejects.toEqual(failure('BAD_REQUEST'));
  }
  await expect(view.ls([':(x)'])).rejects.toEqual(failure('BAD_PATHSPEC'));
  await repository.close();
  await expect(view.check(['f'])).rejects.toEqual(failure('CLOSED'));
});

test('warnings are data, the same each time', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '!a x\n', 'd/.gitattributes': '\n* x #\n' });
  box.sh('git tag main');
  const view = await (await openLibrary(box)).attributes({ source: 'main' });
  const everywhere = [
    { kind: 'repository', message: "refname 'main' is ambiguous." },
    { kind: 'negative-pattern', file: '.gitattributes', line: 1 },
  ];
  expect(await view.warnings(['d/f', 'f', 'd/g'])).toMatchObject([
    ...everywhere,
    { kind: 'invalid-name', file: 'd/.gitattributes', line: 2 },
  ]);
  expect(await view.warnings()).toMatchObject(everywhere);
});

test("the host's files can be left out, and a hook's variables do not redirect it", async () => {
  const box = new Sandbox().write({ '../home/.config/git/attributes': '* user\n', '.gitattributes': '* own\n' });
  const answer = async (options) => attrsOf(await (await openLibrary(box, '.', options)).attributes(), 'f');
  expect(await answer()).toEqual({ user: true, own: true });
  vi.stubEnv('GIT_DIR', '/nowhere').stubEnv('HOME', box.env.HOME);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await answer({ env: undefined, hostFiles: false })).toEqual({ own: true });
});

test('long work lets the event loop turn, and stops when it is aborted or closed', async () => {
  const repository = await openLibrary(new Sandbox().commit({ '.gitattributes': '* x\n' }));
  const view = await repository.attributes();
  const many = Array.from({ length: 300_000 }, (_, i) => `d${i}/f`);
  const controller = new AbortController();
  setImmediate(() => controller.abort('enough'));
  await expect(view.check(many, ['x'], controller)).rejects.toMatchObject({
    code: 'ABORTED',
    name: 'AbortError',
    cause: 'enough',
  });
  setImmediate(() => repository.close());
  await expect(view.check(many)).rejects.toEqual(failure('CLOSED'));
});

test('a stream takes input only as it is read, and can be aborted while it waits', async () => {
  const view = await (await openLibrary(new Sandbox())).attributes();
  let taken = 0;
  async function* paths() {
    while (++taken < 3) yield 'f';
    await new Promise(() => {});
  }
  const controller = new AbortController();
  const stream = view.stream(paths(), ['x'], controller);
  expect([(await stream.next()).value, taken]).toEqual([{ path: 'f', attrs: { x: null } }, 1]);
  await stream.next();
  setImmediate(() => controller.abort());
  await expect(stream.next()).rejects.toEqual(failure('ABORTED'));
});

test.each(['closing', 'a call after its deletion'])('%s leaves no descriptor open', async (way) => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  box.sh('git gc -q');
  const open = () => readdirSync('/proc/self/fd').length;
  const before = open();
  const repository = await openRepository(box.repo, { env: box.env });
  await (await repository.attributes({ source: 'main' })).check(['f']);
  expect(open()).toBeGreaterThan(before);
  if (way === 'closing') await repository.close();
  else {
    box.sh('rm -rf .git');
    await expect(repository.attributes()).rejects.toEqual(failure('NOT_A_REPOSITORY'));
  }
  expect(open()).toBe(before);
});

test("the mode of a path in a revision is the tree's", async () => {
  const box = new Sandbox();
  box.sh('w d/run x; chmod +x d/run; ci one; git clone -q --bare . ../b.git');
  const view = await (await openLibrary(box, '../b.git')).attributes({ source: 'main' });
  const results = await view.check(['d/run', 'd', 'none'], ['builtin_objectmode']);
  expect(results.map(({ attrs }) => attrs.builtin_objectmode)).toEqual(['100755', '040000', null]);
});

test('a plug-in can start from the name of a file', async () => {
  const box = new Sandbox().commit({ '.gitattributes': 'd/*.c x\n', 'd/f': '' });
  box.sh('ln -s repo ../link; git worktree add -q ../linked; git clone -q --bare . ../b.git');
  const repository = await openLibrary(box, '../link/d');
  expect(repository).toMatchObject({ workTree: box.repo, gitDir: box.path('.git') });
  const given = [
    box.path('d/a.c'),
    box.path('../link/d/a.c'),
    `${box.repo}/e/../d/a.c`,
    Buffer.from(box.path('d/a.c')),
  ];
  for (const source of [undefined, 'main']) {
    const view = await repository.attributes({ source });
    const expected = given.map((path) => ({ path, attrs: { x: true } }));
    expect([await view.check(given), await collect(view.stream(given))]).toEqual([expected, expected]);
    expect((await view.explain(given)).map(({ path }) => path)).toEqual(given.map(() => 'd/a.c'));
    expect(await view.ls([box.path('d')])).toEqual(['d/f']);
  }
  expect(await openLibrary(box, '../linked')).toMatchObject({
    workTree: box.path('../linked'),
    gitDir: box.sh('git -C ../linked rev-parse --absolute-git-dir'),
  });
  const bare = await openLibrary(box, '../b.git');
  expect(bare).toMatchObject({ workTree: null, gitDir: box.path('../b.git') });
  const view = await bare.attributes();
  await expect(view.check([box.path('../b.git/f')])).rejects.toEqual(failure('OUTSIDE_REPOSITORY'));
  expect(await view.warnings()).toMatchObject([
    { kind: 'repository', message: expect.stringContaining('no work tree') },
  ]);
});
