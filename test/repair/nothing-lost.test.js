import { describe, expect, test } from 'vitest';
import { PNG, run, staged, storedAsIs, unstaged } from '../support/repair.js';
import { expectRefusal } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const RULES = '* text eol=lf';
const withCrlf = (...names) => Object.fromEntries(names.map((name) => [name, 'a\r\n']));

test('edits are left alone and named, however they are hidden', () => {
  const box = storedAsIs(RULES, withCrlf('edited', 'assumed', 'skipped', 'deleted', 'linked', 'same-size', 'plain'));
  box.sh(`git update-index --assume-unchanged assumed; git update-index --skip-worktree skipped
    for f in edited assumed skipped ../outside; do printf 'mine\\r\\n' > $f; done; rm deleted; ln -sf ../outside linked
    touch -r same-size ../time; printf 'b\\r\\n' > same-size; touch -r ../time same-size`);
  const { status, added, skipped } = run(box, 'repair');
  expect({ status, added }).toEqual({ status: 1, added: ['plain'] });
  expect(skipped.map(({ path }) => path)).toEqual(['assumed', 'deleted', 'edited', 'linked', 'same-size', 'skipped']);
  expect(box.sh('cat edited assumed skipped linked same-size; ls; git ls-files -v | grep -v ^H')).toBe(
    `${'mine\r\n'.repeat(4)}b\r\nassumed\nedited\nlinked\nplain\nsame-size\nskipped\nh assumed\nS skipped`,
  );
});

test('an attribute file with edits is not touched', () => {
  const box = storedAsIs('*.c eol=LF', { 'a.c': 'x\n' }).write({ '.gitattributes': '*.c eol=LF\n# mine\n' });
  expect(run(box, 'repair')).toMatchObject({ status: 1, edited: [], skipped: [{ path: '.gitattributes' }] });
});

test('nothing is written through a directory that has become a link', () => {
  const box = storedAsIs(RULES, withCrlf('d/f'));
  box.sh('mv d ../outside; ln -s ../outside d');
  expect(run(box, 'repair')).toMatchObject({ status: 1, added: [], refreshed: [] });
  expect(box.read('../outside/f')).toBe('a\r\n');
});

test('modes, links, submodules, conflicts and files outside a sparse checkout stay', () => {
  const box = storedAsIs(
    RULES,
    withCrlf('in/run', 'in/private', 'in/both', 'out/f'),
    `chmod 755 in/run; ln -s run in/link; mkdir in/sub; git update-index --add --cacheinfo 160000,${'1'.repeat(40)},in/sub`,
  );
  box.sh(`git sparse-checkout set in 2>/dev/null; git update-index --skip-worktree out/f; rm -rf out; chmod 600 in/private; id=$(git rev-parse :in/both)
    printf "0 ${'0'.repeat(40)}\\tin/both\\n100644 $id 2\\tin/both\\n100644 $id 3\\tin/both\\n" | git update-index --index-info`);
  const others =
    'git ls-files -s -t in/both in/link in/sub out; readlink in/link; stat -c %a in/run in/private; cat in/both';
  const before = box.sh(others);
  expect(run(box, 'repair').added).toEqual(['in/private', 'in/run']);
  expect(box.sh(others)).toBe(before);
  expect(box.sh('git ls-files -s in/run; cat in/run')).toMatch(/^100755 .*\na$/);
});

test('it works in a linked work tree', () => {
  const box = storedAsIs(RULES, withCrlf('f'));
  box.sh('git worktree add -q ../linked; git-attrs -C ../linked repair');
  expect([box.read('../linked/f'), staged(box, 'f')]).toEqual(['a\n', 'a\r\n']);
});

test('where git stores something else than was foretold, nothing changes', () => {
  const box = storedAsIs('*.txt text', withCrlf('a.txt', 'b.txt'));
  box.write({ '../home/.config/git/attributes': 'b.txt filter=upper\n' }).sh('git config filter.upper.clean "tr a A"');
  expectRefusal(box.gitAttrs(['repair']), /other bytes for 'b.txt'.*nothing was changed/);
  expect(box.sh('git diff --cached --name-only; ls .git | grep -c attrs || true')).toBe('0');
});

test('it refuses without git, in a bare repository, and while the index is locked', () => {
  const box = storedAsIs(RULES, withCrlf('f'));
  expectRefusal(box.gitAttrs(['repair'], { env: { PATH: box.root } }), /needs git/);
  box.sh('git clone -q --bare . ../bare; touch .git/index.lock');
  expectRefusal(box.gitAttrs(['-C', '../bare', 'repair']), /needs a work tree/);
  expectRefusal(box.gitAttrs(['repair']), /index is locked/);
  expect(box.read('f')).toBe('a\r\n');
});

// Ends the process, or fills the disk, at its Nth step that changes anything.
const SABOTEUR = `
const [fs, processes] = [require('fs'), require('child_process')];
const [how, at] = process.env.SABOTAGE.split(' ');
let count = 0;
for (const [module, name] of [[fs, 'writeFileSync'], [fs, 'renameSync'], [processes, 'spawn']]) {
  const real = module[name];
  module[name] = (...words) => {
    if (!/repo|git$/.test(words[0]) || ++count !== Number(at)) return real(...words);
    if (how === 'kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error('full'), { code: 'ENOSPC', errno: -28 });
  };
}`;

describe.each(['kill', 'full'])('stopped by %s', (how) => {
  const FILES = { ...withCrlf('a', 'd/b', 'd/c'), 'logo.png': PNG };
  const STATE = 'git ls-files -s; git ls-files -z | xargs -0 sha1sum; git status --porcelain; ls .git';

  test('at any step, a second run finishes the job', () => {
    const box = storedAsIs(RULES, FILES).write({ '../saboteur.js': SABOTEUR });
    box.sh('cp -a . ../start');
    run(box, 'repair');
    const finished = box.sh(STATE);
    const attempt = (step) => {
      box.sh('cd ..; rm -rf repo; cp -a start repo');
      const env = { NODE_OPTIONS: `--require ${box.path('../saboteur.js')}`, SABOTAGE: `${how} ${step}` };
      return box.gitAttrs(['repair'], { env });
    };
    let stopped = 0;
    // The last steps are those that change the repository.
    for (let step = sized(how === 'kill' ? 17 : 18, 1); ; step += sized(2, 1)) {
      const result = attempt(step);
      if (result.status === 0) break;
      if (how === 'full') expect(result.stderr).toMatch(/^fatal: .*No space left on device\n$/);
      expect([run(box, 'repair').status, box.sh(STATE)], `step ${step}`).toEqual([0, finished]);
      stopped++;
    }
    expect([stopped > 2, unstaged(box)]).toEqual([true, '']);
  });
});

test('an undo that was killed is finished before the next repair', () => {
  const box = storedAsIs(RULES, { ...withCrlf('a', 'b'), 'logo.png': PNG }).write({ '../saboteur.js': SABOTEUR });
  const { added } = run(box, 'repair');
  const env = { NODE_OPTIONS: `--require ${box.path('../saboteur.js')}`, SABOTAGE: 'kill 6' };
  box.gitAttrs(['repair', '--undo'], { env });
  expect([staged(box, 'a'), box.read('a')]).toEqual(['a\r\n', 'a\n']);
  expect([run(box, 'repair').added, unstaged(box)]).toEqual([added, '']);
});
