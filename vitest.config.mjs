import { defineConfig } from 'vitest/config';

// The time-out only catches a hang. Speed is the benchmark's business.
export default defineConfig({ test: { include: ['test/**/*.test.js'], testTimeout: 300_000, maxConcurrency: 2 } });
