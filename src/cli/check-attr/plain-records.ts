import type { Directory } from '../../attributes/directory.js';
import type { Budget } from '../../base/budget.js';
import { SLASH } from '../../base/bytes.js';
import { finish } from '../../base/pacer.js';
import { OBJECT_MODE } from '../../sources/source.js';
import { hasWindowsPaths } from '../../system/paths.js';
import type { Output } from '../output.js';
import type { AnswerLines } from './answer-lines.js';
import type { Answerer, Session } from './answerer.js';
import { sameBytes } from './directory-table.js';
import type { Chunk } from './records.js';

const DOT = 0x2e;

// The loops stand alone so that each is compiled early, and without waiting for the code around it.
function startOfName(bytes: Buffer, start: number, end: number): number {
  let at = end;
  while (at > start && bytes[at - 1] !== SLASH) at--;
  return at;
}

/** This turns away a directory, `.` and `..`, and the rare other names that end in a dot. */
const isPlainName = (bytes: Buffer, start: number, end: number): boolean => start < end && bytes[end - 1] !== DOT;

/** Finds the bytes that keep a record from being its own path, or its path from being printed as it is. */
function specialBytes({ question, repository }: Session): RegExp | undefined {
  if (question.names.includes(OBJECT_MODE)) return /[\0-\xff]/g;
  const windows = hasWindowsPaths() ? ':\\\\' : '';
  if (question.nulTerminated) return windows ? new RegExp(`[${windows}]`, 'g') : undefined;
  return new RegExp(`[\\0-\\t\\v-\\x1f"\\\\\\x7f${repository.quotesHighBytes ? '-\\xff' : ''}${windows}]`, 'g');
}

/**
 * The fast path of `--stdin`, which copies bytes from the input to the output and makes almost no strings.
 * It is valid for a record that is a relative, normalised path of a file, needs no quoting either way, and whose
 * answer does not depend on the disk. It stops at any other, which `Answerer.answer` then takes.
 */
export class PlainRecords {
  private readonly special: RegExp | undefined;
  private readonly terminator: string;
  private readonly output: Output;
  private readonly budget: Budget;

  constructor(
    session: Session,
    private readonly answerer: Answerer,
  ) {
    this.special = specialBytes(session);
    this.terminator = session.question.nulTerminated ? '\0' : '\n';
    this.output = session.output;
    this.budget = session.pacer.budget;
  }

  /** Answers the plain records from `from` on. Returns where it stopped. */
  answer(chunk: Chunk, from: number): number {
    const { special } = this;
    if (!special) return this.answerBefore(chunk, from, chunk.text.length);
    special.lastIndex = from;
    return this.answerBefore(chunk, from, special.test(chunk.text) ? special.lastIndex - 1 : chunk.text.length);
  }

  private answerBefore(chunk: Chunk, from: number, limit: number): number {
    const { bytes, view, text } = chunk;
    let start = from;
    while (start < limit) {
      const end = text.indexOf(this.terminator, start);
      if (end >= limit) break;
      const name = startOfName(bytes, start, end);
      if (!isPlainName(bytes, name, end)) break;
      this.budget.renew();
      const directory = this.answerer.plainDirectory(text, view, start, name);
      if (directory === undefined) break;
      start = this.answerSiblings(chunk, directory, start, name - start, end, limit);
    }
    return start;
  }

  /** Answers the record from `first` to `firstEnd`, and those after it in the same directory. Returns where it stopped. */
  private answerSiblings(
    { bytes, view, text }: Chunk,
    { scope, cursors }: Directory<AnswerLines>,
    first: number,
    directoryLength: number,
    firstEnd: number,
    limit: number,
  ): number {
    for (let start = first, name = first + directoryLength, end = firstEnd; ; this.budget.renew()) {
      const lines =
        scope.knownAnswer(cursors, text, name, end) ?? finish(scope.workOut(cursors, text.slice(name, end), 'file'));
      lines.writeTo(this.output, view, start, end - start);
      start = end + 1;
      name = start + directoryLength;
      if (name >= limit || !sameBytes(view, start, view, first, directoryLength)) return start;
      end = text.indexOf(this.terminator, name);
      if (end >= limit || startOfName(bytes, start, end) !== name || !isPlainName(bytes, name, end)) return start;
    }
  }
}
