import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { deflateSync } from 'node:zlib';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import pako from '../../src/bundle/pako.js';
import { HAND_OVER } from '../../src/git/objects/hand-over.js';
import * as reader from '../../src/git/objects/isomorphic-git.js';
import { deltaTo, idOf, loosePath, varint, writeLoose, writePack } from '../support/forge.js';
import { openInProcess } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

const HISTORY = 'for i in 1 2 3 4 5 6; do seq $((i * 40)) > f; ci $i; done; git tag -am note v1';
const sha1 = (bytes) => createHash('sha1').update(bytes).digest();

function change(settings, values) {
  const before = { ...settings };
  Object.assign(settings, values);
  onTestFinished(() => void Object.assign(settings, before));
}

// As in the bundles. The real pako accepts a stream whose checksum is cut off.
beforeEach(() => change(createRequire(import.meta.url)('pako'), pako));

/** Counts the calls to isomorphic-git, and those that gave an object. */
function watchReader() {
  const spy = vi.spyOn(reader, 'readWithIsomorphicGit');
  onTestFinished(() => spy.mockRestore());
  return () => ({ asked: spy.mock.calls.length, read: spy.mock.settledResults.filter(({ value }) => value).length });
}

/** A forged pack with true checksums, which isomorphic-git accepts. */
function writeSealedPack(box, entries) {
  writePack(box, entries);
  const [packPath, indexPath] = ['pack', 'idx'].map((end) => box.path(`.git/objects/pack/pack-forged.${end}`));
  const pack = readFileSync(packPath).subarray(0, -20);
  const index = Buffer.concat([readFileSync(indexPath).subarray(0, -40), sha1(pack)]);
  writeFileSync(packPath, Buffer.concat([pack, sha1(pack)]));
  writeFileSync(indexPath, Buffer.concat([index, sha1(index)]));
}

async function loadAll(box, options) {
  const { objects } = openInProcess(box, options);
  const ids = box.sh('git cat-file --batch-all-objects --batch-check="%(objectname)"').split('\n');
  let output = '';
  for (const id of ids) {
    const { type, size } = objects.info(id);
    output += `${id} ${type} ${size}\n${(await objects.load(id, type)).toString('latin1')}\n`;
  }
  expect(output).toBe(box.bash('git cat-file --batch-all-objects --batch').stdout);
  return ids.length;
}

test.each([
  ['loose', 'true'],
  ['packed with offset deltas', 'git repack -qadf'],
  ['packed with id deltas', 'git -c repack.useDeltaBaseOffset=false repack -qadf'],
  ['in an alternate', 'git repack -qad; mv .git/objects ../pool; w .git/objects/info/alternates $ROOT/pool'],
])('isomorphic-git reads every object that is %s', async (_, script) => {
  const box = new Sandbox();
  box.sh(`${HISTORY}; ${script}`);
  const counts = watchReader();
  const count = await loadAll(box);
  expect(counts()).toEqual({ asked: count, read: count });
});

test('the stand-in for pako stops at the end of a stream, and at a bound', () => {
  const inflater = new pako.Inflate();
  expect(inflater.push(Buffer.concat([deflateSync('one'), Buffer.from('the next entry')]), true)).toBe(true);
  expect(inflater.result.toString()).toBe('one');
  expect(() => pako.inflate(deflateSync(Buffer.alloc(3 * HAND_OVER.objectBytes)))).toThrow();
});

test.each([
  ['a pack of too many bytes', { packBytes: 100 }, 'git repack -qad'],
  ['a pack of too many objects', { packObjects: 10 }, 'git repack -qad'],
  ['an index of version 1', {}, 'git -c pack.indexVersion=1 repack -qadf'],
  ['large loose files', { looseFileBytes: 10 }, 'true'],
  ['large objects', { objectBytes: 10 }, 'git repack -qad'],
  ['SHA-256', {}, `rm -rf .git; git init -q --object-format=sha256; ${HISTORY}`],
])('our reader serves %s', async (_, bounds, script) => {
  const box = new Sandbox();
  box.sh(`${HISTORY}; ${script}`);
  change(HAND_OVER, bounds);
  const counts = watchReader();
  await loadAll(box);
  expect(counts().asked).toBe(0);
});

test('without a cache, a pack is handed over only once', async () => {
  const box = new Sandbox();
  box.sh(`${HISTORY}; git repack -qad`);
  const counts = watchReader();
  await loadAll(box, { cacheBytes: 0 });
  expect(counts()).toEqual({ asked: 1, read: 1 });
});

const [BASE, TEXT] = ['* base\n', '* text\n'];
const [BASE_ID, ID] = [BASE, TEXT].map((text) => idOf('blob', text));
const withDelta = (data) => (box) =>
  writeSealedPack(box, [
    { id: BASE_ID, data: BASE },
    { id: ID, base: BASE_ID, data: Buffer.from(data) },
  ]);
const withLoose = (bytes) => (box) => box.write({ [loosePath(ID)]: bytes });
const SOUND_DELTA = deltaTo(BASE.length, TEXT);

function withFlippedByte(box) {
  writeSealedPack(box, [
    { id: ID, data: TEXT },
    { id: BASE_ID, data: BASE },
  ]);
  const path = box.path('.git/objects/pack/pack-forged.pack');
  const pack = readFileSync(path);
  pack[pack.length - 25] ^= 1;
  writeFileSync(path, pack);
}

test.each([
  ['a sound delta', withDelta(SOUND_DELTA), /^\* text\n$/],
  ['damage elsewhere in the pack', withFlippedByte, /^\* text\n$/],
  ['other content in a pack', (box) => writeSealedPack(box, [{ id: ID, data: BASE }]), /does not match its id/],
  ['a false size in a pack', (box) => writeSealedPack(box, [{ id: ID, data: TEXT, size: 3 }]), /its size is not/],
  ['an empty instruction', withDelta([...SOUND_DELTA, 0]), /bad instruction/],
  ['an instruction too many', withDelta([...SOUND_DELTA, 1, 0x78]), /bad instruction/],
  ['a copy from beyond the base', withDelta([7, 7, 6, ...Buffer.from('* text'), 0x91, 6, 9]), /bad instruction/],
  ['a delta that is cut short', withDelta(SOUND_DELTA.subarray(0, -1)), /ends too early/],
  ['a delta for another base', withDelta(deltaTo(3, TEXT)), /does not fit its base/],
  ['a delta that declares gigabytes', withDelta([7, ...varint(2 ** 33), 0x90, 7]), /^LIMIT_EXCEEDED.*objectBytes/],
  [
    'a circle of deltas',
    (box) =>
      writeSealedPack(box, [
        { id: ID, base: BASE_ID, data: SOUND_DELTA },
        { id: BASE_ID, base: ID, data: SOUND_DELTA },
      ]),
    /^LIMIT_EXCEEDED.*deltaDepth/,
  ],
  ['other content in a loose file', withLoose(deflateSync(`blob 7\0${BASE}`)), /does not match its id/],
  ['a loose file that is cut short', withLoose(deflateSync(`blob 7\0${TEXT}`).subarray(0, -3)), /cannot be inflated/],
  ['a loose file with a false size', withLoose(deflateSync(`blob 7\0${TEXT.repeat(9999)}`)), /its size is not/],
  ['a loose file that is no zlib', withLoose('junk'), /cannot be inflated/],
  ['a missing object', () => {}, /^MISSING_OBJECT/],
])('%s gives the same outcome whoever reads first', async (_, forge, expected) => {
  const box = new Sandbox();
  forge(box);
  const outcome = () =>
    openInProcess(box)
      .objects.load(ID, 'blob')
      .then(String, ({ code, message }) => `${code}: ${message}`);
  const handedOver = await outcome();
  change(HAND_OVER, { packBytes: 0, looseFileBytes: 0 });
  expect(await outcome()).toBe(handedOver);
  expect(handedOver).toMatch(expected);
});

test.each([
  ['objectBytes', 3, (box) => writeLoose(box, 'blob', TEXT)],
  ['objectBytes', 8, withDelta(SOUND_DELTA)],
  ['deltaDepth', 0, withDelta(SOUND_DELTA)],
  ['deltaChainBytes', 3, withDelta(SOUND_DELTA)],
])('%s of %i holds for an object that isomorphic-git could read', async (limit, value, forge) => {
  const box = new Sandbox();
  forge(box);
  change(LIMITS, { [limit]: value });
  await expect(openInProcess(box).objects.load(ID, 'blob')).rejects.toThrow(`(${limit})`);
});

test('a pack that lists an id twice is not handed over', async () => {
  const box = new Sandbox();
  writeSealedPack(box, [
    { id: ID, data: TEXT },
    { id: ID, data: TEXT },
  ]);
  const counts = watchReader();
  expect(String(await openInProcess(box).objects.load(ID, 'blob'))).toBe(TEXT);
  expect(counts().asked).toBe(0);
});
