import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { Objects } from '../../src/git/objects/objects.js';
import { treeDirectory } from '../../src/sources/directories.js';
import { PathFinder } from '../../src/sources/path-finder.js';
import { walk } from '../../src/sources/walk.js';
import { CostlyRepository } from '../support/costly.js';
import { treeOf, writeLoose } from '../support/forge.js';
import { openInProcess, openLibrary } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

afterEach(() => vi.restoreAllMocks());

function open() {
  const box = new Sandbox();
  const forged = new CostlyRepository(box.repo);
  const repository = openInProcess(box);
  return { box, forged, top: (tree) => treeDirectory(repository, tree) };
}

/** Each leaf's path, and for each side whether it has it. */
async function leavesOf(tops, visitor) {
  const leaves = [];
  await walk(tops, new Pacer(), {
    enter: (path) => path,
    leaf: (name, entries, path) =>
      leaves.push(`${path}${name} ${entries.map((entry) => (entry ? '+' : '-')).join('')}`),
    ...visitor,
  });
  return leaves;
}

test('sides go in step, and an equal subtree is read only on request', async () => {
  const { forged, top } = open();
  const same = ['same', forged.tree({ files: ['s'] })];
  const tops = [
    forged.tree({ files: ['a.b', 'both'], subtrees: [['a', forged.tree({ files: ['x'] })], same] }),
    forged.tree({ files: ['a', 'a0', 'both'], subtrees: [same] }),
  ].map(top);
  const read = vi.spyOn(Objects.prototype, 'read');
  expect(await leavesOf(tops, { paths: 'all' })).toEqual(['a -+', 'a.b +-', 'a/x +-', 'a0 -+', 'both ++']);
  expect(read.mock.calls.map(([id]) => id)).not.toContain(same[1]);
  expect(await leavesOf(tops, { paths: 'first', wantsEqual: () => true, wants: (path) => path !== 'a/' })).toEqual([
    'a.b +-',
    'both ++',
    'same/s ++',
  ]);
  expect(read.mock.calls.filter(([id]) => id === same[1])).toHaveLength(1);
});

test('a malformed tree is listed as stored, or sorted with the first of each name', async () => {
  const { forged, top } = open();
  const entries = [
    ['100644', 'z', forged.file],
    ['100755', 'a', forged.file],
    ['100644', 'a', forged.file],
  ];
  const tree = top(writeLoose(forged, 'tree', Buffer.concat(entries.map((entry) => treeOf(entry)))));
  expect(await leavesOf([tree], { paths: 'first' })).toEqual(['z +', 'a +', 'a +']);
  expect(await leavesOf([tree], { paths: 'all' })).toEqual(['a +', 'z +']);
  expect(new PathFinder().modeAt(tree, 'a')).toBe(0o100755);
});

test('the finder tells leaves from directories, and reads a subtree once for all trees that have it', () => {
  const { forged, top } = open();
  const shared = forged.tree({ files: ['f'] });
  const [first, second] = ['x', 'y'].map((name) => top(forged.tree({ files: [name], subtrees: [['d', shared]] })));
  const read = vi.spyOn(Objects.prototype, 'read');
  const finder = new PathFinder();
  const modes = ['d/f', 'd', 'd/', 'x/', 'x/y', 'y'].map((path) => finder.modeAt(first, path)?.toString(8));
  expect(modes).toEqual(['100644', '40000', '40000', undefined, undefined, undefined]);
  expect(finder.find(first, 'x/y')).toMatchObject({ path: 'x' });
  expect(finder.leafAt(second, 'd')).toBeUndefined();
  expect(finder.leafAt(second, 'd/f').id).toBe(forged.file);
  expect(read).toHaveBeenCalledTimes(3);
});

test('lint and diff refuse a repeating tree after about as much work as ls', async () => {
  const { box, forged } = open();
  const subtrees = forged.repeated(Array(9).fill(10), forged.tree({ files: ['f'] }));
  forged.commit(forged.tree({ rules: '* text\n', subtrees }), forged.tree({ subtrees }));
  const { due } = Pacer.prototype;
  onTestFinished(() => void Object.assign(Pacer.prototype, { due }));
  /** A walk asks whether to rest once for each entry. */
  const entriesUntilRefused = async (ask) => {
    const library = await openLibrary(box);
    let count = 0;
    // By hand, since a spy would keep each call.
    Pacer.prototype.due = function () {
      count++;
      return due.call(this);
    };
    await expect(ask(library)).rejects.toThrow('listedEntries');
    return count;
  };
  const ls = await entriesUntilRefused(async (library) => (await library.attributes({ source: 'HEAD' })).ls());
  expect(ls).toBeGreaterThan(20_000);
  expect(ls).toBeLessThan(50_000);
  for (const ask of [
    (library) => library.lint({ source: 'HEAD' }),
    (library) => library.lint({ source: 'HEAD', since: 'HEAD~' }),
    (library) => library.diff('HEAD~', 'HEAD'),
  ])
    expect(await entriesUntilRefused(ask)).toBeLessThan(2 * ls);
});
