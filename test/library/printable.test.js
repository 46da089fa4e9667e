import { expect, test } from 'vitest';
import { printable } from '../../src/base/quoting.js';

test.each([
  0xad, 0x34f, 0x61c, 0x115f, 0x180e, 0x200b, 0x200d, 0x2028, 0x202e, 0x2060, 0x2066, 0x3164, 0xfe0f, 0xfeff, 0xfff9,
  0x1d173, 0xe0001, 0xe0041, 0xe0100,
])('the invisible character %i is shown as its bytes', (point) => {
  const character = String.fromCodePoint(point);
  const octal = Array.from(Buffer.from(character), (byte) => `\\${byte.toString(8)}`).join('');
  expect(printable(`a${character}b`)).toBe(`a${octal}b`);
});

test('visible text in any script stays', () => {
  const text = 'é e\u0301 مرحبا 日本語\u3000😀';
  expect(printable(text)).toBe(text);
});
