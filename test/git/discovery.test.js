import { describe, expect, test } from 'vitest';
import { openInProcess } from '../support/open.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';

// The faulty line makes git print the name by which it knows the git directory.
function layout() {
  const box = new Sandbox().commit({ '.gitattributes': '/f top\n', 's/.gitattributes': 'f sub\n' });
  box.sh(`git clone -q --bare . ../b.git && git worktree add -q ../linked
    w .git/info/attributes '* #' && w ../b.git/info/attributes '* #'`);
  return box;
}

test('every way into a repository gives the answers and names that git gives', () => {
  const box = layout();
  const directories = [
    '.',
    's',
    '.git',
    '.git/refs',
    '../b.git',
    '../b.git/refs',
    '../linked',
    '../linked/s',
    '..',
    '../home',
  ];
  const settings = [
    '',
    'GIT_DIR=$ROOT/repo/.git',
    'GIT_DIR=$(realpath --relative-to=. $ROOT/repo/.git) GIT_WORK_TREE=$ROOT/repo',
    'GIT_DIR=$(realpath --relative-to=. $ROOT/b.git)',
    'GIT_DIR=$ROOT/linked/.git',
    'GIT_WORK_TREE=$ROOT/repo/s',
    'GIT_CEILING_DIRECTORIES=/nowhere:$ROOT/repo/:$ROOT',
  ];
  const ask = (setting, i) => `${setting} CHECK -a f s/f ../../f; echo "setting ${i}: $?"; echo 'setting ${i}' >&2`;
  for (const directory of directories)
    box.expectSameAsGit([`cd ${directory} || exit`, ...settings.map(ask)].join('\n'));
});

test.each([
  'GIT_DIR= CHECK -a f',
  'GIT_WORK_TREE= CHECK -a f',
  'GLOBAL(--work-tree=nope) CHECK -a f',
  'GLOBAL(-C s --git-dir=../.git --work-tree=..) CHECK -a f',
  'cd .git && GLOBAL(--bare) CHECK -a f',
  'cd ../b.git && GLOBAL(--bare) CHECK -a f',
  'w ../own/HEAD "ref: refs/heads/main" && GIT_DIR=../own GIT_COMMON_DIR=.git CHECK -a f',
  'git config -f .git/config core.worktree ../s && CHECK -a f',
  'git config -f .git/config core.bare true && CHECK -a f',
  'mkdir -p s/.git && cd s && CHECK -a f',
  'w s/.git nonsense && cd s && CHECK -a f',
  'w s/.git "gitdir: gone" && cd s && CHECK -a f',
  'w .git/config "[core]repositoryformatversion=2" && CHECK -a f',
  'w .git/config "[core]repositoryformatversion=1" "[extensions]a" b && CHECK -a f',
  'w .git/config "[core]repositoryformatversion=0" "[extensions]a" && CHECK -a f',
  'w .git/config "[core]repositoryformatversion=0" "[extensions]objectformat=sha256" && CHECK -a f',
  'cd ../b.git && GLOBAL(-c safe.bareRepository=explicit --git-dir=.) CHECK -a f',
  'echo short > .git/index && CHECK -a f',
  'seq 99 > .git/index && CHECK -a f',
])('%s', (script) => {
  layout().expectSameAsGit(script);
});

test('a bare repository is not discovered when that must be explicit', () => {
  const result = layout().checkAttr(['-c', 'safe.bareRepository=explicit', '-a', 'f'], { cwd: '../b.git' });
  expectRefusal(result, /cannot use bare repository '.*b.git'/);
});

describe("another user's repository", () => {
  const stranger = process.geteuid() + 1;
  const opens = (box, ...entries) => {
    box.write({ '../home/.gitconfig': `[safe]\n${entries.map((entry) => `directory=${entry}\n`).join('')}` });
    try {
      return Boolean(openInProcess(box, { uid: stranger }));
    } catch (error) {
      expect(error.code).toBe('UNSAFE_REPOSITORY');
      return false;
    }
  };

  test('is opened only where safe.directory allows it', () => {
    const box = new Sandbox();
    expect(
      [[box.repo], ['*'], [`${box.root}/*`], ['~/../repo'], ['', '*']].map((entries) => opens(box, ...entries)),
    ).not.toContain(false);
    expect(
      [[], [box.root], ['*', ''], [`${box.repo}/*`], ['repo']].map((entries) => opens(box, ...entries)),
    ).not.toContain(true);
  });

  test('cannot allow itself, but can be named', () => {
    const box = new Sandbox();
    box.sh("git config safe.directory '*'");
    expect(opens(box)).toBe(false);
    expect(openInProcess(box, { uid: stranger, env: { GIT_DIR: '.git' } }).location.workTree).toBe(box.repo);
  });

  test.runIf(process.geteuid() === 0)("is refused in git's words", () => {
    const box = new Sandbox();
    box.sh('chown -R 4321 .');
    expect(box.expectSameAsGit('CHECK x f').status).toBe(128);
    expect(box.expectSameAsGit('SUDO_UID=4321 CHECK x f').status).toBe(0);
  });
});
