import { defineConfig } from 'vitest/config';

const SLOW = 'test/slow/**/*.test.js';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'slow' ? { include: [SLOW] } : { include: ['test/**/*.test.js'], exclude: [SLOW] }),
    // The time-outs only catch a hang. Speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxConcurrency: 2,
  },
}));
