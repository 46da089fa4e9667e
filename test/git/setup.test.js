// A look at a repository reuses what the last one worked out, and must still see every change.
import { statSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Repository } from '../../src/git/repository.js';
import { openInProcess } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

/** Gives further looks, once the setup is being reused. */
function looksAt(box, options) {
  const first = openInProcess(box, options);
  const look = () => new Repository(first.host, first.cache);
  expect(look().location).toBe(look().location);
  return look;
}

const settingIn = (repository) => repository.config.string('a.b');
const INCLUDE = "w .git/more '[a]' b=new";

test.each([
  ['its own file', 'true', 'git config a.b new'],
  ["the user's first file", 'true', 'git config --global a.b new'],
  ['a file in a folder that was not there', 'true', "w ../home/.config/git/config '[a]' b=new"],
  ['an include that was missing', 'git config include.path more', INCLUDE],
  [
    'the branch that an include depends on',
    `${INCLUDE}; git config includeIf.onbranch:x.path more`,
    'git checkout -qb x',
  ],
  [
    'the target of a link',
    `${INCLUDE}; w .git/less; ln -s less .git/l; git config include.path l`,
    'ln -sf more .git/l',
  ],
  ['a nearer repository', 'true', 'git init -q d; git -C d config a.b new'],
  ['another repository in its place', 'true', 'rm -rf .git; git init -q; git config a.b new'],
])('a change of %s is seen', (_, before, change) => {
  const box = new Sandbox().commit({ 'd/f': '' });
  box.sh(before);
  const look = looksAt(box, { cwd: box.path('d') });
  expect(settingIn(look())).toBeUndefined();
  box.sh(change);
  expect(settingIn(look())).toBe('new');
});

test.each([0, 10_000])(
  'a file with %i bytes of comment is seen to change, though its size and time do not',
  async (padding) => {
    const box = new Sandbox();
    const path = box.path('.git/config');
    const write = (value) => {
      const { mtime } = statSync(path);
      writeFileSync(path, `#${'-'.repeat(padding)}\n[a]\nb=${value}\n`);
      utimesSync(path, mtime, mtime);
    };
    write(0);
    // A large file is trusted by its times, once they are old enough to change with the next write.
    await setTimeout(padding && (statSync(path).ctimeMs % 1000 ? 150 : 2200));
    const look = looksAt(box);
    for (let value = 1; value < 10; value++) {
      write(value);
      expect(settingIn(look())).toBe(String(value));
    }
  },
);

test('a repository that is deleted, or changes hands, is no longer used', () => {
  const box = new Sandbox();
  box.sh('git config --global safe.directory "*"');
  const look = looksAt(box, { uid: 12_345 });
  box.sh('git config --global --unset safe.directory');
  expect(look).toThrow(/dubious ownership/);
  box.sh('rm -rf .git');
  expect(look).toThrow(/not a git repository/);
});

test('a warning about the setup comes with every look', () => {
  const box = new Sandbox();
  box.sh('git config core.worktree ..; git config core.bare true');
  const { host, cache, notices } = openInProcess(box);
  for (let i = 0; i < 3; i++) new Repository(host, cache);
  expect(notices).toHaveLength(4);
});

test.each([0, 200])('a packed ref among %i others is seen to move and to go', async (others) => {
  const box = new Sandbox().commit().commit();
  box.sh(
    `for i in $(seq ${others}); do echo create refs/tags/t$i HEAD; done | git update-ref --stdin; git pack-refs --all`,
  );
  await setTimeout(150);
  const look = looksAt(box);
  const tag = () => look().refs.resolve('refs/tags/x').id;
  const replaced = () => [...look().refs.list('refs/replace/').keys()];
  expect([tag(), replaced(), tag()]).toEqual([undefined, [], undefined]);
  for (const revision of ['HEAD', 'HEAD~']) {
    const id = box.sh(`git update-ref refs/tags/x ${revision}; git pack-refs --all; git rev-parse x`);
    expect([tag(), tag()]).toEqual([id, id]);
  }
  box.sh('git update-ref -d refs/tags/x; git replace HEAD HEAD~; git pack-refs --all');
  expect([tag(), replaced().length]).toEqual([undefined, 1]);
});
