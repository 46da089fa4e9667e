import { expect, test } from 'vitest';
import { hideServerPaths } from '../../src/cli/git-attrs/server-paths.js';
import { Sandbox } from '../support/sandbox.js';

test.each([
  ["pack '/srv/my git/a.git/./objects/pack/p.pack' is corrupt", "pack 'objects/pack/p.pack' is corrupt"],
  ["not a repository: '/srv/my git/a.git'", "not a repository: '.'"],
  ["pack '/srv/my git/a.git2/objects/p.pack' and 'd/e'", "pack '.../p.pack' and 'd/e'"],
  ["unable to list '/srv/it's here/objects': no", "unable to list '.../objects': no"],
  ['bad config line 1 in file /etc/my git/config', 'bad config line 1 in file .../config'],
  ['C:\\Git\\etc\\config: bad', '.../config: bad'],
  ["unable to access '../../pool/objects'", "unable to access '.../objects'"],
  ["main:/a and 'd/srv/my git/a.git/f' are bad", "main:/a and 'd/srv/my git/a.git/f' are bad"],
])('%s', (message, shown) => {
  expect(hideServerPaths(message, '/srv/my git/a.git')).toBe(shown);
});

test.each([[[]], [['--workers', '1']]])('batch --root %j shows paths only to the administrator', (options) => {
  const box = new Sandbox().commit({ '.gitattributes': '* text\n', 'd/.gitattributes': '* -text\n', a: '' });
  box.write({
    '../home/.config/git/attributes': '* diff\n-\n"\n* a/b\n',
    '../home/.gitconfig': '[core]\nautocrlf = true\n',
  });
  box.sh(`git clone -q --bare . ../s.git; cp -r ../s.git ../bad.git; echo '[' > ../bad.git/config; cd ../s.git
    f=objects/$(git rev-parse main:d/.gitattributes | sed 's|..|&/|'); rm $f; echo junk > $f
    w objects/info/alternates "$ROOT/gone/objects"`);
  const requests = [
    { paths: ['a', 'd/a'] },
    { op: 'explain', paths: ['a'] },
    { op: 'lint' },
    { op: 'ls', summary: true },
    { repo: 'bad.git', paths: ['a'] },
    { repo: 'home', paths: ['a'] },
  ];
  const input = requests.map((each) => `${JSON.stringify({ repo: 's.git', source: 'main', ...each })}\n`).join('');
  const { stdout, stderr } = box.gitAttrs(['batch', '--root', '..', ...options], { input, env: { GIT_ADVICE: '1' } });
  expect(stdout).not.toContain(box.root);
  expect(stdout).toMatch(/loose object 'objects\/\w\w\/\w+' is corrupt/);
  expect(stdout).toContain('.../attributes');
  expect(stderr).toContain(`loose object '${box.root}/s.git/objects/`);
});
