// Damaged input must give a result or one of our errors. `npm run fuzz` runs these for much longer.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Cache } from '../../src/base/cache.js';
import { CheckAttrError } from '../../src/base/errors.js';
import { Pacer } from '../../src/base/pacer.js';
import { ByteReader } from '../../src/git/byte-reader.js';
import { parseConfig } from '../../src/git/config/parse.js';
import { SHA1 } from '../../src/git/hash.js';
import { readCacheTree } from '../../src/git/index/cache-tree.js';
import { IndexDirectory } from '../../src/git/index/directories.js';
import { readBitmap } from '../../src/git/index/ewah.js';
import { blocksOf, scanIndexFile } from '../../src/git/index/index-file.js';
import { parseCommit } from '../../src/git/objects/commit.js';
import { DeltaApplication } from '../../src/git/objects/delta.js';
import { looseObject } from '../../src/git/objects/loose.js';
import { Pack } from '../../src/git/objects/pack.js';
import { PackIndex } from '../../src/git/objects/pack-index.js';
import { TreeCursor } from '../../src/git/objects/tree.js';
import { PackedRefs } from '../../src/git/refs/packed-refs.js';
import { Reftable } from '../../src/git/refs/reftable.js';
import { Revisions } from '../../src/git/revisions/revisions.js';
import { loosePath } from '../support/forge.js';
import { inMemory, openInProcess } from '../support/open.js';
import { damage, seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const box = new Sandbox(afterAll);
const output = (script) => Buffer.from(box.bash(script).stdout, 'latin1');
box.sh(
  'for i in 1 2 3 4; do seq $((i * 50)) > d-$i; seq $((i * 60)) > f; w d/.gitattributes "* v=$i"; ci $i; done; git tag -am note v1',
);
const loose = output(`cat ${loosePath(box.sh('git rev-parse HEAD'))}`);
const indexes = [2, 4].map((version) => output(`git update-index --index-version ${version}; cat .git/index`));
const splitIndex = output(
  'git update-index --split-index; git rm -q --cached d-2; w d-3 x; git add d-3; cat .git/index',
);
const oldPackIndex = output('git -c pack.indexVersion=1 repack -qad; cat .git/objects/pack/*.idx');
const packIndex = output(
  'rm -f .git/objects/pack/*.idx; git index-pack --index-version=2,99 .git/objects/pack/*.pack >/dev/null; cat .git/objects/pack/*.idx',
);
const pack = output('cat .git/objects/pack/*.pack');
const ids = box
  .sh('git rev-list --all --objects | cut -c1-40')
  .split('\n')
  .map((id) => Buffer.from(id, 'hex'));
const reftables = new Sandbox(afterAll);
reftables.sh('fixture reftable');
const tableFiles = reftables
  .sh('cat .git/reftable/tables.list')
  .split('\n')
  .map((name) => readFileSync(reftables.path(`.git/reftable/${name}`)));

async function survives(original, read, runs = 1500) {
  await read(original);
  let refusals = 0;
  const property = fc.asyncProperty(damage, async (apply) => {
    try {
      await read(apply(original));
    } catch (error) {
      if (!(error instanceof CheckAttrError)) throw error;
      refusals++;
    }
  });
  await fc.assert(property, seeded(sized(runs / 4, runs)));
  return refusals;
}

const expectRefusals = async (...given) => expect(await survives(...given)).toBeGreaterThan(0);

test.each([0, 1])('index %i', (i) =>
  expectRefusals(indexes[i], (bytes) => {
    // A zero checksum is valid, so only the parser stands between the damage and the caller.
    const unchecked = Buffer.concat([bytes.subarray(0, -20), Buffer.alloc(20)]);
    return scanIndexFile(inMemory(unchecked), { suffix: '' }, { name: 'index', hash: SHA1, notify: () => {} });
  }),
);

test.each([0, 1])('index %i, listed as a tree', (i) =>
  expectRefusals(indexes[i], (bytes) => {
    const file = inMemory(Buffer.concat([bytes.subarray(0, -20), Buffer.alloc(20)]));
    const context = { name: 'index', hash: SHA1, notify: () => {} };
    const scan = scanIndexFile(file, { suffix: '', marksBlocks: true }, context);
    const cached = scan.cacheTree && readCacheTree(file.read(scan.cacheTree.start, scan.cacheTree.length), SHA1);
    const directories = [new IndexDirectory('', blocksOf(file, scan, context), cached)];
    for (const directory of directories) directories.push(...directory.list().directories.values());
  }),
);

test('the bitmaps of a split index', () => {
  const start = splitIndex.indexOf('link') + 8;
  return expectRefusals(splitIndex.subarray(start + 20, start + splitIndex.readUInt32BE(start - 4)), (bytes) => {
    const reader = new ByteReader(bytes, 'link');
    return [readBitmap(reader, 6), readBitmap(reader, 6)];
  });
});

function readPack(packBytes, indexBytes) {
  const index = new PackIndex(inMemory(indexBytes), SHA1);
  const reader = new Pack(inMemory(packBytes), index, SHA1, new Cache(1 << 20).section(), { bytes: 0 });
  const stored = ids.flatMap((id) => index.offsetOf(id) ?? []).map((offset) => reader.objectAt(offset));
  return [[...index.idsWithPrefix('a')], stored.map((object) => [object.info(), object.read()])];
}

test('pack index 1', () => expectRefusals(oldPackIndex, (bytes) => readPack(pack, bytes), 600));
test('pack index 2', () => expectRefusals(packIndex, (bytes) => readPack(pack, bytes), 600));
test('pack entries', () => expectRefusals(pack, (bytes) => readPack(bytes, packIndex), 600));
test('loose object', () => expectRefusals(loose, (bytes) => looseObject(inMemory(bytes), { bytes: 0 }).read()));
test('commit', () => expectRefusals(output('git cat-file commit HEAD'), (bytes) => parseCommit(bytes, 'id', SHA1)));

test('delta', () => {
  const delta = Buffer.from([0x80, 0x02, 0x17, 0x91, 0x05, 0x0a, 0x03, 0x61, 0x62, 0x63, 0x90, 0x0a]);
  return expectRefusals(delta, (bytes) => {
    const application = new DeltaApplication(Buffer.alloc(256), bytes, 'delta');
    expect(application.advance()).toBe(true);
    expect(application.result.length).toBeLessThanOrEqual(1024);
  });
});

test('tree', () =>
  expectRefusals(output('git cat-file tree HEAD'), (bytes) => {
    for (const cursor = new TreeCursor(bytes, 'id', SHA1); cursor.next(); ) expect(cursor.entry.id).toHaveLength(40);
  }));

test('packed refs', () =>
  expectRefusals(output('git pack-refs --all; cat .git/packed-refs'), (bytes) => [
    ...new PackedRefs(inMemory(bytes), SHA1).withPrefix('refs/'),
  ]));

test.each([0, 1, 2])('reftable %i', (i) => {
  const read = (bytes) => {
    const table = new Reftable(inMemory(bytes), SHA1);
    return [[...table.refsFrom('refs/heads/b/5')], [...table.logsFrom('refs/heads/b/9')]];
  };
  return expectRefusals(tableFiles[i], read, i === 0 ? 200 : 1500);
});

test('configuration', () => {
  const text = Buffer.from(
    '; note\n[core]\n\tbare = false # why\n[remote "a\\"b"]\nurl = "x y\\n" \\\n z\n[a.b] flag\n',
  );
  return expectRefusals(text, (bytes) => [...parseConfig(bytes.toString('latin1'), 'file')]);
});

test.each([
  'v1^{commit}~2^1^{tree}:d/',
  'main@{2024-01-01 10:00 +0100}^{/[1-4]|(x)+}',
  'HEAD@{1}:./d',
  '@{1 day ago}^0',
  ':0:d/.gitattributes',
])('the revision %s', async (revision) => {
  const revisions = new Revisions(openInProcess(box), new Pacer());
  const read = async (bytes) =>
    expect([undefined, 'tree', 'blob']).toContain((await revisions.tree(bytes.toString('latin1')))?.kind);
  await survives(Buffer.from(revision), read, 400);
});
