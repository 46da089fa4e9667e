import { expect, test } from 'vitest';
import { specifiedNames, valueIn } from '../../src/attributes/decide.js';
import { Resolver } from '../../src/attributes/resolver.js';
import { RuleFile } from '../../src/attributes/rule-file.js';

async function open(files) {
  const reads = [];
  const folder = {
    child: () => folder,
    read: (directory) => {
      reads.push(directory);
      if (!(directory in files)) return undefined;
      const file = new RuleFile(files[directory], { medium: 'blob', allowMacros: directory === '', ignoreCase: false });
      return Promise.resolve({ directory, file, refusals: [] });
    },
  };
  const present = (outcome) =>
    Object.fromEntries(specifiedNames(outcome).map((name) => [name, valueIn(outcome, name)]));
  return { reads, resolver: await Resolver.open(folder, { below: [], above: [] }, present) };
}

test('sorted paths read each directory once, and wait only for that', async () => {
  const { resolver, reads } = await open({ '': '[attr]m a -b\n*.c m', 'd/': '*.c a=1' });
  expect(await resolver.answer('d/a.c')).toEqual({ m: true, a: '1', b: false });
  expect(resolver.answer('d/e/f')).toEqual({});
  expect(resolver.answer('d/y')).toEqual({});
  expect(resolver.answer('x.c')).toEqual({ m: true, a: true, b: false });
  expect(reads).toEqual(['', 'd/', 'd/e/']);
});

test('unsorted paths make it remember the directories that they leave', async () => {
  const { resolver, reads } = await open({ 'a/': '* a', 'b/': '* b' });
  const answers = [];
  for (const path of ['b/f', 'a/f', 'b/x/f', 'a/f', 'b/x/f', 'b/f'])
    answers.push(Object.keys(await resolver.answer(path)));
  expect(answers.join('')).toBe('bababb');
  expect(reads).toEqual(['', 'b/', 'a/', 'b/x/']);
});

test('paths that match the same rules share one answer', async () => {
  const { resolver } = await open({ '': '*.c x' });
  expect(resolver.answer('a/b.c')).toBe(resolver.answer('c/d.c'));
});

test('endless directories are forgotten, and answers stay right', async () => {
  const { resolver, reads } = await open({ '': '*.c x', 'd/': '*.c y' });
  await resolver.answer('d/f.c');
  for (let i = 0; i < 200_000; i++) resolver.answer(`other${i}/f.c`);
  expect(await resolver.answer('d/f.c')).toEqual({ x: true, y: true });
  expect(reads.filter((directory) => directory === 'd/')).toHaveLength(2);
});

test('a file that is larger than all that is usually remembered is not read at every visit', async () => {
  const { resolver, reads } = await open({ 'd/': Array.from({ length: 50_000 }, (_, i) => `f${i} x`).join('\n') });
  for (let i = 0; i < 10; i++) {
    resolver.answer('e/f');
    expect(await resolver.answer(`d/f${i}`)).toEqual({ x: true });
  }
  expect(reads.filter((directory) => directory === 'd/')).toHaveLength(1);
});
