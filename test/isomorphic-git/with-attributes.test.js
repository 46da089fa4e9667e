import { execFileSync } from 'node:child_process';
import * as nodeFs from 'node:fs';
import { join, relative } from 'node:path';
import git from 'isomorphic-git';
import { memfs } from 'memfs';
import { describe, expect, test } from 'vitest';
import { withAttributes } from '../../src/isomorphic-git.js';
import { withRules } from '../support/lint.js';
import { canRun, Sandbox } from '../support/sandbox.js';

const FILES = {
  '.gitattributes': '*.txt text=auto\n*.png text=auto\n*.sh eol=lf\n*.raw -text\n*.id ident\n*.csv filter=lfs\n',
  'win/.gitattributes': '*.txt eol=crlf\n*.u16 text working-tree-encoding=UTF-16LE\n',
  'a.txt': 'a\r\nb\n',
  'a.png': '\x89PNG\r\n\x1a\n\0',
  'a.sh': 'a\r\n',
  'a.raw': 'a\r\nb\n',
  'a.id': '$Id$\n',
  'a.csv': 'a\r\nb\n',
  'empty.csv': '',
  'no rule': 'a\r\n',
  'win/\xc3\xa9.txt': 'a\n',
  'win/a.u16': 'a\0\r\0\n\0',
};

/** The files below a folder, by their path from it. */
function filesIn(fs, folder) {
  const files = fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(files.map((file) => [relative(folder, file), fs.readFileSync(file, 'latin1')]));
}

const workTreeOf = (fs, dir) =>
  Object.fromEntries(Object.entries(filesIn(fs, dir)).filter(([path]) => !path.startsWith('.git/')));

/** A copy of the sandbox's repository in `fs`. No stat data of its index fits, so every file has to be read. */
function copyTo(fs, box) {
  const dir = box.path('../copy');
  for (const [path, content] of Object.entries(filesIn(nodeFs, box.repo))) {
    fs.mkdirSync(join(dir, path, '..'), { recursive: true });
    fs.writeFileSync(join(dir, path), content, 'latin1');
  }
  return dir;
}

const changedIn = async (repo) =>
  (await git.statusMatrix(repo)).filter((row) => row.slice(1).join('') !== '111').map(([path]) => path);
const stagedIn = async (repo) =>
  (await git.walk({ ...repo, trees: [git.STAGE()], map: async (_, [entry]) => entry.oid() })).sort();
const stagedByGit = (box) => box.sh("git ls-files -s | cut -d' ' -f2").split('\n').sort();

function repositoryWith(autocrlf) {
  const box = new Sandbox();
  box.sh(`git lfs install --skip-repo; git config core.autocrlf ${autocrlf}`);
  return box;
}

const withoutPromises = ({ promises: _, ...callbacks }) => callbacks;

describe.runIf(canRun('git-lfs')).each(
  [
    ["Node's fs", () => nodeFs, false],
    ["Node's fs", () => nodeFs, true],
    ['memfs', () => memfs().fs, true],
    ['callbacks', () => withoutPromises(nodeFs), 'input'],
  ].map(([name, makeFs, autocrlf]) => ({ name, makeFs, autocrlf })),
)('on $name, with core.autocrlf $autocrlf', ({ makeFs, autocrlf }) => {
  test('add stores what git stores, and keeps the content of LFS files', async () => {
    const box = repositoryWith(autocrlf).write(FILES);
    const fs = makeFs();
    const dir = copyTo(fs, box);
    const repo = { fs: withAttributes(fs, { dir }), dir };
    await git.add({ ...repo, filepath: '.' });
    box.commit();
    expect(await stagedIn(repo)).toEqual(stagedByGit(box));
    expect(filesIn(fs, `${dir}/.git/lfs/objects`)).toEqual(filesIn(nodeFs, box.path('.git/lfs/objects')));
  });

  test("statusMatrix finds git's checkout clean, and then finds a real change", async () => {
    const box = repositoryWith(autocrlf).commit(FILES);
    box.sh('rm -r *; git checkout -q .');
    const fs = makeFs();
    const dir = copyTo(fs, box);
    expect(await changedIn({ fs, dir, refresh: false })).toEqual(expect.arrayContaining(['a.csv', 'a.id']));
    const repo = { fs: withAttributes(fs, { dir }), dir };
    expect(await changedIn(repo)).toEqual([]);
    for (const path of ['a.csv', 'a.raw', 'a.sh']) fs.writeFileSync(join(dir, path), 'a\r\n');
    expect(await changedIn(repo)).toEqual(['a.csv', 'a.raw']);
  });

  test('checkout writes what git writes, under the rules of the ref', async () => {
    const box = repositoryWith(autocrlf).commit(FILES);
    box.sh('git branch full; git rm -qr .');
    box.commit({ '.gitattributes': '* text eol=crlf\n' });
    const fs = makeFs();
    const dir = copyTo(fs, box);
    await git.checkout({ fs: withAttributes(fs, { dir, ref: 'full' }), dir, ref: 'full' });
    box.sh('git checkout -q full');
    expect(workTreeOf(fs, dir)).toEqual(workTreeOf(nodeFs, box.repo));
  });
});

const wrapped = (box, options) => ({ fs: withAttributes(nodeFs, { dir: box.repo, ...options }), dir: box.repo });

test.runIf(canRun('git-lfs'))('without its content an LFS file is a pointer, which git finds clean', async () => {
  const box = repositoryWith(true).commit(FILES);
  box.sh('rm -r a.csv .git/lfs/objects');
  await git.checkout({ ...wrapped(box), force: true, filepaths: ['a.csv'] });
  expect(box.read('a.csv')).toBe(box.bash('git cat-file blob :a.csv').stdout);
  expect([await changedIn(wrapped(box)), box.sh('git status --porcelain')]).toEqual([[], '']);
});

test.each(['', '* text=auto'])('a file that is stored with CRLF keeps it under core.autocrlf and %j', async (rules) => {
  const box = withRules(rules, { f: 'a\r\n' }).write({ f: 'b\r\n' });
  box.sh('git config core.autocrlf true');
  await git.add({ ...wrapped(box), filepath: 'f' });
  expect(box.sh('git cat-file blob :f')).toBe('b\r');
});

test('one wrapper sees the rules change, and those of the index where the file is gone', async () => {
  const box = new Sandbox().write({ f: 'a\r\n' });
  const repo = wrapped(box);
  const added = (filepath) => git.add({ ...repo, filepath }).then(() => box.sh('git cat-file blob :f'));
  expect(await added('f')).toBe('a\r');
  box.write({ '.gitattributes': 'f text' });
  expect(await added('.')).toBe('a');
  box.write({ f: 'b\r\n' }).sh('rm .gitattributes');
  expect(await added('f')).toBe('b');
});

test("the option autocrlf stands in for the user's configuration", async () => {
  const box = new Sandbox().commit({ f: 'a\n' });
  box.sh('rm f');
  await git.checkout({ ...wrapped(box, { autocrlf: true }), force: true });
  expect(box.read('f')).toBe('a\r\n');
});

test('it serves a work tree whose .git is a file, and leaves links and other folders alone', async () => {
  const box = new Sandbox().write({ '.gitattributes': '* text eol=crlf', f: 'a\r\n', '../outside': 'a\r\n' });
  box.sh("git init -q --separate-git-dir ../kept; ln -s $'a\\r\\n' link");
  const repo = wrapped(box);
  await git.add({ ...repo, filepath: ['f', 'link'] });
  expect(box.sh('git cat-file blob :f; git cat-file blob :link')).toBe('a\na\r');
  expect(String(await repo.fs.promises.readFile(`${box.repo}/../outside`))).toBe('a\r\n');
});

test('under a filter that it cannot run, nothing is stored or written', async () => {
  const box = withRules('secret filter=git-crypt', { secret: 'old' }).write({ secret: 'plain' });
  await expect(git.add({ ...wrapped(box), filepath: 'secret' })).rejects.toMatchObject({ code: 'UNSUPPORTED_FILTER' });
  await expect(git.checkout({ ...wrapped(box), force: true })).rejects.toMatchObject({ code: 'UNSUPPORTED_FILTER' });
  expect([box.sh('git cat-file blob :secret'), box.read('secret')]).toEqual(['old', 'plain']);
  const filters = { 'git-crypt': { clean: (content) => content.toReversed() } };
  await git.add({ ...wrapped(box, { filters }), filepath: 'secret' });
  expect(box.sh('git cat-file blob :secret')).toBe('nialp');
});

test('a wrong option is refused at once', () => {
  for (const options of [{}, { dir: '/', source: 'main' }, { dir: '/', autocrlf: 'yes' }, { dir: '/', filters: 1 }])
    expect(() => withAttributes(nodeFs, options)).toThrow(expect.objectContaining({ code: 'BAD_REQUEST' }));
});

test('a checkout does not write under the rules of a file that it removes', async () => {
  const box = new Sandbox().commit({ f: 'a\n' });
  box.sh('git branch plain');
  box.commit({ '.gitattributes': 'f eol=crlf', f: 'b\r\n' }).sh('touch -t 202001010000 f');
  await git.checkout({ ...wrapped(box, { ref: 'plain' }), ref: 'plain' });
  expect(box.read('f')).toBe('a\n');
});

test.each(['the wrapper', 'the command'])('dir may be relative for %s alone', async (relativeFor) => {
  const box = withRules('f text', []).write({ f: 'a\r\n' });
  const dirFor = (whom) => (whom === relativeFor ? relative('.', box.repo) : box.repo);
  const fs = withAttributes(nodeFs, { dir: dirFor('the wrapper') });
  await git.add({ fs, dir: dirFor('the command'), filepath: 'f' });
  expect(box.sh('git cat-file blob :f')).toBe('a');
});

test('a blob that does not fit its encoding is checked out as by git, and is unmodified until it is edited', async () => {
  const box = withRules('f working-tree-encoding=UTF-16 eol=crlf', { f: 'caf\xe9\n' });
  box.sh('rm f; git checkout -q f 2>/dev/null; mv f ../by-git');
  await git.checkout({ ...wrapped(box), force: true });
  expect(box.read('f')).toBe(box.read('../by-git'));
  box.sh('touch -t 202001010000 f');
  expect(await git.status({ ...wrapped(box), filepath: 'f' })).toBe('unmodified');
  box.write({ f: 'edited' });
  await expect(git.add({ ...wrapped(box), filepath: 'f' })).rejects.toMatchObject({ code: 'BAD_ENCODING' });
});

/** A client for isomorphic-git that asks the sandbox's repository, with no network between. */
const httpTo = (box) => ({
  async request({ url, method, body = [] }) {
    const isGreeting = method === 'GET';
    const args = ['upload-pack', '--stateless-rpc', ...(isGreeting ? ['--advertise-refs'] : []), box.repo];
    const answer = execFileSync('git', args, { input: Buffer.concat([...body]), env: box.env });
    const headers = { 'content-type': `application/x-git-upload-pack-${isGreeting ? 'advertisement' : 'result'}` };
    const greeting = isGreeting ? [Buffer.from('001e# service=git-upload-pack\n0000')] : [];
    return { url, statusCode: 200, headers, body: [...greeting, answer] };
  },
});

test("clone and pull write under the new rules, also with 'origin/HEAD' for the default branch", async () => {
  const box = withRules('f eol=crlf', { f: 'a\n' });
  const dir = box.path('../clone');
  const under = (ref) => ({ fs: withAttributes(nodeFs, { dir, ref }), dir, http: httpTo(box) });
  await git.clone({ ...under('origin/HEAD'), url: 'https://example.com/repo' });
  expect(box.read('../clone/f')).toBe('a\r\n');
  box.commit({ '.gitattributes': 'g eol=crlf', f: 'b\n', g: 'b\n' });
  await git.pull({ ...under('main'), author: { name: 'A', email: 'a@example.com' } });
  expect([box.read('../clone/f'), box.read('../clone/g')]).toEqual(['b\n', 'b\r\n']);
});

test('a checkout of single paths with no ref writes under the present rules, as git does', async () => {
  const box = new Sandbox().commit({ f: 'a\n' });
  box.sh('git branch old');
  box.commit({ '.gitattributes': 'f eol=crlf', f: 'b\n' });
  await git.checkout({ ...wrapped(box), ref: 'old', filepaths: ['f'], noUpdateHead: true });
  box.sh('mv f ../ours; git checkout -q old -- f');
  expect([box.read('../ours'), box.read('f')]).toEqual(['a\r\n', 'a\r\n']);
});

test('a file from before the rule for its encoding is unmodified, as git finds it', async () => {
  const box = withRules('f working-tree-encoding=UTF-16', { f: 'a\n' });
  box.sh('touch -t 202001010000 f');
  expect([await changedIn(wrapped(box)), box.sh('git status --porcelain 2>/dev/null')]).toEqual([[], '']);
});
