import { detectWideEncoding } from '../../attributes/encoding.js';
import { type ByteString, beforeNul, UTF8_BOM } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import { unquote } from '../../base/quoting.js';
import { limitInlining } from '../../system/v8-flags.js';
import { Answerer, type Session } from './answerer.js';
import { PlainRecords } from './plain-records.js';
import { readChunks } from './records.js';

/** With less input, the run is over before V8 optimises much. */
const BULK_BYTES = 32 * KIB;

/** Returns whether the input is UTF-16 or UTF-32. */
function hintAtEncoding(start: ByteString, { question, reporter }: Session): boolean {
  // Between NUL-terminated paths, zero bytes prove nothing.
  const wide = question.nulTerminated && !/^(?:\xff\xfe|\xfe\xff)/.test(start) ? undefined : detectWideEncoding(start);
  if (wide) reporter.report('hint', `standard input is ${wide}, but git takes paths as plain bytes; send it as UTF-8`);
  else if (start.startsWith(UTF8_BOM)) {
    reporter.report('hint', 'standard input starts with a byte-order mark, which git takes as part of the first path');
  }
  return wide !== undefined;
}

function pathOfLine(line: ByteString, { reporter }: Session): ByteString {
  const text = beforeNul(line);
  if (!text.startsWith('"')) {
    if (text.includes('\r'))
      reporter.report(
        'hint',
        'standard input has a carriage return, which git takes as part of the path; use LF line ends',
      );
    return text;
  }
  const quoted = unquote(text);
  if (!quoted) throw failure('BAD_REQUEST', 'line is badly quoted');
  return beforeNul(quoted.value);
}

/** Answers for the paths on standard input. All that is known is written before each wait for more. */
export async function answerStandardInput(session: Session): Promise<void> {
  const { question, output, reporter, encodings } = session;
  const terminator = question.nulTerminated ? '\0' : '\n';
  reporter.beforeMessage = () => output.flush();
  let answerer: Answerer | undefined;
  let isWide = false;
  let bytesRead = 0;
  let plain: PlainRecords | undefined;
  for (const chunk of readChunks(terminator.charCodeAt(0))) {
    const { text } = chunk;
    if (!answerer) isWide = hintAtEncoding(text, session);
    if (bytesRead < BULK_BYTES && bytesRead + text.length >= BULK_BYTES) limitInlining();
    bytesRead += text.length;
    for (let start = plain?.answer(chunk, 0) ?? 0; start < text.length; ) {
      const end = text.indexOf(terminator, start);
      const path = question.nulTerminated ? text.slice(start, end) : pathOfLine(text.slice(start, end), session);
      answerer ??= await Answerer.open(session, path);
      plain ??= new PlainRecords(session, answerer);
      await answerer.answer(path);
      start = plain.answer(chunk, end + 1);
    }
    output.flush();
    if (!isWide) encodings.notePaths(chunk.bytes.subarray(0, text.length));
    encodings.report();
    if (chunk.endsAtPause) answerer?.pause();
  }
}
