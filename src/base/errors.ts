import { type ByteString, decodeText } from './bytes.js';

/** Why a call failed. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | 'ABORTED'
  | 'BAD_CONFIG'
  | 'BAD_ENCODING'
  | 'BAD_LINT_CONFIG'
  | 'BAD_PATHSPEC'
  | 'BAD_REQUEST'
  | 'BAD_REVISION'
  | 'CLOSED'
  | 'CORRUPT'
  | 'IO_ERROR'
  | 'LIMIT_EXCEEDED'
  | 'MISSING_OBJECT'
  | 'NOT_A_REPOSITORY'
  | 'OUTSIDE_REPOSITORY'
  | 'OUTSIDE_ROOT'
  | 'TIMEOUT'
  | 'UNSAFE_REPOSITORY'
  | 'UNSUPPORTED'
  | 'UNSUPPORTED_FILTER';

/** Each entry of the package has its own copy of the class. All copies carry this mark, and know each other by it. */
const MARK = Symbol.for('check-attr.error');

/** The one class of error that this package raises. */
export class CheckAttrError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    // The name by which the rest of the platform recognises a cancelled call.
    this.name = code === 'ABORTED' ? 'AbortError' : 'CheckAttrError';
  }
}

Object.defineProperty(CheckAttrError.prototype, MARK, { value: true });
Object.defineProperty(CheckAttrError, Symbol.hasInstance, {
  value(this: object, value: unknown): boolean {
    // A subclass inherits this method, and must go on matching only its own instances.
    return this === CheckAttrError ? MARK in Object(value) : Function.prototype[Symbol.hasInstance].call(this, value);
  },
});

/** An error whose message is made of bytes, such as paths. */
export function failure(code: ErrorCode, message: ByteString, cause?: unknown): CheckAttrError {
  return new CheckAttrError(code, decodeText(message), cause === undefined ? undefined : { cause });
}

export function corrupt(what: ByteString, problem: ByteString): CheckAttrError {
  return failure('CORRUPT', `${what} is corrupt: ${problem}`);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is CheckAttrError {
  return error instanceof CheckAttrError && codes.includes(error.code);
}

/** The code of an error from the operating system, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'errno' in error && 'code' in error ? String(error.code) : undefined;
}

// The C library's words, which git prints. Node has its own.
const SYSTEM_MESSAGES: Record<string, string> = {
  EACCES: 'Permission denied',
  EBADF: 'Bad file descriptor',
  EIO: 'Input/output error',
  EISDIR: 'Is a directory',
  ELOOP: 'Too many levels of symbolic links',
  EMFILE: 'Too many open files',
  ENAMETOOLONG: 'File name too long',
  ENOENT: 'No such file or directory',
  ENOSPC: 'No space left on device',
  ENOTDIR: 'Not a directory',
  ENXIO: 'No such device or address',
  EPERM: 'Operation not permitted',
  EROFS: 'Read-only file system',
  ETIMEDOUT: 'Timed out',
};

export const describeSystemCode = (code: string): string => SYSTEM_MESSAGES[code] ?? code;

/** Names what was being done when the operating system refused. Other errors pass through. */
export function ioFailure(doing: ByteString, error: unknown): unknown {
  const code = systemCode(error);
  return code ? failure('IO_ERROR', `${doing}: ${describeSystemCode(code)}`, error) : error;
}

/** For the front doors, which let no other kind of error out. */
export function asCheckAttrError(error: unknown): CheckAttrError {
  if (error instanceof CheckAttrError) return error;
  return new CheckAttrError('IO_ERROR', error instanceof Error ? error.message : String(error), { cause: error });
}
