import type { ByteReader } from '../byte-reader.js';

const WORD_BITS = 64;

/** Reads an EWAH bitmap, and lists its set bits, which must all lie below `limit`. */
export function readBitmap(reader: ByteReader, limit: number): number[] {
  const bits: number[] = [];
  const set = (bit: number): void => {
    if (bit >= limit) throw reader.corrupt('it refers to an entry that the shared index lacks');
    bits.push(bit);
  };
  reader.skip(4);
  let position = 0;
  for (let words = reader.integer(4); words > 0; ) {
    // A marker word: 31 bits count the literal words that follow, 32 the words of a run, and 1 is the run's bit.
    const [high, low] = [reader.integer(4), reader.integer(4)];
    const literals = high >>> 1;
    const runEnd = position + ((high & 1) * 2 ** 31 + (low >>> 1)) * WORD_BITS;
    if (low & 1) for (let bit = position; bit < runEnd; bit++) set(bit);
    position = runEnd;
    words -= 1 + literals;
    for (let word = 0; word < literals; word++, position += WORD_BITS) {
      const halves = [reader.integer(4), reader.integer(4)];
      for (let bit = 0; bit < WORD_BITS; bit++) if ((halves[bit < 32 ? 1 : 0] >>> (bit % 32)) & 1) set(position + bit);
    }
  }
  reader.skip(4);
  return bits;
}
