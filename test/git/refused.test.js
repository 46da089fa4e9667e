// What the system refuses to show is never taken for absent.
import { chmodSync } from 'node:fs';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { openRepository } from '../../src/index.js';
import { Sandbox } from '../support/sandbox.js';

const NOBODY = 65_534;
const isRoot = process.geteuid() === 0;

/** `main` is packed at `v=1` and loose at `v=2`. The objects of the first commit are packed, and the others loose. */
const original = new Sandbox(afterAll).commit({ '.gitattributes': '* v=1\n' });
original.sh('git tag old; git gc -q; mkdir -p .git/info .git/refs/replace .git/refs/remotes');
original.commit({ '.gitattributes': '* v=2\n' });

function repositoryWith(script) {
  const box = new Sandbox();
  box.sh(`cp -R '${original.repo}/.' . && { ${script}; }`);
  return box;
}

async function ask(box, options, folder = '.') {
  const repository = await openRepository(box.path(folder), { env: box.env });
  try {
    const view = await repository.attributes(options);
    const [{ attrs }] = await view.check(['f'], ['v']);
    return { v: attrs.v, warnings: (await view.warnings()).map(({ message }) => message) };
  } finally {
    await repository.close();
  }
}

/** Root is refused nothing, so it asks as another user, once all the code has been loaded. */
async function askWithout(box, denied, options, folder) {
  await ask(box, options, folder);
  const paths = box.sh(`printf '%s\\n' ${denied}`).split('\n');
  if (isRoot) box.sh(`chown -R ${NOBODY} $ROOT`);
  for (const path of paths) chmodSync(box.path(path), 0);
  onTestFinished(() => {
    for (const path of paths) chmodSync(box.path(path), 0o700);
  });
  if (isRoot) process.seteuid(NOBODY);
  try {
    return await ask(box, options, folder).catch((error) => error);
  } finally {
    if (isRoot) process.seteuid(0);
  }
}

const MAIN = { source: 'main' };
const OLD = { source: 'old' };
const BORROWS = 'mkdir ../lent; mv .git/objects/pack ../lent; echo $ROOT/lent > .git/objects/info/alternates';

test.each([
  ['.git/refs/heads', MAIN],
  ['.git/refs/heads/main', MAIN],
  ['.git/refs/tags', MAIN],
  ['.git/refs', OLD],
  ['.git/refs/replace', MAIN],
  ['.git/packed-refs', OLD],
  ['.git/logs', { source: 'main@{1}' }],
  ['.git/info', { source: 'main~1' }],
  ['.git/HEAD', {}],
  ['.git', {}],
  ['.git/config', {}],
  ['.git/index', { cached: true }],
  ['.git/objects', MAIN],
  ['.git/objects/??', MAIN],
  ['.git/objects/pack', OLD],
  ['.git/objects/pack/*.idx', OLD],
  ['.git/objects/pack/*.pack', OLD],
  ['.git/objects/info', OLD, BORROWS],
  ['../lent', OLD, BORROWS],
  ['../included', {}, 'w ../included; git config --global include.path $ROOT/included'],
  ['../hidden', {}, "w ../hidden/rules; git config core.attributesFile ':(optional)../hidden/rules'"],
])('without %s, %j is an IO_ERROR', async (denied, options, script = 'true') => {
  const error = await askWithout(repositoryWith(script), denied, options);
  expect(error).toMatchObject({ code: 'IO_ERROR', message: expect.stringMatching(/Permission denied/) });
});

test('a repository that cannot be read is not passed over for the one around it', async () => {
  const box = repositoryWith('git init -q inner');
  expect(await askWithout(box, 'inner/.git', {}, 'inner')).toMatchObject({ code: 'IO_ERROR' });
});

test('an id that may be in a place that cannot be read is not unknown', async () => {
  for (const length of [8, 40]) {
    const box = repositoryWith('true');
    const source = box.sh('git rev-parse main').slice(0, length);
    expect(await askWithout(box, '.git/objects/??', { source })).toMatchObject({ code: 'IO_ERROR' });
  }
});

test.each([
  ['.git/objects/pack', MAIN, '2', []],
  ['.git/objects/pack/*.idx', MAIN, '2', []],
  ['.git/objects/??', OLD, '1', []],
  ['.git/refs/remotes', MAIN, '2', []],
  ['.git/refs/heads', {}, '2', []],
  ['../home', {}, '2', [expect.stringMatching(/git\/attributes': Permission denied/)]],
  ['.git/objects/info', MAIN, '2', ["unable to access '.git/objects/info/alternates': Permission denied"]],
  ['.git/info', MAIN, '2', ["unable to access '.git/info/attributes': Permission denied"]],
  ['.gitattributes', {}, '2', ["unable to access '.gitattributes': Permission denied"]],
])('without %s, %j is still answered', async (denied, options, v, warnings) => {
  expect(await askWithout(repositoryWith('true'), denied, options)).toEqual({ v, warnings });
});

test('a file that happens to be called HEAD is in the way of nothing', async () => {
  expect(await askWithout(repositoryWith('w d/HEAD x'), 'd/HEAD', {}, 'd')).toMatchObject({ v: '2' });
});
