import { Budget } from './budget.js';
import { CheckAttrError } from './errors.js';

const SLICE_MILLISECONDS = 8;
const CALLS_BETWEEN_CLOCK_READS = 16;

export type Awaitable<Value> = Value | Promise<Value>;

/** Long synchronous work that can be interrupted: it does `if (pacer.due()) yield` as it goes. */
export type Task<Result> = Generator<void, Result, void>;

/** Runs a task to its end without a turn for the event loop. */
export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

/** Browsers have only the slower timer. */
function nextTurn(): Promise<void> {
  const platform: { setImmediate?: (callback: () => void) => unknown } = globalThis;
  return new Promise((resolve) => (platform.setImmediate ?? setTimeout)(resolve));
}

/**
 * Governs one call. It holds the call's budget, lets long work share the event loop, and stops it when told to:
 * `if (pacer.due()) await pacer.rest()`.
 */
export class Pacer {
  readonly budget = new Budget(() => this.readClock());
  private calls = 0;
  private sliceEnd = Date.now() + SLICE_MILLISECONDS;
  private isDue = false;
  private deadline: { readonly time: number; readonly error: CheckAttrError } | undefined = undefined;

  constructor(private readonly signals: readonly (AbortSignal | undefined)[] = []) {}

  /** For work that has the event loop to itself. It is never due, and only its budget stops it. */
  static unshared(): Pacer {
    const pacer = new Pacer();
    pacer.sliceEnd = Number.POSITIVE_INFINITY;
    return pacer;
  }

  /** From then on `due`, `rest`, `throwIfStopped` and `budget.spend` throw `error`. It needs no timer to do so. */
  stopAfter(milliseconds: number, error: CheckAttrError): void {
    this.deadline = { time: Date.now() + milliseconds, error };
  }

  due(): boolean {
    if (++this.calls % CALLS_BETWEEN_CLOCK_READS === 0) this.readClock();
    return this.isDue;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.sliceEnd = Date.now() + SLICE_MILLISECONDS;
    this.isDue = false;
    this.throwIfStopped();
  }

  /** Runs a task, and rests whenever it yields. One that never does costs no promise. */
  run<Result>(task: Task<Result>): Awaitable<Result> {
    const step = task.next();
    return step.done ? step.value : this.resume(task);
  }

  /** Waits for something outside our control, but no longer than until we are told to stop. */
  async waitFor<Value>(promise: Promise<Value>): Promise<Value> {
    let stop = (): void => {};
    const stopped = new Promise<undefined>((resolve) => {
      stop = () => resolve(undefined);
    });
    for (const signal of this.signals) signal?.addEventListener('abort', stop);
    try {
      if (this.signals.some((signal) => signal?.aborted)) stop();
      await Promise.race([promise, stopped]);
      this.throwIfStopped();
      return await promise;
    } finally {
      for (const signal of this.signals) signal?.removeEventListener('abort', stop);
    }
  }

  throwIfStopped(): void {
    if (this.deadline && Date.now() >= this.deadline.time) throw this.deadline.error;
    const stopped = this.signals.find((signal) => signal?.aborted);
    if (!stopped) return;
    if (stopped.reason instanceof CheckAttrError) throw stopped.reason;
    throw new CheckAttrError('ABORTED', 'the operation was aborted', { cause: stopped.reason });
  }

  private async resume<Result>(task: Task<Result>): Promise<Result> {
    for (;;) {
      await this.rest();
      const step = task.next();
      if (step.done) return step.value;
    }
  }

  private readClock(): void {
    const now = Date.now();
    if (this.deadline && now >= this.deadline.time) throw this.deadline.error;
    if (now >= this.sliceEnd) this.isDue = true;
  }
}
