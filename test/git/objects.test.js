import { expect, test } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { deltaTo, idOf, loosePath, treeWithAttributes, writePack } from '../support/forge.js';
import { lowerCommandLimits } from '../support/limits.js';
import { openInProcess } from '../support/open.js';
import { expectRefusal, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const HISTORY = `for i in $(seq ${sized(8, 25)}); do seq $((i * 40)) > f; w d/g$i $i; ci $i; done; git tag -am note v1`;

test.each([
  ['loose', 'sha1', 'true'],
  ['packed with offset deltas', 'sha1', 'git gc -q --aggressive'],
  ['packed with id deltas', 'sha256', 'git -c repack.useDeltaBaseOffset=false repack -qadf'],
  ['packed with an index of version 1', 'sha1', 'git -c pack.indexVersion=1 repack -qadf'],
])('every object reads as in git when %s (%s)', async (_, format, script) => {
  const box = new Sandbox();
  box.sh(`rm -rf .git; git init -q --object-format=${format}; ${HISTORY}; ${script}`);
  const { objects } = openInProcess(box);
  let ours = '';
  for (const id of box.sh('git cat-file --batch-all-objects --batch-check="%(objectname)"').split('\n')) {
    const { type, size } = objects.info(id);
    const content = objects.read(id, type);
    expect((await objects.load(id, type)).equals(content)).toBe(true);
    ours += `${id} ${type} ${size}\n${content.toString('latin1')}\n`;
  }
  expect(ours).toBe(box.bash('git cat-file --batch-all-objects --batch').stdout);
});

test('ids that are bunched together are all found in a pack index', () => {
  const box = new Sandbox();
  const ids = Array.from({ length: 2000 }, (_, i) => `77${(i * 2).toString(16).padStart(38, '0')}`);
  writePack(
    box,
    ids.map((id, i) => ({ id, data: 'x'.repeat(i % 50) })),
  );
  const { objects } = openInProcess(box);
  expect(ids.map((id) => objects.info(id).size)).toEqual(ids.map((_, i) => i % 50));
  expect(objects.info(`${ids[700].slice(0, -1)}1`)).toBeUndefined();
});

test('an object beyond 4 GiB in a pack is read by its offset', () => {
  const box = new Sandbox();
  const id = idOf('blob', '* far\n');
  writePack(box, [{ id, data: '* far\n', at: 5 * 2 ** 30 }]);
  expect(box.checkAttr(['-r', treeWithAttributes(box, id), '-a', 'f']).stdout).toBe('f: far: set\n');
});

test('the longest chain of deltas that is allowed is read', () => {
  const box = new Sandbox();
  const { deltaDepth } = lowerCommandLimits(box, sized({ deltaDepth: 100 }, {}));
  const texts = Array.from({ length: deltaDepth + 1 }, (_, i) => `* v=${i}\n`);
  const ids = texts.map((text) => idOf('blob', text));
  writePack(
    box,
    texts.map((text, i) => ({ id: ids[i], base: ids[i - 1], data: i ? deltaTo(texts[i - 1].length, text) : text })),
  );
  expect(box.checkAttr(['-r', treeWithAttributes(box, ids.at(-1)), 'v', 'f']).stdout).toBe(`f: v: ${deltaDepth}\n`);
});

test('hundreds of packs need few descriptors', () => {
  const box = new Sandbox();
  const numbers = Array.from({ length: sized(100, 300) }, (_, i) => i);
  const staged = numbers.map((i) => {
    const id = idOf('blob', `* v=${i}\n`);
    writePack(box, [{ id, data: `* v=${i}\n` }], `pack-${i}`);
    return `100644 ${id}\t${i}/.gitattributes\n`;
  });
  box.sh('git update-index --index-info', { input: staged.join('') });
  expect(box.sh(`ulimit -n 64; check-attr --cached v $(seq -f %g/f 0 ${numbers.at(-1)})`)).toBe(
    numbers.map((i) => `${i}/f: v: ${i}`).join('\n'),
  );
});

test('a repack between two reads changes nothing, even when the old pack was closed', () => {
  const box = new Sandbox();
  box.sh(`${HISTORY}; git gc -q`);
  const { objects, cache } = openInProcess(box);
  const [first, second] = box.sh('git rev-parse HEAD:d/g1 HEAD:d/g2').split('\n');
  expect(objects.read(first, 'blob').toString()).toBe('1\n');
  cache.resources.pool.closeAll();
  box.sh('w more x; ci more; git gc -q --prune=now');
  expect(objects.read(second, 'blob').toString()).toBe('2\n');
});

test('a good copy stands in for a damaged one', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* good\n' });
  const id = idOf('blob', '* good\n');
  writePack(box, [{ id, data: '* evil\n' }]);
  expect(box.checkAttr(['--cached', '-a', 'f']).stdout).toBe('f: good: set\n');
  box.sh(`rm -f ${loosePath(id)}`);
  expectRefusal(
    box.checkAttr(['--cached', '-a', 'f']),
    new RegExp(`${id} is corrupt: its content does not match its id`),
  );
});

test.each(['HEAD', 'HEAD^{tree}', 'HEAD:d'])('a missing or forged %s is named', (revision) => {
  const box = new Sandbox().commit({ 'd/.gitattributes': '* v=1\n' }).commit({ 'd/.gitattributes': '* v=2\n' });
  const [id, older] = box.sh(`git rev-parse '${revision}' '${revision.replace('HEAD', 'HEAD~')}'`).split('\n');
  box.sh(`cp -f ${loosePath(older)} ${loosePath(id)}`);
  expectRefusal(box.checkAttr(['-r', 'HEAD', 'v', 'd/f']), new RegExp(`${id} is corrupt`));
  box.sh(`rm -f ${loosePath(id)}`);
  expectRefusal(box.checkAttr(['-r', 'HEAD', 'v', 'd/f']), new RegExp(`${id} is missing`));
});

test.each(['pack', 'idx'])('a truncated .%s is named', (extension) => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  box.sh(`git gc -q; chmod u+w .git/objects/pack/*; truncate -s -9 .git/objects/pack/*.${extension}`);
  expectRefusal(box.checkAttr(['-r', 'HEAD', 'x', 'f']), new RegExp(`\\.${extension}' is corrupt`));
});

test('in a partial clone, the error gives a command that fixes it', () => {
  const box = new Sandbox().commit({ 'd/.gitattributes': '* x\n' });
  box.sh('git config uploadpack.allowFilter true; git clone -q --bare --filter=blob:none file://$PWD ../partial.git');
  const ask = () => box.checkAttr(['-r', 'HEAD', 'x', 'd/f'], { cwd: '../partial.git' });
  expectRefusal(ask(), /'d\/.gitattributes'.* partial clone/);
  box.sh(/fetch it with: (.*)/.exec(ask().stderr)[1], { cwd: '../partial.git' });
  expect(ask().stdout).toBe('d/f: x: set\n');
});

test('alternates may be quoted, missing or nested too deep, as in git', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  box.sh(`mv .git/objects '../a:b'; w .git/objects/info/alternates $ROOT/gone '"../../../a\\072b"' $ROOT/1
    for i in 1 2 3 4 5 6 7; do w ../$i/info/alternates ../$((i + 1)); done`);
  const { stdout, stderr } = box.checkAttr(['--cached', 'x', 'f']);
  expect(stdout).toBe('f: x: set\n');
  expect(stderr).toMatch(/^error: .*\/gone\nerror: .*\/6: ignoring alternate object stores, nesting too deep\n$/);
});

test.each([
  ['loose', ''],
  ['a delta and its base', 'git repack -adq'],
])('a large blob that is %s is loaded with turns for the event loop, and can be stopped', async (_, script) => {
  const box = new Sandbox();
  box.sh(`seq 700000 > f; ci one; seq 700001 > f; ci two; ${script}`);
  const { objects } = openInProcess(box);
  for (const id of box.sh('git rev-parse HEAD:f HEAD~:f').split('\n')) {
    let turns = 0;
    const pacer = Object.assign(new Pacer(), { rest: async () => turns++ });
    expect((await objects.load(id, 'blob', 'f', pacer)).equals(objects.read(id, 'blob'))).toBe(true);
    expect(turns).toBeGreaterThan(3);
    await expect(objects.load(id, 'blob', 'f', new Pacer([AbortSignal.abort()]))).rejects.toMatchObject({
      code: 'ABORTED',
    });
  }
  expect(objects.store.bytesProduced).toBeGreaterThan(4 * 4_000_000);
});
