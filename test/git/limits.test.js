import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import {
  deltaTo,
  loosePath,
  treeOf,
  treeWithAttributes,
  varint,
  writeChain,
  writeLoose,
  writePack,
  writeTree,
} from '../support/forge.js';
import { lowerCommandLimits } from '../support/limits.js';
import { expectRefusal, runMeasured, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const [A, B] = ['a'.repeat(40), 'b'.repeat(40)];

function expectSmallRefusal(box, args, cause, input) {
  const result = runMeasured(box, 'check-attr', args, { input });
  expectRefusal(result, cause);
  expect(result.peak).toBeLessThan(256);
}

const fromTree = (revision) => ['-r', revision, 'x', 'f'];

/** Directories named `d`, one in the other, each with the entries `beside` it. */
const nested = (box, depth, innermost, ...beside) =>
  writeChain(box, 'tree', innermost, depth, (id) => treeOf(...beside, ['40000', 'd', id])).at(-1);

test('an object that declares a huge size is not inflated', () => {
  const box = new Sandbox().write({ [loosePath(A)]: deflateSync(`tree ${2 ** 40}\0`) });
  expectSmallRefusal(box, fromTree(A), /objectBytes/);
});

test('an object that inflates beyond its declared size is stopped', () => {
  const bomb = deflateSync(Buffer.concat([Buffer.from('tree 900000\0'), Buffer.alloc(sized(4, 400) << 20)]));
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
  const { tagDepth } = lowerCommandLimits(box, sized({ tagDepth: 10 }, {}));
  const tags = [treeWithAttributes(box, writeLoose(box, 'blob', '* x\n'))];
  while (tags.length <= tagDepth + 1) tags.push(writeLoose(box, 'tag', `object ${tags.at(-1)}\ntype tag\ntag t\n\n`));
  expect(box.checkAttr(fromTree(tags.at(-2))).stdout).toBe('f: x: set\n');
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
  const box = new Sandbox();
  const { configBytes } = lowerCommandLimits(box, sized({ configBytes: 4096, configSettings: 100 }, {}));
  expectSmallRefusal(box.write({ '.git/config': '[include]path=/dev/zero\n' }), ['x', 'f'], /configBytes/);
  expectSmallRefusal(
    box.write({ '.git/config': `[a]\n${'b\n'.repeat(configBytes / 2 - 2)}` }),
    ['x', 'f'],
    /configSettings/,
  );
});

test('an attribute file of 96 MiB is refused in little memory', () => {
  expectSmallRefusal(
    new Sandbox().write({ '.gitattributes': Buffer.alloc(96 << 20, 'a x\n') }),
    ['x', 'f'],
    /attributeRules/,
  );
});

test('an attribute file with too many words, but not one with as many comments', () => {
  const box = new Sandbox();
  const limits = lowerCommandLimits(box, sized({ attributeRules: 1000, attributeWords: 5000 }, {}));
  expectSmallRefusal(
    box.write({ '.gitattributes': `a${' x'.repeat(1000)}\n`.repeat(limits.attributeWords / 1000 + 1) }),
    ['x', 'f'],
    /attributeWords/,
  );
  expect(
    box.write({ '.gitattributes': `${' # a b c\n\n'.repeat(2 * limits.attributeRules)}f x` }).checkAttr(['x', 'f'])
      .stdout,
  ).toBe('f: x: set\n');
});

test('an attribute file in every directory of a very deep path', () => {
  const box = new Sandbox();
  const rules = ['100644', '.gitattributes', writeLoose(box, 'blob', '* x\n')];
  const { stackedFiles } = lowerCommandLimits(box, sized({ stackedFiles: 100 }, {}));
  const tree = nested(box, stackedFiles, writeTree(box, rules), rules);
  expect(box.checkAttr(['-r', tree, 'x', `${'d/'.repeat(stackedFiles - 48)}f`]).stdout).toMatch(/f: x: set\n$/);
  expectSmallRefusal(box, ['-r', tree, 'x', `${'d/'.repeat(3000)}f`], /stackedFiles/);
});

test('a push destination among too many URLs', () => {
  const remotes = `[remote]pushDefault=x\n[remote "a"]\n${'url=a\n'.repeat(LIMITS.remoteUrlBytes / 10)}`;
  expectRefusal(
    new Sandbox().commit().write({ '.git/config': remotes }).checkAttr(fromTree('@{push}')),
    /remoteUrlBytes/,
  );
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
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  const depth = sized(500, 15_000);
  const tree = nested(box, depth, treeWithAttributes(box, writeLoose(box, 'blob', '* x\n')));
  expect(box.checkAttr(['-r', tree, 'x', `${'d/'.repeat(depth)}f`]).stdout).toMatch(/f: x: set\n$/);
  expect(box.checkAttr(fromTree(`${tree}:${'d/'.repeat(depth)}`)).stdout).toBe('f: x: set\n');
  expect(box.checkAttr(fromTree(`HEAD${'^0'.repeat(sized(2000, 20_000))}`)).stdout).toBe('f: x: set\n');
});

test('a few trees that spell a billion paths, and one that is too deep, are not listed', () => {
  const box = new Sandbox();
  const { listedDepth } = lowerCommandLimits(box, sized({ listedDepth: 50 }, {}));
  let wide = treeWithAttributes(box, writeLoose(box, 'blob', '* x\n'));
  const deep = nested(box, listedDepth, wide);
  for (let depth = 0; depth < 9; depth++)
    wide = writeTree(box, ...Array.from({ length: 10 }, (_, i) => ['40000', i, wide]));
  for (const command of [['ls', '--summary'], ['lint']]) {
    const result = runMeasured(box, 'git-attrs', [...command, '-r', wide]);
    expectRefusal(result, /listedEntries/);
    expect(result.peak).toBeLessThan(256);
    expectRefusal(box.gitAttrs([...command, '-r', deep]), /listedDepth/);
  }
});
