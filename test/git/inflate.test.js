import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inflateAt } from '../../src/git/objects/inflate.js';
import { inflateQuickly } from '../../src/system/reused-inflater.js';
import { inMemory } from '../support/open.js';
import { damage, seeded } from '../support/random.js';
import { sized } from '../support/size.js';

const content = fc
  .array(fc.constantFrom('a', 'bc', '\0', 'long run '), { maxLength: 400, size: 'max' })
  .map((parts) => Buffer.from(parts.join('')));

function publicWay(input, size) {
  try {
    const inflated = inflateSync(input);
    return inflated.length === size ? inflated : undefined;
  } catch {
    return undefined;
  }
}

test('the reused stream accepts just what inflateSync accepts, whatever came before', () => {
  const agrees = (bytes, level, apply, sizeError) => {
    const sound = deflateSync(bytes, { level });
    const size = Math.max(0, bytes.length + sizeError);
    expect(inflateQuickly(apply(sound), size)?.content).toEqual(publicWay(apply(sound), size));
    expect(inflateQuickly(Buffer.concat([sound, bytes]), bytes.length)).toEqual({
      content: bytes,
      inputBytes: sound.length,
    });
  };
  fc.assert(fc.property(content, fc.nat(9), damage, fc.constantFrom(0, 0, 1, -1), agrees), seeded(sized(125, 500)));
});

test('a stream that is much longer than its content is still read', () => {
  const sound = deflateSync('abc');
  const emptyBlocks = Buffer.from('000000ffff'.repeat(200), 'hex');
  const padded = Buffer.concat([sound.subarray(0, 2), emptyBlocks, sound.subarray(2)]);
  expect(inflateAt(inMemory(padded), 0, 3, 'object')).toEqual({ content: Buffer.from('abc'), end: padded.length });
});
