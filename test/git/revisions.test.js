import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { parseDate } from '../../src/git/revisions/dates.js';
import { Revisions } from '../../src/git/revisions/revisions.js';
import { idOf, treeOf, writeLoose } from '../support/forge.js';
import { openInProcess } from '../support/open.js';
import { seeded } from '../support/random.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const shared = new Sandbox(afterAll);
shared.sh(`
  at() { export GIT_COMMITTER_DATE="2024-0$1-01T12:00:00+0200"; w d/e/f $1; ci "$2"; }
  at 1 'first one'; at 2 'fix: a.b (x)'; git tag -am note v1; git checkout -qb side; at 3 'side {work}'
  git checkout -q main; w other x; git add -A; git commit -qm '!bang'; git merge -q --no-edit side; at 5 'last
body 12'
  git tag light HEAD~; git tag tree HEAD^{tree}; git tag blob HEAD:other; git -c advice.nestedTag=false tag -am note nested v1
  git remote add origin nowhere; git update-ref refs/remotes/origin/main HEAD~2; git update-ref refs/remotes/origin/side v1^{}
  git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/main; git branch -qu origin/main; git branch -qu main side
  git checkout -q --detach side; git checkout -q main; git update-ref plain HEAD~; git update-ref refs/worktree/mine HEAD~2
  git symbolic-ref refs/heads/dangling refs/heads/none; git pack-refs; git fetch -q . side main`);

async function ourTree(repository, revision) {
  try {
    const found = await new Revisions(repository, new Pacer()).tree(revision);
    return found?.kind === 'tree' ? found.id : undefined;
  } catch (error) {
    if (error.code !== 'BAD_REVISION') throw error;
    return undefined;
  }
}

function gitsTree(box, revision) {
  const id = box.run('git', ['rev-parse', '--verify', '--end-of-options', revision]);
  const tree = id.status === 0 && box.run('git', ['rev-parse', '--verify', `${id.stdout.trim()}^{tree}`]);
  return tree.status === 0 ? tree.stdout.trim() : undefined;
}

const NAMES = [
  ...[
    'HEAD',
    '@',
    'main',
    'side',
    'v1',
    'nested',
    'light',
    'tree',
    'blob',
    'origin',
    'plain',
    'worktree/mine',
    'FETCH_HEAD',
    'dangling',
    'none',
  ],
  ...[
    '@{0}',
    '@{1}',
    '@{4}',
    '@{5}',
    'HEAD@{3}',
    '@@{1}',
    'side@{1}',
    'side@{2}',
    'v1@{0}',
    'origin@{0}',
    '@{-1}',
    '@{-2}',
    '@{-3}',
    '@{-9}',
    '@{-0}',
  ],
  ...[
    '@{u}',
    '@{U}',
    'HEAD@{upstream}',
    'side@{u}',
    '@{push}',
    'side@{push}',
    'none@{u}',
    '@{-3}@{u}',
    '@{-3}@{1}',
    '@{u}@{0}',
    '@{}',
  ],
  ...[
    '@{2024-02-15}',
    'main@{2024-02-01 10:00:00}',
    'main@{2024-02-01 09:59:59}',
    '@{2024-02-01T12:00:00+02:00}',
    '@{2001-01-01}',
    '@{1706781600}',
  ],
  ...['@{2 days ago}', '@{1.year.2.weeks.ago}', '@{40 years ago}'],
  shared.sh('git describe --long'),
  shared.sh('git rev-parse --short HEAD~'),
];
const SUFFIXES = [
  '~',
  '~2',
  '~0',
  '^',
  '^2',
  '^0',
  '^3',
  '^{}',
  '^{tree}',
  '^{commit}',
  '^{tag}',
  '^{object}',
  '^{x}',
  '^{/}',
  '^{/fix: a}',
  '^{/!-a}',
];
const PATHS = ['', '', '', ':', ':d', ':d/', ':d/e', ':./d', ':d//e', ':d/e/f', ':d/e/f/', ':/d', ':none'];
const SEARCHES = [
  'first',
  '^fix',
  'a\\.b \\(x\\)',
  'one$',
  'last.body',
  '!-last',
  '!!bang',
  '!bang',
  '[[:digit:]]{2}',
  'side|first',
  '\\bone\\b',
  '[\\]',
  '(',
  'none',
];

test.each([...NAMES, ...SEARCHES.map((text) => `:/${text}`), ':other', ':0:d'])(
  '%s means what it means to git',
  async (revision) => {
    expect(await ourTree(openInProcess(shared), revision)).toBe(gitsTree(shared, revision));
  },
);

test('random revisions mean what they mean to git', async () => {
  const repository = openInProcess(shared);
  const parts = fc.tuple(
    fc.constantFrom(...NAMES),
    fc.array(fc.constantFrom(...SUFFIXES), { maxLength: 3 }),
    fc.constantFrom(...PATHS),
  );
  // Where such a suffix fails, git reads all from `@{` to the last brace as a date, and guesses at it.
  const revisions = parts.map((each) => each.flat().join('')).filter((text) => !/@\{.*\^\{/.test(text));
  const compare = async (revision) => (await ourTree(repository, revision)) === gitsTree(shared, revision);
  await fc.assert(fc.asyncProperty(revisions, compare), seeded(sized(100, 500)));
});

test.each(['main@{2001-01-01}', 'main@{99}', 'side@{push}', 'none@{u}', 'dangling', 'HEAD^{blob}', 'tree~1'])(
  "%s draws git's message",
  (revision) => {
    const [message] = shared.run('git', ['rev-parse', '--verify', revision]).stderr.split('\n');
    expect(shared.checkAttr(['-r', revision, 'x', 'f']).stderr.split('\n')[0]).toBe(message);
  },
);

test.each([
  'git config push.default current',
  'git config push.default upstream; git config branch.main.merge refs/heads/old',
  'git config push.default nothing',
  'git config remote.origin.push refs/heads/main:refs/heads/old',
  'git remote add fork x; git update-ref refs/remotes/fork/main HEAD; git config remote.pushDefault fork; git config push.default current',
])('@{push} after %s', async (script) => {
  const box = new Sandbox();
  box.sh(`for i in 1 2 3; do w f $i; ci $i; done; git remote add origin x
    git update-ref refs/remotes/origin/main HEAD~; git update-ref refs/remotes/origin/old HEAD~2; git branch -qu origin/main; ${script}`);
  expect(await ourTree(openInProcess(box), '@{push}')).toBe(gitsTree(box, '@{push}'));
});

// The answers are those of git 2.56. Older ones have none.
test.each([
  ['', 'fork'],
  ['git config remote.fork.push refs/heads/main:refs/heads/other', 'fork'],
  ['git config remote.fork.url elsewhere; git config remote.fork.pushUrl host:fork', 'fork'],
  ['git config remote.fork.pushUrl elsewhere', undefined],
  ['git config --add remote.fork.url elsewhere', 'fork'],
  ["git config --add remote.fork.url ''", undefined],
  ['git remote add twin host:fork', undefined],
  ['git config branch.main.pushRemote short:fork; git config url.host:.insteadOf short:', 'fork'],
  ['git config remote.fork.url short:fork; git config url.host:.pushInsteadOf short:', 'fork'],
  ['git config remote.fork.pushUrl short:fork; git config url.host:.pushInsteadOf short:', undefined],
  ['git config remote.fork.url s:k; git config url.no.insteadOf s; git config url.host:for.insteadOf s:', 'fork'],
  ['git config branch.main.pushRemote host:origin; git config push.default simple', 'origin'],
  ['git config push.default simple', undefined],
])('@{push} to a URL after "%s" is on the remote %s', async (script, remote) => {
  const box = new Sandbox();
  box.sh(`for name in origin fork; do
      w f $name; ci $name; git remote add $name host:$name; git update-ref refs/remotes/$name/main HEAD
    done
    git branch -qu origin/main; git config push.default current; git config branch.main.pushRemote host:fork; ${script}`);
  const expected = remote && gitsTree(box, `${remote}/main`);
  expect(await ourTree(openInProcess(box), '@{push}')).toBe(expected);
  expect(gitsTree(box, '@{push}') ?? expected).toBe(expected);
});

test('a short id that several objects share names the only tree-ish among them, or nothing', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  const prefix = box.sh('git rev-parse HEAD').slice(0, 4);
  const collide = (type, make) => {
    for (let i = 0; ; i++) if (idOf(type, make(i)).startsWith(prefix)) return writeLoose(box, type, make(i));
  };
  const blob = collide('blob', String);
  expect(box.checkAttr(['-r', prefix, 'x', 'f']).stdout).toBe('f: x: set\n');
  collide('tree', (i) => treeOf(['100644', i, blob]));
  expectRefusal(box.checkAttr(['-r', prefix, 'x', 'f']), /short object ID .* is ambiguous/);
  expect(box.checkAttr(['-r', `${prefix}~0`, 'x', 'f']).stdout).toBe('f: x: set\n');
});

test.each(['yesterday', 'last friday', '01/02/2024', '2024-13-01', 'ago'])('the date %s is refused by name', (date) => {
  expectRefusal(shared.checkAttr(['-r', `main@{${date}}`, 'x', 'f']), new RegExp(`unsupported date '${date}'`));
});

test('amounts of time add up', () => {
  const now = new Date(2024, 2, 15, 12);
  expect(parseDate('1 year 2 months 3 hours ago', now)).toBe(new Date(2023, 0, 15, 9).getTime() / 1000);
});

test('a search that would make a backtracking engine hang ends', () => {
  const box = new Sandbox().commit({}, 'a'.repeat(80));
  expectRefusal(box.checkAttr(['-r', ':/(a*)*b', 'x', 'f']), /not a valid tree-ish/);
  expectRefusal(box.checkAttr(['-r', ':/(a)\\1', 'x', 'f']), /back-references/);
});

test('grafts change parents, and a circle of them is refused', async () => {
  const box = new Sandbox();
  box.sh('for i in 1 2 3 4; do w f $i; ci $i; done; w .git/info/grafts "$(echo $(git rev-parse HEAD HEAD~2))"');
  expect(await ourTree(openInProcess(box), 'HEAD~2')).toBe(gitsTree(box, 'HEAD~2'));
  box.sh('echo $(git rev-parse HEAD~2 HEAD~ 2>/dev/null) >> .git/info/grafts');
  expectRefusal(box.checkAttr(['-r', 'HEAD~2000000000', 'x', 'f']), /its own ancestor/);
});
