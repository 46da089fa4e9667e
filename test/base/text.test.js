import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText, hasEscapedBytes, lowerAscii } from '../../src/base/bytes.js';
import { normalisePath } from '../../src/base/paths.js';
import { quotePath, show, unquote } from '../../src/base/quoting.js';
import { seeded } from '../support/random.js';

const bytes = fc
  .array(
    fc.oneof(
      fc.nat(255).map((byte) => String.fromCharCode(byte)),
      fc.constantFrom('\xc3\xa9', '\xf0\x9f\x92\x80', '\xed\xb2\x80'),
    ),
  )
  .map((pieces) => pieces.join(''));

test('any bytes survive decoding and encoding', () => {
  fc.assert(
    fc.property(bytes, (text) => encodeText(decodeText(text)) === text),
    seeded(2000),
  );
});

test('only bytes that are not UTF-8 are escaped', () => {
  expect(decodeText('\xc3\xa9\xe9')).toBe('é\udce9');
  expect(hasEscapedBytes(decodeText('\xf0\x9f\x92\x80'))).toBe(false);
});

test('any bytes survive quoting and unquoting', () => {
  const roundTrip = (text, escapeHighBytes) =>
    unquote(quotePath(`${text}\n`, { escapeHighBytes })).value === `${text}\n`;
  fc.assert(fc.property(bytes, fc.boolean(), roundTrip), seeded(2000));
});

test.each(['"open', '"end\\', '"\\q"', '"\\400"', '"\\12"'])('%s is badly quoted', (text) => {
  expect(unquote(text)).toBeUndefined();
});

test('text for people holds nothing that a terminal would obey', () => {
  expect(show('\x1b[2J\r\n\xc2\x9b\xe2\x80\xae\xff\xc3\xa9')).toBe('\\033[2J\\r\\n\\302\\233\\342\\200\\256\\377é');
});

test('text for people holds nothing that a CI runner would obey', () => {
  expect([' ::error::x', 'a ##[error]x', 'a::b ## c'].map(show)).toEqual([
    ' \\072:error::x',
    'a \\043#[error]x',
    'a::b ## c',
  ]);
});

test('only ASCII letters are folded', () => {
  expect(lowerAscii('A\xc0Z')).toBe('a\xc0z');
});

test.each([
  ['a/./b//c', 'a/b/c'],
  ['a/b/..', 'a/'],
  ['a/..', ''],
  ['.', ''],
  ['/a/../b', '/b'],
  ['a../...', 'a../...'],
  ['a/../..', undefined],
])('%s normalises to %s', (path, normal) => {
  expect(normalisePath(path)).toBe(normal);
});
