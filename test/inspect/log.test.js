import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeText } from '../../src/base/bytes.js';
import { loosePath } from '../support/forge.js';
import { lowerLimits } from '../support/limits.js';
import { openLibrary } from '../support/open.js';
import { attributeFiles, seeded } from '../support/random.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const PATHS = ['', 'a/', 'b/', 'a/a/', 'a/b/', 'b/a/', 'none/']
  .flatMap((folder) => ['aa', 'B.c', 'b/'].map((name) => folder + name))
  .sort();

/** Each commit has exactly the files that are given. */
function importTrees(box, trees) {
  const commits = trees.map((files, i) => {
    const entries = Object.entries(files).map(([path, text]) => `M 644 inline ${path}\ndata ${text.length}\n${text}\n`);
    return `commit refs/heads/main\ncommitter A <a@example.com> ${i} +0000\ndata 0\ndeleteall\n${entries.join('')}\n`;
  });
  box.sh('git update-ref -d refs/heads/main && git fast-import --quiet', { input: commits.join('') });
}

function valuesByGit(box, revision) {
  const script = `git read-tree ${revision} && git check-attr --cached -a -z -- ${PATHS.join(' ')} 2>/dev/null`;
  const values = Object.fromEntries(PATHS.map((path) => [path, new Map()]));
  for (const [, path, name, value] of box.sh(script).matchAll(/([^\0]*)\0([^\0]*)\0([^\0]*)\0/g))
    values[path].set(name, value);
  return values;
}

test('the changes are those that asking git at every commit finds', async () => {
  const box = new Sandbox();
  const repository = await openLibrary(box);
  const asGitSays = (value) =>
    value === true ? 'set' : value === false ? 'unset' : value === null ? undefined : encodeText(value);
  const compare = async (versions, picks) => {
    // Each commit takes each file from one of the versions, or lacks it.
    const names = Object.keys({ ...versions[0], ...versions[1] });
    const files = {};
    const trees = picks.map(([which, version]) => {
      const name = names[which % names.length];
      if (versions[version]?.[name] === undefined) delete files[name];
      else files[name] = versions[version][name];
      return { ...files };
    });
    importTrees(box, [versions[0], versions[1], ...trees]);
    const ids = box.sh('git rev-list main').split('\n');
    const values = [...ids, '--empty'].map((revision) => valuesByGit(box, revision));
    const expected = ids.flatMap((id, i) =>
      PATHS.flatMap((path) => {
        const [now, old] = [values[i][path], values[i + 1][path]];
        return [...new Set([...old.keys(), ...now.keys()])]
          .sort()
          .filter((name) => old.get(name) !== now.get(name))
          .map((name) => [id, path, name, old.get(name), now.get(name)]);
      }),
    );
    const found = (await repository.log(PATHS.toReversed())).commits.flatMap(({ commit, paths }) =>
      paths.flatMap(({ path, changes }) =>
        changes.map((each) => [commit, path, each.name, asGitSays(each.old.value), asGitSays(each.new.value)]),
      ),
    );
    expect(found).toEqual(expected);
  };
  const picks = fc.array(fc.tuple(fc.nat(6), fc.nat(2)), { minLength: 6, maxLength: 6 });
  await fc.assert(fc.asyncProperty(fc.tuple(attributeFiles, attributeFiles), picks, compare), seeded(sized(6, 40)));
});

/** `d/f` gets `a` at the root commit, and `b` by a merge. */
function merged() {
  const box = new Sandbox().commit({ '.gitattributes': 'f a\n', 'd/f': '', 'other/f': '' }, 'first');
  box.sh('git checkout -qb topic');
  box.commit({ 'd/.gitattributes': 'f b=1\n' }, 'on the branch').sh('git checkout -q main');
  box.commit({ '.gitattributes': '# moved\n/**/f a\ng c\n' }, 'same values');
  box.sh("git merge -q -m 'merge' topic");
  return box.commit({ 'other/f': 'new' }, 'unrelated');
}

const subjectsOf = (box, args, options) =>
  JSON.parse(box.sh(`git-attrs log --format json ${args}`, options)).commits.map(({ subject }) => subject);

test('it follows first parents, and options narrow it', () => {
  const box = merged();
  const [merge, first] = ['HEAD~', 'HEAD~3'].map((revision) => box.sh(`git rev-parse --short=12 ${revision}`));
  expect(box.sh('git-attrs log f ./f', { cwd: 'd' }).split('\n')).toEqual([
    `${merge}  2024-01-01  A  merge`,
    'd/f',
    '  b: unspecified -> 1',
    '    now d/.gitattributes:1  f b=1',
    '',
    `${first}  2024-01-01  A  first`,
    'd/f',
    '  a: unspecified -> set',
    '    now .gitattributes:1  f a',
  ]);
  box.sh('git tag -am tag tag topic');
  expect(subjectsOf(box, '-r tag d/f')).toEqual(['on the branch', 'first']);
  expect(subjectsOf(box, '-n 1 d/f')).toEqual(['merge']);
  expect(subjectsOf(box, '-n1 --attr a d/f')).toEqual(['first']);
  expect(subjectsOf(box, '-n 0 d/f')).toEqual([]);
  expect(subjectsOf(box, 'g')).toEqual(['same values']);
});

test('the library and batch give what the command gives, in a bare repository', async () => {
  const box = merged();
  box.sh('git clone -q --bare . ../bare');
  const inBare = { cwd: '../bare' };
  const printed = JSON.parse(box.sh('git-attrs log --format json -r topic --attr b -n 1 d/f', inBare));
  expect(printed).toMatchObject({ commits: [{ subject: 'on the branch' }], shallow: null });
  const options = { source: 'topic', attrs: ['b'], maxCount: 1 };
  expect(await (await openLibrary(box, '../bare')).log(['d/f'], options)).toEqual(printed);
  const ask = (fields) => {
    const input = `${JSON.stringify({ op: 'log', paths: ['d/f'], ...fields })}\n`;
    return JSON.parse(box.sh('git-attrs batch', { ...inBare, input }));
  };
  expect(ask(options).result).toEqual(printed);
  for (const fields of [{ maxCount: -1 }, { maxCount: '1' }, { paths: null }, { since: 'topic' }])
    expect(ask(fields).error.code).toBe('BAD_REQUEST');
  expect(ask({ paths: ['../x'] }).error.code).toBe('OUTSIDE_REPOSITORY');
});

test('a shallow history says where it ends, and its last commit gets no blame', () => {
  const box = merged();
  box.sh('git clone -q --depth 3 "file://$PWD" ../shallow');
  const inClone = { cwd: '../shallow' };
  const end = box.sh('git rev-parse HEAD~2');
  expect(JSON.parse(box.sh('git-attrs log --format json d/f', inClone))).toMatchObject({
    commits: [{ subject: 'merge' }],
    shallow: end,
  });
  expect(JSON.parse(box.sh('git-attrs log --format json -n 1 d/f', inClone)).shallow).toBeNull();
  const [, shown, advice] = /ends at (\w+)\. `(.*)`/.exec(box.sh('git-attrs log d/f', inClone));
  expect(shown).toBe(end.slice(0, 12));
  box.sh(`${advice} -q`, inClone);
  expect(box.sh('git-attrs log d/f', inClone)).toBe(box.sh('git-attrs log d/f'));
});

test('it reads no tree beside the paths, and has printed what it found before a fault', () => {
  const box = merged();
  box.sh(`rm -f ${['HEAD:other', 'HEAD~3'].map((name) => loosePath(box.sh(`git rev-parse ${name}`))).join(' ')}`);
  expect(subjectsOf(box, '-n 1 d/f')).toEqual(['merge']);
  expect(box.bash('git-attrs log d/f 2>&1', { realProcess: true })).toMatchObject({
    status: 128,
    stdout: expect.stringMatching(/merge\n.*fatal: commit \w+ is missing/s),
  });
});

test('a reader that has gone is no failure', () => {
  const closedPipe = 'exec 3> >(true); wait $!; git-attrs log d/f >&3';
  expect(merged().bash(closedPipe, { realProcess: true })).toEqual({ status: 0, stdout: '', stderr: '' });
});

function withCommit(header, message) {
  const box = new Sandbox().commit({ '.gitattributes': 'f a\n' });
  const input = `tree ${box.sh('git rev-parse HEAD:')}\n${header}\ncommitter C <c@example.com> 5 +0000\n\n${message}`;
  box.sh('git update-ref HEAD $(git hash-object -w -t commit --literally --stdin)', { input });
  return box;
}

test.each([
  ['author A B <a@example.com> 1700000000 -0930', '\n\n  two \nlines\r\n \nbody\n'],
  ['author Zo\xc3\xab <> 86399 +1400', 'no line end'],
  ['author Zo\xeb <z@example.com> 1 +0100\nencoding ISO-8859-1', 'caf\xe9\n'],
  ['author A <a> 1 +0100\nencoding unknown', ''],
])('the author, date and subject are those of git log: %j', async (header, message) => {
  const box = withCommit(header, message);
  const [{ commit, date, author, email, subject }] = (await (await openLibrary(box)).log(['f'])).commits;
  const byGit = box.sh("git log -1 --format='%H|%aI|%an|%ae|%s'");
  expect([commit, date, author, email, subject].join('|')).toBe(Buffer.from(byGit, 'latin1').toString());
});

test('a malformed commit is shown as text that cannot command the terminal', () => {
  const box = withCommit('author \x1b[2J <a> 99999999999999999999 +0000', 'a\x1b]0;b\x07 \xff\n');
  expect(box.sh('git-attrs log f')).toMatch(/^\w{12} {2}undated {2}[^\x1b\x07]*$/);
  expect(JSON.parse(box.sh('git-attrs log --format json f')).commits[0]).toMatchObject({ date: null });
});

test('what is no commit, no count or a circle is refused', () => {
  expectRefusal(new Sandbox().gitAttrs(['log', 'f']), /'HEAD' names no commit/);
  const box = merged();
  expectRefusal(box.gitAttrs(['log', '-r', 'HEAD:', 'f']), /is a tree, not a commit/);
  expect(box.gitAttrs(['log', '-n', 'x', 'f']).status).toBe(129);
  box.sh('mkdir -p .git/info && echo $(git rev-parse HEAD~2 HEAD) > .git/info/grafts');
  expectRefusal(box.gitAttrs(['log', 'none']), /its own ancestor/);
});

test('a long history raises the budget, up to a limit', async () => {
  const box = new Sandbox();
  importTrees(
    box,
    Array.from({ length: 300 }, (_, i) => ({ '.gitattributes': 'f a\n', 'd/f': `${i}` })),
  );
  lowerLimits({ callSteps: 200_000 });
  expect((await (await openLibrary(box)).log(['d/f'])).commits).toHaveLength(1);
  lowerLimits({ allowedCommits: 10 });
  await expect((await openLibrary(box)).log(['d/f'])).rejects.toThrow('callSteps');
});

test('where only a macro changed, its definitions are shown', () => {
  const box = new Sandbox().commit({ '.gitattributes': '[attr]m text\na m\n' });
  box.commit({ '.gitattributes': '[attr]m -text\na m\n' });
  expect(box.gitAttrs(['log', '-n', '1', 'a']).stdout.split('\n').slice(2, 7)).toEqual([
    '  text: set -> unset',
    '    was .gitattributes:2  a m',
    '    via .gitattributes:1  [attr]m text',
    '    now .gitattributes:2  a m',
    '    via .gitattributes:1  [attr]m -text',
  ]);
});
