import { expect, onTestFinished, test } from 'vitest';
import { crc32, zlib } from '../../src/system/zlib.js';

test('the CRC is the standard one, also on a Node that has no function for it', () => {
  const checkValue = () => crc32(Buffer.from('123456789'));
  expect(checkValue()).toBe(0xcbf4_3926);
  const own = zlib().crc32;
  onTestFinished(() => Object.assign(zlib(), { crc32: own }) && undefined);
  zlib().crc32 = undefined;
  expect(checkValue()).toBe(0xcbf4_3926);
});
