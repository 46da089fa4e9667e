import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';

const ESCAPE_OR_BRACKET = /\\.?|\[\^?\]?(?:\[:\w+:\]|[^\]])*(?:\]|$)/gs;

/** Respells a POSIX extended expression, with GNU's escapes, for RE2. */
function respell(pattern: ByteString): string {
  return pattern.replace(ESCAPE_OR_BRACKET, (piece) => {
    // In POSIX brackets a backslash is an ordinary byte.
    if (piece[0] === '[') return piece.replaceAll('\\', '\\\\');
    if (/[1-9]/.test(piece)) throw failure('BAD_REVISION', `back-references are not supported in '${pattern}'`);
    if (/[<>]/.test(piece)) return '\\b';
    return /[^\\wWsSbB!-/:-@[-`{-~]/.test(piece) ? piece.slice(1) : piece;
  });
}

/**
 * The test of commit messages that `:/text` and `^{/text}` ask for, or nothing if `text` is malformed. The text may
 * come from a stranger, so it runs on RE2, which takes linear time, and not on JavaScript's own engine.
 */
export async function messageTest(text: ByteString): Promise<((message: ByteString) => boolean) | undefined> {
  const negated = text.startsWith('!-');
  if (text.startsWith('!') && !negated && !text.startsWith('!!')) return undefined;
  const pattern = respell(text.slice(negated ? 2 : text.startsWith('!') ? 1 : 0));
  const { RE2JS, RE2JSException } = await import('re2js');
  try {
    const compiled = RE2JS.compile(pattern, RE2JS.DOTALL);
    return (message) => compiled.matcher(message).find() !== negated;
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}
