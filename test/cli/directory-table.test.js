import { expect, test } from 'vitest';
import { DirectoryTable } from '../../src/cli/check-attr/directory-table.js';
import { viewOf } from '../../src/cli/output.js';

test('a table of directories finds what it was given, and nothing else, as it grows', () => {
  const table = new DirectoryTable();
  const key = (i) => {
    const text = i === 0 ? '' : `${'deep/'.repeat(i % 7)}${i}/`;
    return [viewOf(Buffer.from(`>${text}<`)), 1, text.length];
  };
  const numbers = Array.from({ length: 20_000 }, (_, i) => i);
  for (const i of numbers) if (i % 2 === 0) table.add(...key(i), i);
  const found = numbers.map((i) => table.get(...key(i)));
  expect(found.filter((value, i) => value !== undefined && value !== i)).toEqual([]);
  // It is a cache, and may turn away a key whose neighbourhood is full.
  expect(found.filter((value) => value !== undefined).length).toBeGreaterThan(9950);
});
