import { expect, test } from 'vitest';
import { findSavingFaults } from '../../src/attributes/encoding.js';
import { parseAttributes } from '../../src/attributes/parse.js';

const parse = (text, options) => parseAttributes(text, { medium: 'disk', allowMacros: true, ...options });

test('a rule knows its line, and the columns of its pattern and words', () => {
  expect(parse('# note\n\n  "a b" x -y !z v=1=2\n')).toMatchObject([
    {
      kind: 'rule',
      number: 3,
      head: 'a b',
      headSpan: { start: 2, end: 7 },
      words: [
        { name: 'x', value: true, start: 8, end: 9 },
        { name: 'y', value: false },
        { name: 'z', value: null },
        { name: 'v', value: '1=2', start: 16, end: 21 },
      ],
    },
  ]);
});

test.each([
  ['a x # why', 'invalid-name', '#'],
  ['a builtin_x', 'invalid-name', 'builtin_x'],
  ['!a x', 'negative-pattern', '!a'],
  ['!a b@d', 'invalid-name', 'b@d'],
  ['[attr]m x', 'nested-macro', '[attr]m x'],
  [`a x=${'1'.repeat(2044)}`, 'long-line', ''],
])('complaint %# is data', (text, reason, culprit) => {
  expect(parse(text, { allowMacros: false })).toMatchObject([{ kind: 'dropped', reason, culprit }]);
});

test('a file on disk and a blob differ in marks and NULs', () => {
  const heads = (medium) => parse('\xef\xbb\xbfa x\0y\nb x\n', { medium }).map((line) => line.head);
  expect([heads('disk'), heads('blob')]).toEqual([['a', 'b'], ['\xef\xbb\xbfa']]);
});

test.each([
  ['a x\r\nb y\r\n', []],
  ['a x\r', []],
  ['a x\rb y\r', ['CR line ends']],
  ['\xef\xbb\xbfa x\n', ['byte-order mark']],
  ['\xff\xfea\0', ['UTF-16LE']],
  ['\0a\0 \0x', ['UTF-16BE']],
  ['\xff\xfe\0\0a\0\0\0', ['UTF-32LE']],
  ['\0\0\xfe\xff', ['UTF-32BE']],
])('saving faults of %j', (text, faults) => {
  expect(findSavingFaults(text)).toEqual(faults);
});
