import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAttributes } from '../../src/attributes/parse.js';
import { RuleFile } from '../../src/attributes/rule-file.js';
import { seeded } from '../support/random.js';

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

test('a file on disk and a blob differ in BOMs and NULs', () => {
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
  expect(new RuleFile(text, { medium: 'disk' }).savingFaults).toEqual(faults);
});

test('a compact file has the lines, patterns and names of the plain parser', () => {
  const pieces = [
    ...'ab*/ \t\r\n\n\n"!-=#\\\xe9\x01',
    ' x',
    ' -y',
    ' z=1',
    '\r\n',
    '[attr]',
    ' builtin_',
    '"a b"',
    '\xef\xbb\xbf',
  ];
  const piece = fc.oneof(
    { weight: 300, arbitrary: fc.constantFrom(...pieces) },
    fc.constantFrom('\0', 'x'.repeat(2044)),
  );
  const options = fc.record({ medium: fc.constantFrom('disk', 'blob'), allowMacros: fc.boolean() });
  const agrees = (parts, how) => {
    const file = new RuleFile(parts.join(''), how);
    const lines = parseAttributes(file.content, how);
    const accepted = lines.filter(({ kind }) => kind !== 'dropped');
    const names = accepted.flatMap(({ name, words }) => [name ?? [], words.map((word) => word.name)].flat());
    expect(file.lines).toEqual(lines);
    expect(file.rules.map((_, row) => file.scan.headOf(row))).toEqual(file.rules.map(({ head }) => head));
    expect([...file.scan.names.keys()]).toEqual([...new Set(names)]);
    expect(file.wordCount).toBe(lines.flatMap(({ words }) => words).length);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 80, size: 'max' }), options, agrees), seeded(2000));
});
