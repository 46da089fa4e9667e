import { withCommas } from '../../base/prose.js';
import { isTerminal, STDERR } from '../../system/descriptors.js';
import { writeError } from './context.js';

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

/** One line of progress on standard error, if that is a terminal and the run has proved long. */
export class ProgressLine {
  private next: number;
  private isShown = false;

  constructor(isWanted = true) {
    this.next = isWanted && isTerminal(STDERR) ? Date.now() + QUIET_MILLISECONDS : Number.POSITIVE_INFINITY;
  }

  /** A callback for one stage of the work, which shows as in `Reading blobs: 1,200 of 11,900`. */
  counter(label: string): (done: number, total?: number) => void {
    return (done, total) => {
      if (Date.now() < this.next) return;
      writeError(`${ERASE_LINE}${label}: ${withCommas(done)}${total === undefined ? '' : ` of ${withCommas(total)}`}`);
      this.next = Date.now() + REDRAW_MILLISECONDS;
      this.isShown = true;
    };
  }

  /** Call this before printing anything else. */
  readonly erase = (): void => {
    if (this.isShown) writeError(ERASE_LINE);
    this.isShown = false;
  };
}
