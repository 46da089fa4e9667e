import { expect, test } from 'vitest';
import { canRun, Sandbox } from './support/sandbox.js';

test.runIf(canRun('git-lfs'))('it agrees with git and Git LFS on what Git LFS writes', () => {
  const box = new Sandbox();
  box.sh(`git lfs install --local
    git lfs track '*.psd' 'big files/**'; git lfs track --lockable '*.blend'
    git lfs track --filename 'my [draft] file #1.bin' 'a*b?.dat'
    for name in a.psd d/b.blend 'big files/c' 'my [draft] file #1.bin' 'my d file #1.bin' 'a*b?.dat' axby.dat plain.txt; do w "$name" "$name"; done
    ci one`);
  expect(box.expectSameAsGit('git ls-files -z | CHECK -a --stdin -z').stdout).toContain(
    'my [draft] file #1.bin\0filter\0lfs\0',
  );
  const inLfs = box.sh('git lfs ls-files --name-only');
  expect(inLfs.split('\n')).toHaveLength(5);
  expect(box.sh("git-attrs ls ':(attr:filter=lfs)'")).toBe(inLfs);
  expect(box.sh("git-attrs ls ':(attr:lockable)'")).toBe('d/b.blend');
  expect(box.sh('git lfs fsck --pointers >&2 && git-attrs lint --format json')).toBe('{"findings":[]}');

  box.sh(
    'git update-index --add --cacheinfo 100644,$(echo raw | git hash-object -w --stdin),raw.psd; git commit -qm raw',
  );
  const fsck = box.bash('git lfs fsck --pointers');
  const lint = box.gitAttrs(['lint', '--format', 'json']);
  expect([fsck.status, lint.status]).toEqual([1, 1]);
  expect(JSON.parse(lint.stdout).findings).toMatchObject([
    { rule: 'lfs-not-pointer', paths: fsck.stdout.match(/(?<=unexpectedGitObject: ")[^"]+/g) },
  ]);
});
