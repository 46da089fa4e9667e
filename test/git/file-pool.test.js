import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { FilePool } from '../../src/git/file-pool.js';
import { Sandbox } from '../support/sandbox.js';

test("kept pages hold no more than their budget, whatever the size of Node's buffer pool", () => {
  const { poolSize } = Buffer;
  Buffer.poolSize = 64 * 1024;
  onTestFinished(() => {
    Buffer.poolSize = poolSize;
  });
  const budget = 256 * 1024;
  const content = Buffer.from(Uint32Array.from({ length: budget / 4 }, (_, i) => i).buffer);
  const path = join(new Sandbox().repo, 'pack');
  writeFileSync(path, content);
  const file = new FilePool(budget).open(path);
  onTestFinished(() => file.close());
  for (let at = 0; at < content.length; at += 512) {
    expect(file.read(at, 8)).toEqual(content.subarray(at, at + 8));
    // What an inflated object leaves in the pool.
    Buffer.allocUnsafe(2000);
  }
  const held = new Set([...file.pages.values()].map((page) => page.bytes.buffer));
  expect([...held].reduce((sum, { byteLength }) => sum + byteLength, 0)).toBe(budget);
});

test('a full pool gives a page for one that is often read, and none for scattered reads', () => {
  const page = 16 * 1024;
  const content = Buffer.from(Uint32Array.from({ length: 10 * page }, (_, i) => i).buffer);
  const path = join(new Sandbox().repo, 'pack');
  writeFileSync(path, content);
  const file = new FilePool(2 * page).open(path);
  onTestFinished(() => file.close());
  const read = (at) => expect(file.read(at, 8)).toEqual(content.subarray(at, at + 8));
  for (let number = 0; number < 20; number++) read(number * page);
  const first = [...file.pages.keys()];
  expect(first).toHaveLength(2);
  for (let number = 20; number < 39; number++) for (const at of [0, page - 4]) read(number * page + at);
  expect([...file.pages.keys()]).toEqual(first);
  read(first[0] * page);
  for (let at = 0; at < 10; at++) read(39 * page + at);
  expect([...file.pages.keys()]).toEqual([first[0], 39]);
});
