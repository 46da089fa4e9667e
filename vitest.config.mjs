import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const SLOW = 'test/slow/**/*.test.js';

/** Vitest takes a short file for a quick one. Started last, the replay would leave the other cores idle. */
class ReplayFirst extends BaseSequencer {
  async sort(files) {
    const isReplay = ({ moduleId }) => moduleId.includes('/test/recorded/');
    return (await super.sort(files)).sort((a, b) => isReplay(b) - isReplay(a));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'slow' ? { include: [SLOW] } : { include: ['test/**/*.test.js'], exclude: [SLOW] }),
    // The default leaves one core free, which on a small machine is half of them.
    maxWorkers: '100%',
    sequence: { sequencer: ReplayFirst },
    // The time-outs only catch a hang. Speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxConcurrency: 2,
  },
}));
