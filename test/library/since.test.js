import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loosePath } from '../support/forge.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const paths = fc
  .array(fc.constantFrom('a', 'a.b', 'a0', 'b'), { minLength: 1, maxLength: 3 })
  .map((names) => names.join('/'));
const edits = fc.array(fc.tuple(paths, fc.constantFrom('100644', '100755', '120000', '160000', 'D'), fc.boolean()), {
  maxLength: 8,
});

function commitOf(changes, number) {
  const lines = changes.map(([path, mode, variant]) => {
    if (mode === 'D') return `D ${path}\n`;
    return mode === '160000'
      ? `M ${mode} ${String(1 + variant).repeat(40)} ${path}\n`
      : `M ${mode} inline ${path}\ndata 1\n${+variant}\n`;
  });
  return `commit refs/heads/main\ncommitter A <a@example.com> ${number} +0000\ndata 0\n${lines.join('')}\n`;
}

test('since lists what git diff lists, for a tree and for the index', async () => {
  const box = new Sandbox();
  const repository = await openLibrary(box);
  const agree = async (history, pathspecs) => {
    const script = `git fast-import --quiet --force; git read-tree main
      git diff --name-only --no-renames --diff-filter=d main~ main -- ${pathspecs.join(' ')}`;
    const expected = box
      .sh(script, { input: history.map(commitOf).join('') })
      .split('\n')
      .filter(Boolean);
    for (const options of [{ source: 'main' }, { cached: true }, {}]) {
      const view = await repository.attributes(options);
      expect(await view.ls(pathspecs, { since: 'main~' })).toEqual(expected);
      expect((await view.summary(pathspecs, { since: 'main~' })).paths).toBe(expected.length);
    }
  };
  await fc.assert(
    fc.asyncProperty(fc.tuple(edits, edits, edits), fc.array(paths, { maxLength: 1 }), agree),
    seeded(sized(15, 60)),
  );
});

test('a subtree that is the same on both sides is not read', async () => {
  const box = new Sandbox().commit({ 'same/f': 'kept', 'other/f': '1' }).commit({ 'other/f': '2' });
  box.sh(`rm -f ${loosePath(box.sh('git rev-parse main:same'))}`);
  const view = await (await openLibrary(box)).attributes({ source: 'main' });
  expect(await view.ls([], { since: 'main~' })).toEqual(['other/f']);
  await expect(view.ls()).rejects.toMatchObject({ code: 'MISSING_OBJECT' });
});

test('the command takes it with pathspecs of attributes, from a subdirectory', () => {
  const box = new Sandbox()
    .commit({ '.gitattributes': '*.c x\n', 'd/old.c': '' })
    .commit({ 'd/a.c': '', 'd/a.h': '', 'b.c': '' });
  expect(box.sh(`cd d; git-attrs ls -r main --since main~ ':(attr:x)'`)).toBe('a.c');
  expect(box.sh('git-attrs --attr-source main~ ls --since main~')).toBe('b.c\nd/a.c\nd/a.h');
});
