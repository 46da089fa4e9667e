import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loosePath } from '../support/forge.js';
import { openLibrary } from '../support/open.js';
import { attributeFiles, seeded } from '../support/random.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const PATHS = ['', 'a/', 'b/', 'A/', 'a/a/', 'a/b/', 'b/a/'].flatMap((folder) =>
  ['aa', 'ab', 'B.c', '1'].map((name) => folder + name),
);

test('the changes are those that comparing every path finds', async () => {
  const box = new Sandbox().commit(Object.fromEntries(PATHS.map((path) => [path, ''])));
  const repository = await openLibrary(box);
  const valuesAt = async (source) => {
    const view = await repository.attributes({ source });
    return new Map((await view.check(await view.ls())).map(({ path, attrs }) => [path, attrs]));
  };
  const compare = async (files, kept, gone) => {
    box.sh(`git checkout -q ${box.sh('git rev-list --max-parents=0 HEAD')} -- .; rm -f ${gone}`);
    box.commit(Object.fromEntries(Object.entries(files).filter((_, i) => kept[i])));
    const [before, after] = [await valuesAt('HEAD~'), await valuesAt('HEAD')];
    const expected = [...before].flatMap(([path, old]) => {
      const names = after.has(path) ? [...new Set(Object.keys({ ...old, ...after.get(path) }))].sort() : [];
      return names
        .map((name) => [path, name, old[name] ?? null, after.get(path)[name] ?? null])
        .filter(([, , a, b]) => a !== b);
    });
    for (const side of ['HEAD', undefined]) {
      const found = (await repository.diff('HEAD~', side)).flatMap(({ path, changes }) =>
        changes.map((each) => [path, each.name, each.old.value, each.new.value]),
      );
      expect(found).toEqual(expected);
    }
  };
  await fc.assert(
    fc.asyncProperty(
      attributeFiles,
      fc.array(fc.boolean(), { minLength: 7, maxLength: 7 }),
      fc.constantFrom(...PATHS),
      compare,
    ),
    seeded(sized(5, 25)),
  );
});

function moved() {
  const box = new Sandbox().commit({
    'same/f': 'same',
    'art/.gitattributes': '*.psd filter=lfs lockable\n',
    'art/a b.psd': '',
    'art/c.psd': '',
  });
  return box.commit({ 'art/.gitattributes': '*.psd lockable\nc.psd -lockable\n', 'art/new.psd': '' });
}

test('a subtree with the same rules on both sides is never read', () => {
  const box = moved();
  box.sh(`rm -f ${loosePath(box.sh('git rev-parse HEAD:same'))}`);
  expect(box.sh('git-attrs diff --name-only HEAD~ HEAD')).toBe('art/a b.psd\nart/c.psd');
});

test('options narrow and shape the output', () => {
  const box = moved();
  const diff = (args, cwd) => box.bash(`git-attrs diff ${args}`, { cwd });
  expect(diff('-z --attr lockable HEAD~').stdout).toBe('art/c.psd\0lockable\0set\0unset\0');
  expect(diff('-z --name-only HEAD~ HEAD -- c.psd', 'art').stdout).toBe('art/c.psd\0');
  expect(diff("--name-only HEAD~ -- ':(attr:filter=lfs)' ':!*c.psd'").stdout).toBe('art/a b.psd\n');
  expect(JSON.parse(diff('--format json --summary --attr filter HEAD~').stdout).summary).toMatchObject({
    paths: 2,
    changes: [
      {
        name: 'filter',
        old: { value: 'lfs', rule: { file: 'art/.gitattributes', line: 1 } },
        new: { value: null, rule: null },
        count: 2,
      },
    ],
  });
  expect(JSON.parse(diff('--format json HEAD~').stdout).paths.map(({ changes }) => changes.length)).toEqual([1, 2]);
  expect(diff('--format json --exit-code HEAD')).toMatchObject({ stdout: '{"paths":[]}\n', status: 0 });
  expect([diff('--exit-code HEAD~').status, diff('HEAD~').status, diff('a b c').status]).toEqual([1, 0, 129]);
});

test('bad revisions and pathspecs are refused, as is a work tree that is not there', () => {
  const box = moved();
  box.sh('git clone -q --bare . ../b.git');
  expectRefusal(box.gitAttrs(['diff', 'HEAD', 'nope']), /nope/);
  expectRefusal(box.gitAttrs(['diff', 'HEAD', '--', ':(x)']), /bad pathspec/);
  expectRefusal(box.gitAttrs(['diff', 'HEAD'], { cwd: '../b.git' }), /no work tree/);
});
