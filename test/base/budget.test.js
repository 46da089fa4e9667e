import { expect, test, vi } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { failure } from '../../src/base/errors.js';
import { LIMITS } from '../../src/base/limits.js';
import { Pacer } from '../../src/base/pacer.js';

test('work past the budget is refused by name, unless paths or a renewal pay for it', () => {
  const budget = new Budget();
  budget.spend(LIMITS.callSteps);
  budget.allowPaths(1000);
  budget.spend(1000 * LIMITS.stepsPerPath);
  budget.renew();
  budget.spend(LIMITS.callSteps);
  expect(() => budget.spend(100_000)).toThrow(/callSteps/);
  expect(() => budget.spend(1)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
});

test('memory counts while it is held, and paths add only so much', () => {
  const budget = new Budget();
  budget.hold(LIMITS.callBytes);
  expect(() => budget.hold(1)).toThrow(/callBytes/);
  budget.release(LIMITS.callBytes);
  budget.allowPaths(1e9);
  budget.hold(LIMITS.callBytes + LIMITS.allPathsBytes);
  expect(() => budget.hold(1)).toThrow(/callBytes/);
  expect(budget.peakBytes).toBe(LIMITS.callBytes + LIMITS.allPathsBytes);
});

test('a deadline stops work that never waits', ({ onTestFinished }) => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const pacer = new Pacer();
  pacer.stopAfter(100, failure('ABORTED', 'too late'));
  pacer.budget.spend(100_000);
  vi.setSystemTime(Date.now() + 100);
  expect(() => pacer.budget.spend(100_000)).toThrow('too late');
});

test('a task costs a promise only if it yields, and is stopped there', async () => {
  function* task(rests) {
    for (let i = 0; i < rests; i++) yield;
    return 'done';
  }
  expect(new Pacer().run(task(0))).toBe('done');
  await expect(new Pacer().run(task(2))).resolves.toBe('done');
  await expect(new Pacer([AbortSignal.abort()]).run(task(2))).rejects.toMatchObject({ code: 'ABORTED' });
});
