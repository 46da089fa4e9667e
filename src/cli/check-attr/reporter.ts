import type { Layer } from '../../attributes/layer.js';
import { eachWarning, hasWarnings } from '../../attributes/warnings.js';
import { type ByteString, encodeText } from '../../base/bytes.js';
import { show } from '../../base/quoting.js';
import type { RawWarning } from '../../base/warning.js';
import { toBuffer } from '../../system/buffers.js';
import { STDERR, writeAll } from '../../system/descriptors.js';

/** Git formats a message in a buffer of this size, and cuts off what does not fit. */
const LONGEST_MESSAGE = 4095;
const MOST_UNWRITTEN = 32_000;

type Level = RawWarning['level'] | 'fatal';

/** Writes to standard error in git's manner. */
export class Reporter {
  givesHints = true;
  /** Runs before each message, so that answers and messages keep their order when both go to one place. */
  beforeMessage: () => void = () => {};
  private readonly hinted = new Set<ByteString>();

  report(level: Level, message: ByteString): void {
    const text = this.format(level, message);
    if (text) this.write(text);
  }

  warnAbout(layer: Layer): void {
    if (!hasWarnings(layer)) return;
    let text = '';
    for (const { level, message } of eachWarning(layer)) {
      text += this.format(level, message);
      if (text.length < MOST_UNWRITTEN) continue;
      this.write(text);
      text = '';
    }
    if (text) this.write(text);
  }

  write(bytes: ByteString): void {
    this.beforeMessage();
    writeAll(STDERR, toBuffer(bytes));
  }

  /** Empty for a hint that is not to be given. */
  private format(level: Level, message: ByteString): ByteString {
    if (level === 'bare') return `${message}\n`;
    if (level !== 'hint')
      return `${`${level}: ${message}`.slice(0, LONGEST_MESSAGE).replace(/[\0-\x08\x0b-\x1f\x7f]/g, '?')}\n`;
    if (!this.givesHints || this.hinted.has(message)) return '';
    this.hinted.add(message);
    return `hint: ${encodeText(show(message))}\n`;
  }
}
