import { KIB } from '../../../base/limits.js';
import type { Host } from '../../../git/host.js';
import { readInput } from '../../../system/descriptors.js';
import type { Output } from '../../output.js';
import { Answerer, type BatchOptions } from './answerer.js';
import { answerLine } from './answers.js';
import { LineSplitter } from './lines.js';

const CHUNK_BYTES = 256 * KIB;

/** More is read only when all before it has been answered. */
async function serveInOrder(answerer: Answerer, write: (line: string) => void): Promise<void> {
  const splitter = new LineSplitter();
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let count = -1; count !== 0; answerer.pause()) {
    count = readInput(buffer, 0);
    for (const line of await splitter.take(buffer.subarray(0, count))) write(await answerLine(line, answerer.bodyFor));
  }
}

/** Writes one line for each line of standard input, until that ends. */
export async function serve(options: BatchOptions, host: Host, output: Output): Promise<void> {
  const answerer = new Answerer(options, host);
  const write = (line: string): void => {
    output.writeText(line);
    output.flush();
  };
  if (options.workers === undefined) return serveInOrder(answerer, write);
  const { isWorker, serveAsWorker, serveWithWorkers } = await import('./workers.js');
  return isWorker ? serveAsWorker(answerer) : serveWithWorkers(options.workers, options.timeout, write);
}
