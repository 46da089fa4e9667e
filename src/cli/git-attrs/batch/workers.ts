// Each worker thread runs the same command line as the main one, and so has the same options and surroundings.
import { on } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { ByteString } from '../../../base/bytes.js';
import { CheckAttrError } from '../../../base/errors.js';
import type { Output } from '../../output.js';
import type { Answerer } from './answerer.js';
import { answerLine, failureBody, timedOut } from './answers.js';
import { lineGroups } from './lines.js';
import { Request } from './requests.js';

const WORKER_DATA = 'git-attrs batch';
/** A worker ends a late request itself, and keeps its cache. It is stopped only if it fails to for this long. */
const GRACE_MILLISECONDS = 500;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

export const isWorker = workerData === WORKER_DATA;

/** Says that it is ready, and then sends the body of an answer for each line that it is sent. */
export async function serveAsWorker(answerer: Answerer): Promise<void> {
  if (!parentPort) return;
  parentPort.postMessage('');
  for await (const [line] of on(parentPort, 'message')) {
    const body = await answerer.bodyFor(new Request(line)).catch(failureBody);
    answerer.pause();
    parentPort.postMessage(body);
  }
}

function describeDeath(error: unknown): CheckAttrError {
  if (error instanceof Error && 'code' in error && error.code === 'ERR_WORKER_OUT_OF_MEMORY')
    return new CheckAttrError('LIMIT_EXCEEDED', 'the worker for this request ran out of memory');
  return new CheckAttrError(
    'IO_ERROR',
    `the worker for this request died${error instanceof Error ? `: ${error.message}` : ''}`,
  );
}

/** A worker thread that has at most one request at a time, so that its death costs no other. */
class Thread {
  /** Settles when it can take a request, or has died. */
  readonly started: Promise<unknown>;
  death: CheckAttrError | undefined = undefined;
  private readonly worker: Worker;
  private receive: (body: string) => void = () => {};

  constructor() {
    this.started = this.nextMessage();
    // With streams of its own, it leaves those of the process alone.
    const options = { argv: process.argv.slice(2), workerData: WORKER_DATA, stdout: true, stderr: true };
    this.worker = new Worker(process.argv[1], options)
      .on('message', (body: string) => this.receive(body))
      .on('error', (error) => this.end(describeDeath(error)))
      .on('exit', () => this.end(describeDeath(undefined)));
  }

  async bodyFor(line: ByteString, timeout: number | undefined): Promise<string> {
    await this.started;
    if (this.death) throw this.death;
    const timer =
      timeout === undefined
        ? undefined
        : setTimeout(
            () => this.end(timedOut(timeout)),
            Math.min(timeout + GRACE_MILLISECONDS, LONGEST_TIMER_MILLISECONDS),
          );
    this.worker.postMessage(line);
    return this.nextMessage().finally(() => clearTimeout(timer));
  }

  private nextMessage(): Promise<string> {
    return new Promise((resolve) => {
      this.receive = resolve;
    });
  }

  private end(death: CheckAttrError): void {
    this.death ??= death;
    this.receive(failureBody(this.death));
    // Not awaited: a thread that waits for a dead disk cannot stop until that answers.
    void this.worker.terminate();
  }
}

async function* inputLines(): AsyncGenerator<ByteString> {
  for await (const group of lineGroups(process.stdin)) yield* group;
}

/** A line is read when a worker is free for it, and answered as soon as that is done. */
export async function serveWithWorkers(
  count: number,
  defaultTimeout: number | undefined,
  output: Output,
): Promise<void> {
  const lines = inputLines();
  const keepOneBusy = async (): Promise<void> => {
    let thread: Thread | undefined;
    const living = (): Thread => {
      if (!thread || thread.death) thread = new Thread();
      return thread;
    };
    for (;;) {
      await living().started;
      const { done, value: line } = await lines.next();
      if (done) return;
      const answer = await answerLine(line, (request) => living().bodyFor(line, request.timeout ?? defaultTimeout));
      output.writeText(answer);
      output.flush();
    }
  };
  await Promise.all(Array.from({ length: count }, keepOneBusy));
}
