// Corners of git's behaviour. Where the machine's git may be too old to judge, the expected value is written out.
import { expect, test, vi } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { parseDate } from '../../src/git/revisions/dates.js';
import { Revisions } from '../../src/git/revisions/revisions.js';
import { openInProcess } from '../support/open.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';

const twoCommits = () => new Sandbox().commit({ '.gitattributes': '* v=1\n' }).commit({ '.gitattributes': '* v=2\n' });

async function lookUp(box, revision, options) {
  const repository = openInProcess(box, options);
  const found = await new Revisions(repository, new Pacer()).tree(revision);
  return { id: found?.id, messages: repository.notices.map(({ message }) => message) };
}

test('a damaged pack index fails only the short ids that are nowhere else', async () => {
  const box = twoCommits();
  box.sh('git gc -q; git branch 1234; cd .git/objects/pack; for p in pack-*; do echo junk > ._$p; done');
  expect(await lookUp(box, '0000')).toEqual({ id: undefined, messages: [] });
  const [short, tree] = box.sh('git rev-parse --short HEAD; git rev-parse HEAD:').split('\n');
  box.sh('touch .git/objects/pack/pack-dead.{idx,pack}');
  for (const name of [short, '1234']) expect(await lookUp(box, name)).toEqual({ id: tree, messages: [] });
  await expect(lookUp(box, '0000')).rejects.toMatchObject({ code: 'CORRUPT' });
});

const WHEN = 'Mon, 1 Jan 2024 00:00:00 +0000';

test('a reflog that does not go on from entry to entry is read as git 2.55 reads it', async () => {
  const box = twoCommits();
  const [second, first] = box.sh('git branch -M trunk; git rev-parse HEAD: HEAD~:').split('\n');
  expect(await lookUp(box, 'HEAD@{1}')).toEqual({
    id: second,
    messages: [`log for ref HEAD unexpectedly ended on ${WHEN}`],
  });
  expect(await lookUp(box, 'HEAD@{2}')).toEqual({ id: second, messages: [] });
  box.sh('git reflog delete HEAD@{2}');
  expect(await lookUp(box, 'HEAD@{2}')).toEqual({ id: first, messages: [`log for ref HEAD has gap after ${WHEN}`] });
});

test.each([
  ['Europe/Berlin', '2024-07-15T10:00:00Z'],
  ['Europe/Berlin', '2024-03-31T00:30:00Z'],
  ['America/New_York', '2024-12-31T23:30:00Z'],
  ['Australia/Sydney', '2024-05-06T16:30:00Z'],
  ['Asia/Tokyo', '2024-07-15T10:00:00Z'],
])('dates in %s at %s are the ones that git means', (TZ, now) => {
  const dates = [
    '1 month ago',
    '6 months ago',
    '1.year.5.months.ago',
    '200 days 3 months ago',
    '2024-01-10',
    '2023-08-10',
    '2024-01-10 12:00',
  ];
  const env = { TZ, GIT_TEST_DATE_NOW: String(Date.parse(now) / 1000) };
  const gits = new Sandbox().run('git', ['rev-parse', ...dates.map((date) => `--since=${date}`)], { env }).stdout;
  vi.stubEnv('TZ', TZ);
  const ours = dates.map((date) => `--max-age=${parseDate(date, new Date(now))}\n`);
  vi.unstubAllEnvs();
  expect(ours.join('')).toBe(gits);
});

test("inside a linked work tree's git directory, the index and that directory are read, unless the repository is bare", () => {
  const box = twoCommits();
  box.sh('git worktree add -q ../w; git clone -q --bare . ../b; git -C ../b worktree add -q ../v');
  expect(box.expectSameAsGit('cd .git/worktrees/w; CHECK v f').stdout).toBe('f: v: 2\n');
  expect(box.expectSameAsGit('cd .git/worktrees/w; w .gitattributes "* v=3"; CHECK v f').stdout).toBe('f: v: 3\n');
  expect(box.expectSameAsGit('cd ../b/worktrees/v; CHECK v f').stdout).toBe('f: v: unspecified\n');
});

test('a named pipe waits for its writer', () => {
  const box = new Sandbox();
  const late = (pipe) => `mkfifo ${pipe}; (sleep 0.7; echo '* x' > ${pipe}) &`;
  expect(box.sh(`${late('../p')} check-attr -c core.attributesFile=../p x f`)).toBe('f: x: set');
  expect(box.sh(`${late('.gitattributes')} check-attr x f; rm .gitattributes`)).toBe('f: x: set');
  expect(box.expectSameAsGit('true | GLOBAL(-c core.attributesFile=/dev/stdin) CHECK x f').stderr).toBe('');
});

test('a prefix before an absolute path is dropped', () => {
  const box = new Sandbox().write({ '../rules': '* x\n' });
  box.sh('git config core.attributesFile "%(prefix)/$ROOT/rules"');
  expect(box.expectSameAsGit('CHECK x f').stdout).toBe('f: x: set\n');
});

test('safe.directory may be optional, or follow a prefix', () => {
  const box = new Sandbox();
  const openWith = (value) => {
    box.sh(`git config --global safe.directory '${value}'`);
    return () => openInProcess(box, { uid: 12_345 }).notices;
  };
  for (const value of [`:(optional)${box.repo}`, `%(prefix)/${box.repo}`]) expect(openWith(value)()).toEqual([]);
  expect(openWith(`:(optional)${box.root}/gone`)).toThrow(/dubious ownership/);
  expect(openWith('~no-such-user/x')).toThrow("failed to expand user dir in: '~no-such-user/x'");
});

test.each([
  ['worktree:repo', 'repo'],
  ['worktree:w', 'w'],
  ['worktree:$ROOT/', 'repo w'],
  ['worktree:$ROOT/repo/', ''],
  ['worktree:REPO', ''],
  ['worktree/i:REPO', 'repo'],
  ['worktree:**', 'repo w'],
])('includeIf "%s" holds in "%s"', (condition, folders) => {
  const box = new Sandbox().commit();
  box.sh(`git worktree add -q ../w; git init -q --bare ../b; w ../more '[a]' b
    git config --global "includeIf.${condition}.path" $ROOT/more`);
  const holds = (folder) => openInProcess(box, { cwd: `${box.root}/${folder}` }).config.boolean('a.b');
  expect(['repo', 'w', 'b'].filter(holds).join(' ')).toBe(folders);
});

test.each(['$ROOT/store', '../../store'])('refs can be kept at files://%s', async (place) => {
  const box = twoCommits();
  const [second, first] = box.sh('git worktree add -q -b side ../w HEAD~; git rev-parse HEAD: HEAD~:').split('\n');
  box.sh(`mkdir -p ../store/worktrees/w; cd .git; mv refs logs ../../store; mkdir refs
    for d in . worktrees/w; do cp $d/HEAD ../../store/$d; echo 'ref: refs/heads/.invalid' > $d/HEAD; done
    cd /; git config -f $ROOT/repo/.git/config core.repositoryFormatVersion 1
    git config -f $ROOT/repo/.git/config extensions.refStorage "files://${place}"`);
  expect((await lookUp(box, 'HEAD')).id).toBe(second);
  expect((await lookUp(box, 'main@{1}')).id).toBe(first);
  expect((await lookUp(box, 'HEAD', { cwd: `${box.root}/w` })).id).toBe(first);
});

test('a reftable can be kept elsewhere, and an unknown store is refused', async () => {
  const box = new Sandbox();
  box.sh('fixture reftable');
  const { id } = await lookUp(box, 'HEAD');
  const keepAt = (uri) => box.sh(`cd ..; git config -f repo/.git/config extensions.refStorage ${uri}`);
  box.sh('mkdir ../store; mv .git/reftable ../store');
  keepAt('reftable://$ROOT/store');
  expect(await lookUp(box, 'HEAD')).toEqual({ id: expect.stringMatching(id), messages: [] });
  keepAt('postgres://db');
  expectRefusal(box.checkAttr(['x', 'f']), /invalid value for 'extensions.refstorage': 'postgres:\/\/db'/);
});
