import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish, Pacer } from '../../src/base/pacer.js';
import { parsePathPattern, pathMatcher } from '../../src/pattern/path-pattern.js';
import { PatternSet } from '../../src/pattern/pattern-set.js';
import { anyPath, filePath, glob, seeded } from '../support/random.js';
import { sized } from '../support/size.js';

function matchIn(set, path) {
  if (path === '') return finish(set.match(set.top, '', 'top', Pacer.unshared()));
  const names = path.match(/[^/]+\/?/g);
  const name = names.pop();
  const cursor = names.reduce((outer, directory) => set.enter(outer, directory), set.top);
  return name.endsWith('/')
    ? finish(set.match(cursor, name.slice(0, -1), 'directory', Pacer.unshared()))
    : set.matchFile(cursor, `>${name}<`, 1, name.length + 1);
}

function expectSameAsPlain(texts, paths, ignoreCase) {
  const patterns = texts.map(parsePathPattern);
  const set = new PatternSet(patterns, ignoreCase);
  const matchers = patterns.map((pattern) => pathMatcher(pattern, ignoreCase));
  for (const path of paths)
    expect(matchIn(set, path), path).toEqual(matchers.flatMap((matcher, i) => (matcher(path) ? [i] : [])));
  return set;
}

const paths = fc.array(anyPath, { minLength: 60, maxLength: 60 });

test('the automaton agrees with the plain matcher', () => {
  const globs = fc.array(glob, { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(globs, paths, fc.boolean(), (...given) => void expectSameAsPlain(...given)),
    seeded(sized(80, 300)),
  );
});

test('hashed literals agree with the plain matcher', () => {
  const literal = fc
    .tuple(fc.constantFrom('', '/'), filePath, fc.constantFrom('', '', '/'))
    .map((parts) => parts.join(''));
  const mixed = fc.array(fc.oneof({ weight: 20, arbitrary: literal }, glob), { minLength: 400, maxLength: 400 });
  fc.assert(
    fc.property(mixed, paths, fc.boolean(), (...given) => void expectSameAsPlain(...given)),
    seeded(sized(8, 30)),
  );
});

test('globs that need more states than are kept get right answers in bounded memory', () => {
  const word = fc.array(fc.constantFrom('a', 'b'), { minLength: 30, maxLength: 30 }).map((letters) => letters.join(''));
  const many = fc.sample(fc.tuple(word, word), seeded(500)).map((names) => names.join('/'));
  const set = expectSameAsPlain([`*a${'?'.repeat(20)}`, `*b${'?'.repeat(15)}/a*`], many, false);
  expect(set.bytes).toBeLessThan(1 << 20);
});

test('a cursor outlives a fresh start of the automaton', () => {
  const set = new PatternSet(['d/x', `*a${'?'.repeat(20)}`].map(parsePathPattern), false);
  const cursor = set.enter(set.top, 'd/');
  for (let i = 0; i < 3000; i++) matchIn(set, (i * 7919).toString(2).replaceAll('1', 'a'));
  expect(set.matchFile(cursor, 'x', 0, 1)).toEqual([0]);
});

function stepsFor(texts, names) {
  const set = new PatternSet(texts.map(parsePathPattern), false);
  const pacer = Pacer.unshared();
  for (const name of names) set.matchFile(set.top, name, 0, name.length, pacer);
  return pacer.budget.steps;
}

test('once the automaton has paid off, a path costs the same under any number of globs', () => {
  const globs = Array.from({ length: 5000 }, (_, i) => `*.e${i}`);
  const names = Array.from({ length: 20_000 }, (_, i) => `file${i}.e${i % 50}`);
  expect(stepsFor(globs, names) - stepsFor(globs, names.slice(0, 1000))).toBeLessThan(19_000);
});

test('where the automaton does not pay, it costs no more than plain matching again', () => {
  const letters = (length) =>
    fc.string({ unit: fc.constantFrom(...'abcdefghij'), minLength: length, maxLength: length });
  const globs = fc
    .sample(letters(12), seeded(1))
    .flatMap((first) =>
      Array.from(
        { length: 1000 },
        (_, i) => `*${[...`${i}${first}`.slice(0, 12).replace(/\d/g, (digit) => 'abcdefghij'[digit])].join('*')}`,
      ),
    )
    .slice(0, 1000);
  const names = fc.sample(letters(200), { seed: 1, numRuns: 30 });
  expect(stepsFor(globs, names)).toBeLessThan(2 * names.length * globs.length * (200 + 50));
});

test('the patterns that git lfs writes for odd names are hashed too', () => {
  const spelt = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
  const patterns = fc.array(spelt('a', 'A', '/', '[[:space:]]', '\\[', '\\A', '\\\\', '\\', '\\*', ']'), {
    minLength: 600,
    maxLength: 600,
  });
  const names = fc.array(spelt(...'aA \t\r\v[\\*]', 'a/a'), { minLength: 100, maxLength: 100 });
  fc.assert(
    fc.property(patterns, names, fc.boolean(), (...given) => void expectSameAsPlain(...given)),
    seeded(sized(4, 15)),
  );
  const tracked = Array.from({ length: 20_000 }, (_, i) => `my file ${i}.bin`);
  expect(
    stepsFor(
      tracked.map((name) => name.replaceAll(' ', '[[:space:]]')),
      tracked,
    ),
  ).toBeLessThan(800 * tracked.length);
});
