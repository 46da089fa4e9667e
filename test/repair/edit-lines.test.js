import { expect, test } from 'vitest';
import { editLines } from '../../src/repair/edit-lines.js';

const insert = (lines, isFirst) => ({ kind: 'insert', file: '', lines, isFirst });

test.each([
  ['a', [insert(['b', 'c']), insert(['b', 'd'])], 'a\nc\nb\nd\n'],
  ['a', [insert([])], 'a'],
  ['\xef\xbb\xbfa\r\n', [insert(['b'], true)], '\xef\xbb\xbfb\r\na\r\n'],
  [
    'a\nb\nc',
    [
      { kind: 'move', line: 3, above: 1 },
      { kind: 'delete', line: 2 },
    ],
    'c\na\n',
  ],
])('%j after %j', (before, edits, after) => {
  expect(editLines(before, edits)).toBe(after);
});
