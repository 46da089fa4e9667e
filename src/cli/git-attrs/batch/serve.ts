import type { ByteString } from '../../../base/bytes.js';
import type { Host } from '../../../git/host.js';
import type { Output } from '../../output.js';
import { Answerer, type BatchOptions } from './answerer.js';
import { answerLine } from './answers.js';
import { lineGroups } from './lines.js';

const GATHERING_MILLISECONDS = 1;

/** A write costs more than a quick answer, so the answers of one millisecond leave together. */
async function answerAll(lines: readonly ByteString[], answerer: Answerer, output: Output): Promise<void> {
  let due = 0;
  const failures: unknown[] = [];
  const flush = (): void => {
    try {
      output.flush();
    } catch (error) {
      failures.push(error);
    }
    due = Date.now() + GATHERING_MILLISECONDS;
  };
  // A slow request gives the event loop turns, so the answers before it do not wait for its end.
  const timer = lines.length > 1 ? setInterval(flush, GATHERING_MILLISECONDS) : undefined;
  try {
    for (const [position, line] of lines.entries()) {
      output.writeText(await answerLine(line, answerer.bodyFor));
      if (Date.now() >= due || position === lines.length - 1) flush();
      if (failures.length > 0) throw failures[0];
    }
  } finally {
    clearInterval(timer);
  }
}

async function serveInOrder(answerer: Answerer, output: Output): Promise<void> {
  for await (const lines of lineGroups(process.stdin)) {
    await answerAll(lines, answerer, output);
    answerer.pause();
  }
}

/** Writes one line for each line of standard input, until that ends. */
export async function serve(options: BatchOptions, host: Host, output: Output): Promise<void> {
  const answerer = new Answerer(options, host);
  if (options.workers === undefined) return serveInOrder(answerer, output);
  const { isWorker, serveAsWorker, serveWithWorkers } = await import('./workers.js');
  return isWorker ? serveAsWorker(answerer) : serveWithWorkers(options.workers, options.timeout, output);
}
