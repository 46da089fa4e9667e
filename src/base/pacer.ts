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

  throwIfStopped(): void {
    const stopped = this.signals.find((signal) => signal?.aborted);
    if (!stopped) return;
    if (stopped.reason instanceof CheckAttrError) throw stopped.reason;
    throw new CheckAttrError('ABORTED', 'the operation was aborted', { cause: stopped.reason });
  }
}
