import { expect, test } from 'vitest';
import { Cache } from '../../src/base/cache.js';

test('sections keep their keys apart, under one budget', () => {
  const cache = new Cache(10_000);
  const [first, second] = [cache.section(), cache.section()];
  first.set('key', ['first'], 4000);
  second.set('key', ['second'], 4000);
  expect([second.get('key'), first.get('key')]).toEqual([['second'], ['first']]);
  first.set('more', ['third'], 4000);
  expect([second.get('key'), first.get('key')]).toEqual([undefined, ['first']]);
});

test('a value that has grown is weighed again', () => {
  const section = new Cache(10_000).section();
  const value = [];
  section.set('key', value, 100);
  section.set('key', value, 20_000);
  expect(section.get('key')).toBeUndefined();
});
