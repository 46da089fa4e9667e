import { type Complaint, complaintsOf, hasComplaints } from '../../attributes/complaints.js';
import type { Layer } from '../../attributes/layer.js';
import { type ByteString, encodeText } from '../../base/bytes.js';
import { show } from '../../base/quoting.js';
import type { Notice } from '../../git/host.js';
import { toBuffer } from '../../system/buffers.js';
import { STDERR, writeAll } from '../../system/descriptors.js';

/** Git formats a message in a buffer of this size, and cuts off what does not fit. */
const LONGEST_MESSAGE = 4095;

/** Writes to standard error in git's manner. */
export class Reporter {
  givesHints = true;
  /** Runs before each message, so that answers and messages keep their order when both go to one place. */
  beforeMessage: () => void = () => {};
  private readonly hinted = new Set<ByteString>();

  report(level: Notice['level'] | Complaint['level'] | 'fatal', message: ByteString): void {
    if (level === 'bare') {
      this.write(`${message}\n`);
    } else if (level !== 'hint') {
      this.write(`${`${level}: ${message}`.slice(0, LONGEST_MESSAGE).replace(/[\0-\x08\x0b-\x1f\x7f]/g, '?')}\n`);
    } else if (this.givesHints && !this.hinted.has(message)) {
      this.hinted.add(message);
      this.write(`hint: ${encodeText(show(message))}\n`);
    }
  }

  complain(layer: Layer): void {
    if (hasComplaints(layer)) for (const { level, message } of complaintsOf(layer)) this.report(level, message);
  }

  write(bytes: ByteString): void {
    this.beforeMessage();
    writeAll(STDERR, toBuffer(bytes));
  }
}
