import { expect, test } from 'vitest';
import { SHA1 } from '../../src/git/hash.js';
import { PackedRefs } from '../../src/git/refs/packed-refs.js';
import { inMemory, openInProcess } from '../support/open.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const idFor = (i) => i.toString(16).padStart(40, '0');
const nameFor = (i) => `refs/tags/${String(i).padStart(7, '0')}`;
const lines = (count) =>
  Array.from({ length: count }, (_, i) => `${idFor(i)} ${nameFor(i)}\n${i % 3 ? '' : `^${idFor(1)}\n`}`);
const SORTED = '# pack-refs with: peeled fully-peeled sorted \n';

test('one ref among very many is found by reading a few kilobytes', () => {
  const count = sized(30_000, 1_000_000);
  const file = inMemory(Buffer.from(SORTED + lines(count).join('')));
  for (const i of [0, 1, count / 2 - 1, count - 1, count]) {
    let bytesRead = 0;
    const read = (position, length) => {
      bytesRead += length;
      return file.read(position, length);
    };
    expect(new PackedRefs({ ...file, read }, SHA1).find(nameFor(i))).toBe(i < count ? idFor(i) : undefined);
    expect(bytesRead).toBeLessThan(32 * 1024);
  }
});

test.each([
  ['sorted', SORTED + lines(500).join('')],
  ['unsorted', lines(500).reverse().join('')],
])('every ref of a %s file is found', (_, text) => {
  const packed = new PackedRefs(inMemory(Buffer.from(text)), SHA1);
  for (let i = 0; i < 500; i++) expect(packed.find(nameFor(i))).toBe(idFor(i));
  expect(packed.find('refs/tags/000')).toBeUndefined();
  expect([...packed.withPrefix('refs/tags/00001')]).toHaveLength(100);
});

test('a truncated packed-refs is refused', () => {
  const box = new Sandbox().commit();
  box.sh('git pack-refs --all; truncate -s -3 .git/packed-refs');
  expectRefusal(box.checkAttr(['-r', 'main', 'x', 'f']), /packed-refs' is corrupt/);
});

test.each(['reftable', 'reftable-sha256'])(
  'every branch of the %s fixture is found, by name and by listing',
  (fixture) => {
    const box = new Sandbox();
    box.sh(`fixture ${fixture}`);
    const { refs } = openInProcess(box);
    const listed = refs.list('refs/heads/b/');
    expect(listed.size).toBe(2999);
    for (let i = 1; i <= 3000; i += 7)
      expect(refs.resolve(`refs/heads/b/${i}`).id).toBe(listed.get(`refs/heads/b/${i}`));
    const log = refs.log('refs/heads/main');
    expect(log.map(({ newId }) => newId)).toEqual([listed.get('refs/heads/b/7'), listed.get('refs/heads/b/1')]);
    expect(refs.log('refs/heads/none')).toBeUndefined();
  },
);

test('a revision reads no file outside the refs', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  box.sh(`git rev-parse HEAD | tee ../outside .git/shallow .git/objects/note > /dev/null
    echo 'ref: ../../outside' > .git/refs/heads/symbolic; ln -s $ROOT/outside .git/refs/heads/link; ln -s $ROOT .git/refs/folder`);
  for (const revision of [
    '../../outside',
    `${box.root}/outside`,
    'shallow',
    'objects/note',
    'symbolic',
    'link',
    'folder/outside',
  ]) {
    expectRefusal(box.checkAttr(['-r', revision, 'x', 'f']), /not a valid tree-ish|outside the repository's refs/);
  }
});
