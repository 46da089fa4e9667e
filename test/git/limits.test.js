import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { deltaTo, loosePath, treeWithAttributes, varint, writeLoose, writePack, writeTree } from '../support/forge.js';
import { expectRefusal, runMeasured, Sandbox } from '../support/sandbox.js';

const [A, B] = ['a'.repeat(40), 'b'.repeat(40)];

function expectSmallRefusal(box, args, cause, input) {
  const result = runMeasured(box, 'check-attr', args, { input });
  expectRefusal(result, cause);
  expect(result.peak).toBeLessThan(256);
}

const fromTree = (revision) => ['-r', revision, 'x', 'f'];

test('an object that declares a huge size is not inflated', () => {
  const box = new Sandbox().write({ [loosePath(A)]: deflateSync(`tree ${2 ** 40}\0`) });
  expectSmallRefusal(box, fromTree(A), /objectBytes/);
});

test('an object that inflates beyond its declared size is stopped', () => {
  const bomb = deflateSync(Buffer.concat([Buffer.from('tree 900000\0'), Buffer.alloc(400 << 20)]));
  expectSmallRefusal(new Sandbox().write({ [loosePath(A)]: bomb }), fromTree(A), /its size is not the one it declares/);
});

test('a delta whose base is huge is not applied', () => {
  const box = new Sandbox();
  const huge = Buffer.from([...varint(1), ...varint(2 ** 33)]);
  writePack(box, [
    { id: 'c'.repeat(40), data: 'x' },
    { id: B, base: 'c'.repeat(40), data: huge },
    { id: A, base: B, data: deltaTo(2 ** 33, '* x') },
  ]);
  expectSmallRefusal(box, fromTree(treeWithAttributes(box, A)), /objectBytes/);
});

test('deltas that are each the base of the other', () => {
  const box = new Sandbox();
  writePack(box, [
    { id: A, base: B, data: deltaTo(1, 'x') },
    { id: B, base: A, data: deltaTo(1, 'x') },
  ]);
  expectSmallRefusal(box, fromTree(treeWithAttributes(box, A)), /deltaDepth/);
});

test('a chain of tags', () => {
  const box = new Sandbox();
  const tags = [writeTree(box)];
  while (tags.length <= LIMITS.tagDepth + 1)
    tags.push(writeLoose(box, 'tag', `object ${tags.at(-1)}\ntype tag\ntag t\n\n`));
  expect(box.checkAttr(fromTree(tags.at(-2))).status).toBe(0);
  expectSmallRefusal(box, fromTree(tags.at(-1)), /tagDepth/);
});

test('circles of symbolic refs and of replacements', () => {
  const box = new Sandbox().write({ '.git/refs/heads/a': 'ref: refs/heads/a\n', [`.git/refs/replace/${A}`]: `${A}\n` });
  expectSmallRefusal(box, fromTree('a'), /dangling symref/);
  expectSmallRefusal(box, fromTree(A), /replace depth/);
});

test('includes that multiply', () => {
  const box = new Sandbox();
  for (let i = 0; i < 9; i++) box.write({ [`.git/${i || 'config'}`]: `[include]\n${`path=${i + 1}\n`.repeat(20)}` });
  expectSmallRefusal(box, ['x', 'f'], /includeFiles/);
});

test('a configuration that never ends, or is as large as allowed', () => {
  expectSmallRefusal(new Sandbox().write({ '.git/config': '[include]path=/dev/zero\n' }), ['x', 'f'], /configBytes/);
  expectSmallRefusal(
    new Sandbox().write({ '.git/config': `[a]\n${'b\n'.repeat(LIMITS.configBytes / 2 - 2)}` }),
    ['x', 'f'],
    /configSettings/,
  );
});

test('an attribute file with too many rules or words, but not one with as many comments', () => {
  const box = new Sandbox();
  expectSmallRefusal(box.write({ '.gitattributes': 'a x\n'.repeat(24 << 20) }), ['x', 'f'], /attributeRules/);
  expectSmallRefusal(
    box.write({ '.gitattributes': `a${' x'.repeat(1000)}\n`.repeat(6000) }),
    ['x', 'f'],
    /attributeWords/,
  );
  expect(box.write({ '.gitattributes': `${' # a b c\n\n'.repeat(2 << 20)}f x` }).checkAttr(['x', 'f']).stdout).toBe(
    'f: x: set\n',
  );
});

test('an attribute file in every directory of a very deep path', () => {
  const box = new Sandbox();
  const rules = ['100644', '.gitattributes', writeLoose(box, 'blob', '* x\n')];
  let tree = writeTree(box, rules);
  for (let depth = 0; depth < LIMITS.stackedFiles; depth++) tree = writeTree(box, rules, ['40000', 'd', tree]);
  expect(box.checkAttr(['-r', tree, 'x', `${'d/'.repeat(2000)}f`]).stdout).toMatch(/f: x: set\n$/);
  expectSmallRefusal(box, ['-r', tree, 'x', `${'d/'.repeat(3000)}f`], /stackedFiles/);
});

test('a revision that is too long', () => {
  expectSmallRefusal(new Sandbox(), fromTree('~'.repeat(LIMITS.revisionBytes + 1)), /revisionBytes/);
});

test('too many alternates', () => {
  const box = new Sandbox().write({ '.git/objects/info/alternates': '.\n'.repeat(LIMITS.alternates + 1) });
  expectSmallRefusal(box, fromTree(A), /alternates/);
});

test('a huge index', () => {
  const box = new Sandbox().commit({ f: '' });
  box.sh('truncate -s 2G .git/index');
  expectSmallRefusal(box, ['--cached', 'x', 'f'], /indexBytes/);
});

test('an index whose paths spell out to gigabytes', () => {
  const entry = (name) => `${'\0'.repeat(63)}${name}\0`;
  const index = `DIRC\0\0\0\x04\0\0\x80\x01${entry('d'.repeat(90_000))}${entry('/').repeat(0x8000)}${'\0'.repeat(20)}`;
  expectSmallRefusal(new Sandbox().write({ '.git/index': index }), ['--cached', 'x', 'f'], /indexGrowthBytes/);
});

test('a record on standard input that is too long or too deep', () => {
  expectSmallRefusal(new Sandbox(), ['--stdin', 'x'], /stdinRecordBytes/, 'a'.repeat(LIMITS.stdinRecordBytes + 1));
  expectSmallRefusal(new Sandbox(), ['--stdin', '--cached', 'x'], /pathDepth/, `${'a/'.repeat(LIMITS.pathDepth + 1)}f`);
});

test('named pipes in a repository hang nothing', () => {
  const box = new Sandbox().commit();
  box.sh(
    'mkdir -p .git/info; mkfifo .gitattributes .git/info/attributes .git/packed-refs .git/refs/tags/main .git/shallow',
  );
  expect(box.sh('check-attr x f; check-attr -r main x f')).toBe('f: x: unspecified\nf: x: unspecified');
});

test('a deep tree and a long revision overflow no stack', () => {
  const box = new Sandbox().commit();
  let tree = treeWithAttributes(box, writeLoose(box, 'blob', '* x\n'));
  for (let depth = 0; depth < 15_000; depth++) tree = writeTree(box, ['40000', 'd', tree]);
  expect(box.checkAttr(['-r', tree, 'x', `${'d/'.repeat(15_000)}f`]).stdout).toMatch(/f: x: set\n$/);
  expect(box.checkAttr(fromTree(`${tree}:${'d/'.repeat(15_000)}`)).stdout).toBe('f: x: set\n');
  expect(box.checkAttr(fromTree(`HEAD${'^0'.repeat(20_000)}`)).status).toBe(0);
});

test('a few trees that spell a billion paths, and one that is too deep, are not listed', () => {
  const box = new Sandbox();
  let [wide, deep] = Array(2).fill(treeWithAttributes(box, writeLoose(box, 'blob', '* x\n')));
  for (let depth = 0; depth < 9; depth++)
    wide = writeTree(box, ...Array.from({ length: 10 }, (_, i) => ['40000', i, wide]));
  for (let depth = 0; depth < LIMITS.listedDepth; depth++) deep = writeTree(box, ['40000', 'd', deep]);
  for (const command of [['ls', '--summary'], ['lint']]) {
    const result = runMeasured(box, 'git-attrs', [...command, '-r', wide]);
    expectRefusal(result, command[0] === 'ls' ? /listedEntries/ : /listedEntries|callSteps/);
    expect(result.peak).toBeLessThan(256);
    expectRefusal(box.gitAttrs([...command, '-r', deep]), /listedDepth/);
  }
});
