import { CheckAttrError } from './errors.js';
import { LIMITS, overLimit } from './limits.js';

/** What common work costs. One step is about 10 ns: a few bytes scanned, or one look into an array. */
export const STEPS = {
  /** One use of a `Map` or `Set`, or one small object or string made. */
  item: 10,
  /** One path visited, or one line or result built. */
  record: 100,
  /** One object or file read, apart from its bytes. */
  read: 2000,
} as const;

/** The memory that it takes to report a text: as JSON, where most odd characters take six, and on its way out. */
export const bytesToReport = (text: string): number => text.length * (/[^ -~]/.test(text) ? 18 : 3);

const STEPS_BETWEEN_CHECKS = 20_000;

type BudgetLimit = 'callSteps' | 'callBytes';

/** A call has used up its budget. Unlike other failures, this ends the whole call and not only one path's answer. */
export class BudgetExceeded extends CheckAttrError {
  constructor(readonly limit: BudgetLimit) {
    const what = limit === 'callSteps' ? 'the work' : 'the memory';
    super('LIMIT_EXCEEDED', overLimit(`${what} that this question needs`, limit).message);
  }
}

/** The work and memory that one call may use. Pay before doing: both `spend` and `hold` stop the call by throwing. */
export class Budget {
  /** All the steps spent so far. */
  steps = 0;
  /** The memory held now. */
  bytes = 0;
  peakBytes = 0;
  private mostSteps: number = LIMITS.callSteps;
  private paths = 0;
  private commits = 0;
  private extraBytes = 0;
  private nextCheck = STEPS_BETWEEN_CHECKS;

  /** `check` runs about every 0.2 ms of work, and may stop it by throwing. */
  constructor(private readonly check: () => void = () => {}) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps >= this.nextCheck) this.checkSteps();
  }

  // Apart from `spend`, which V8 compiles into each of its many callers.
  private checkSteps(): void {
    if (this.steps > this.mostSteps) throw new BudgetExceeded('callSteps');
    this.nextCheck = this.steps + STEPS_BETWEEN_CHECKS;
    this.check();
  }

  /** Counts memory that the call keeps until it ends or releases it. */
  hold(bytes: number): void {
    this.requireRoom(bytes);
    this.bytes += bytes;
  }

  /** For memory that is needed for a moment only. */
  requireRoom(bytes: number): void {
    if (this.bytes + bytes <= this.peakBytes) return;
    if (this.bytes + bytes > LIMITS.callBytes + this.extraBytes) throw new BudgetExceeded('callBytes');
    this.peakBytes = this.bytes + bytes;
  }

  /** Whether memory may go to what only saves time. Half the budget is kept for what is needed. */
  get hasSpareMemory(): boolean {
    return this.bytes < LIMITS.callBytes / 2 + this.extraBytes;
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }

  /**
   * Raises the budget for paths that the caller gave, or that the repository stores one by one, so that size alone
   * is never refused. Paths that a tree spells by repeating a subtree must not be counted.
   */
  allowPaths(count: number): void {
    const counted = Math.min(count, LIMITS.listedEntries - this.paths);
    this.paths += counted;
    this.mostSteps += counted * LIMITS.stepsPerPath;
    this.extraBytes = Math.min(LIMITS.allPathsBytes, this.paths * LIMITS.bytesPerPath);
  }

  /** Raises the budget for one more commit of a history, so that its length alone is never refused. */
  allowCommit(): void {
    if (++this.commits <= LIMITS.allowedCommits) this.mostSteps += LIMITS.stepsPerCommit;
  }

  /** For endless input: what comes next gets a whole budget of work. Memory that is held stays counted. */
  renew(): void {
    this.mostSteps = this.steps + LIMITS.callSteps;
  }
}
