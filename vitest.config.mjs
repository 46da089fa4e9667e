import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const SLOW = 'test/slow/**/*.test.js';

/** The test files that have a full size beside their small one. */
const sizedFiles = () =>
  readdirSync('test', { recursive: true })
    .map((name) => `test/${name}`)
    .filter((file) => file.endsWith('.test.js') && readFileSync(file, 'utf8').includes('/support/size.js'));

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'slow'
      ? // The recorded cases run again, now with a process for each command.
        {
          include: [SLOW, 'test/recorded/*.test.js', ...sizedFiles()],
          env: { TZ: 'UTC', FULL_SIZE: '1', REAL_PROCESSES: '1' },
        }
      : { include: ['test/**/*.test.js'], exclude: [SLOW], env: { TZ: 'UTC' } }),
    // The default leaves one core free, which on a small machine is half of them.
    maxWorkers: '100%',
    // A process for each file would load and compile all of src/ again. So a test must undo what it changes.
    isolate: false,
    // Left alone, V8 spends a sixth of the CPU time on optimising code that no test runs for long.
    execArgv: ['--max-inlined-bytecode-size-cumulative=100'],
    restoreMocks: true,
    unstubEnvs: true,
    // The time-outs only catch a hang. Speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxConcurrency: 2,
  },
}));
