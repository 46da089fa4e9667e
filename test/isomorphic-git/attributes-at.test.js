import * as fs from 'node:fs';
import git from 'isomorphic-git';
import { memfs } from 'memfs';
import { expect, test } from 'vitest';
import { attributesAt } from '../../src/isomorphic-git.js';
import { loosePath } from '../support/forge.js';
import { openLibrary } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

const FILES = {
  '.gitattributes': '\xef\xbb\xbf*.c marked\n*.c text\n*.png binary\n*.txt text=auto\n',
  'a #?/.gitattributes': '*.c -text v=\xe9\n',
  'a #?/b.c': '',
};
const PATHS = ['a.c', 'a #?/b.c', 'a #?/b.c/below.png', 'none/deep/a.c'];
const answersIn = async (box) => (await (await openLibrary(box)).attributes({ source: 'main' })).check(PATHS);

test('on a file system in memory, it answers as the library does', async () => {
  const repo = { fs: memfs().fs, dir: '/repo' };
  await git.init(repo);
  repo.fs.mkdirSync('/repo/a #?');
  for (const [name, content] of Object.entries(FILES)) repo.fs.writeFileSync(`/repo/${name}`, content, 'latin1');
  await git.add({ ...repo, filepath: Object.keys(FILES) });
  await git.commit({ ...repo, message: 'one', author: { name: 'A', email: 'a@example.com' } });
  expect(await (await attributesAt(repo)).check(PATHS)).toEqual(await answersIn(new Sandbox().commit(FILES)));
});

test('it reads a bare repository, a tag and a short id, and stays at its revision', async () => {
  const box = new Sandbox().commit(FILES);
  box.sh("git tag -am one v1; git clone -q --bare --no-local . ../b.git; w .git/info/attributes 'a.c own'");
  const expected = await answersIn(box);
  const atHead = await attributesAt({ fs, dir: box.repo });
  box.commit({ '.gitattributes': '' }).sh('cp -r .git/info ../b.git');
  expect(await atHead.check(PATHS)).toEqual(expected);
  for (const ref of ['v1', box.sh('git rev-parse --short main~')])
    expect(await (await attributesAt({ fs, gitdir: box.path('../b.git'), ref, cache: {} })).check(PATHS)).toEqual(
      expected,
    );
});

test("it converts with the repository's settings and the revision's blobs", async () => {
  const box = new Sandbox().commit({ 'old.txt': 'a\r\n' }).commit(FILES);
  box.sh('git config core.autocrlf true');
  const view = await attributesAt({ fs, dir: box.repo });
  const stored = async (path) => String(Buffer.from((await view.toBlob(path, Buffer.from('b\r\n'))).blob));
  expect([await stored('old.txt'), await stored('new.txt'), await stored('other')]).toEqual(['b\r\n', 'b\n', 'b\n']);
});

test('a missing blob, an unknown revision and a wrong option are errors', async () => {
  const box = new Sandbox().commit(FILES);
  const codeOf = (options) =>
    attributesAt({ fs, dir: box.repo, ...options })
      .then((view) => view.check(PATHS))
      .catch(({ code }) => code);
  box.sh(`rm -f ${loosePath(box.sh('git rev-parse main:.gitattributes'))}`);
  expect(
    await Promise.all([{}, { ref: 'nope' }, { source: 'main' }, { dir: undefined }, { fs: {} }].map(codeOf)),
  ).toEqual(['MISSING_OBJECT', 'BAD_REVISION', 'BAD_REQUEST', 'BAD_REQUEST', 'BAD_REQUEST']);
});

test("explain tells the effects on the revision's own files, as the library does", async () => {
  const box = new Sandbox().commit({ 'a.png': '\x89PNG\r\n\0', 'd/crlf': 'a\r\n', lf: 'a\n', lost: 'lost', nb: '' });
  box.sh(`ln -s lf link; w .gitattributes $'* text=auto\\nnb filter=strip'; git add link .gitattributes
    git update-index --add --cacheinfo 160000,$(git rev-parse HEAD),sub; git commit -qm two
    git config filter.strip.clean cat; rm -f ${loosePath(box.sh('git rev-parse :lost'))}`);
  const paths = ['a.png', 'd/crlf', 'lf', 'lost', 'nb', 'link', 'd', 'sub', 'sub/f', 'new', 'lf/below'];
  const effectsIn = async (view) => (await view.explain(paths)).map(({ effects }) => effects);
  const effects = await effectsIn(await attributesAt({ fs, dir: box.repo }));
  expect(effects).toEqual(await effectsIn(await (await openLibrary(box)).attributes({ source: 'main' })));
  expect(effects[0].add).toBe('as-is');
});
