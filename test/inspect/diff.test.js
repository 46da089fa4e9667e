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

/** Commits by number, each with its number as the value of an attribute. */
function importHistory(box, commits) {
  const stream = commits.map(({ time, parents }, i) => {
    const from = parents.map((parent, nth) => `${nth === 0 ? 'from' : 'merge'} :${parent + 1}\n`).join('');
    const files = `M 644 inline .gitattributes\ndata <<E\nf n=${i}\nE\nM 644 inline f\ndata 0\n`;
    return `reset refs/heads/c${i}\ncommit refs/heads/c${i}\nmark :${i + 1}\ncommitter A <a@example.com> ${time} +0000\ndata 0\n${from}${files}\n`;
  });
  box.sh('git fast-import --quiet --force', { input: stream.join('') });
}

test('a range compares what git diff compares, whatever the clocks said', () => {
  const box = new Sandbox();
  const commit = fc.record({ time: fc.integer({ min: 1, max: 30 }), picks: fc.array(fc.nat(3), { maxLength: 4 }) });
  const compare = (random) => {
    const commits = random.map(({ time, picks }, i) => ({
      time: 100 * time + i,
      parents: [...new Set(picks.map((pick) => i - 1 - pick).filter((parent) => parent >= 0))],
    }));
    importHistory(box, commits);
    box.sh('git symbolic-ref HEAD refs/heads/c9');
    const ranges = ['c11...c10', 'c10...c8', 'c7...c11', '...c10', 'c8...', 'c9..c10', '..c3', 'c2^{tree}..'];
    const each = (command) =>
      box.sh(
        `for r in ${ranges.map((range) => `'${range}'`).join(' ')}; do ${command} 2>&1 | grep -oE 'n=[0-9]+|(no|multiple) merge.*'; echo; done`,
      );
    expect(each('git-attrs diff $r')).toBe(each('git diff $r'));
  };
  fc.assert(fc.property(fc.array(commit, { minLength: 12, maxLength: 12 }), compare), seeded(sized(8, 60)));
});

test('dots may be part of a revision, and a range without a base says why', async () => {
  const box = new Sandbox().commit({ f: '' }, 'wait... more').commit({ '.gitattributes': 'f a\n' });
  expect(box.sh("git-attrs diff --name-only ':/wait... more'")).toBe('f');
  expect(await (await openLibrary(box)).diff('HEAD~...')).toMatchObject([{ path: 'f' }]);
  expectRefusal(box.gitAttrs(['diff', 'HEAD^{tree}...HEAD']), /must be commits/);
  expectRefusal(box.gitAttrs(['diff', 'nope..HEAD']), /nope\.\.HEAD/);
  box.sh('git branch old HEAD~ && git clone -q --depth 1 --no-single-branch "file://$PWD" ../shallow');
  const inClone = { cwd: '../shallow' };
  expectRefusal(box.gitAttrs(['diff', 'origin/old...'], inClone), /no merge base.*git fetch --unshallow/);
  expect(box.sh('git fetch -q --unshallow && git-attrs diff --name-only origin/old...', inClone)).toBe('f');
});

test('a long run shows progress on a terminal, and erases it before it prints', () => {
  const box = moved().write({ '../clock.cjs': 'let now = 0; Date.now = () => (now += 1000);' });
  const command = `${process.execPath} -r ../clock.cjs ${box.launcher('git-attrs')} diff --no-color HEAD~ HEAD`;
  const onTerminal = (options) =>
    box.sh(`script -qec '${command} ${options}' /dev/null`).replaceAll('\x1b[K', '<erase>');
  expect(onTerminal('--summary')).toMatch(/^\r<erase>Comparing paths: 1\r.*Comparing paths: 3\r<erase>filter: /s);
  expect(onTerminal('--name-only')).toMatch(/\r<erase>art\/a b\.psd\r\nart\/c\.psd\r$/);
  expect(onTerminal('--format json')).not.toContain('<erase>');
  expect(box.bash(command).stderr).toBe('');
});
