import { CheckAttrError } from './errors.js';

const SLICE_MILLISECONDS = 8;
const STEPS_BETWEEN_CLOCK_READS = 16;

/** Lets long synchronous work share the event loop, and stops it when told to: `if (pacer.due()) await pacer.rest()`. */
export class Pacer {
  private steps = 0;
  private sliceEnd = Date.now() + SLICE_MILLISECONDS;

  constructor(private readonly signals: readonly (AbortSignal | undefined)[] = []) {}

  due(): boolean {
    return ++this.steps % STEPS_BETWEEN_CLOCK_READS === 0 && Date.now() >= this.sliceEnd;
  }

  async rest(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.sliceEnd = Date.now() + SLICE_MILLISECONDS;
    this.throwIfStopped();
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
    const stopped = this.signals.find((signal) => signal?.aborted);
    if (!stopped) return;
    if (stopped.reason instanceof CheckAttrError) throw stopped.reason;
    throw new CheckAttrError('ABORTED', 'the operation was aborted', { cause: stopped.reason });
  }
}
