// `npm run test:slow` runs each test file that imports this again, at full size. So does `npm run fuzz`.

export const isFullSize = Boolean(process.env.FULL_SIZE || process.env.FUZZ_FACTOR);

/** A size, or a number of random cases. */
export const sized = (small, full) => (isFullSize ? full : small);
