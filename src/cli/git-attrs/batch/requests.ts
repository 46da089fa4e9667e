import { isUtf8 } from 'node:buffer';
import split from 'split2';
import { type ByteString, encodeText } from '../../../base/bytes.js';
import { describeLimit, KIB, LIMITS } from '../../../base/limits.js';
import { badRequest, namesOf } from '../../../library/arguments.js';
import { toBuffer } from '../../../system/buffers.js';
import { readInput } from '../../../system/descriptors.js';

/** Stands for a line that was skipped for its length. */
export const TOO_LONG = Symbol('too long');

/** The lines of standard input. More is read only when all before it have been answered. */
export async function* requestLines(): AsyncGenerator<ByteString | typeof TOO_LONG> {
  const lines: ByteString[] = [];
  const collect = (line: ByteString): undefined => void lines.push(line);
  const options = { maxLength: LIMITS.batchRequestBytes, skipOverflow: true };
  // split2 sets `overflow` while it skips a line, and says nothing else about it.
  const splitter: ReturnType<typeof split> & { overflow?: boolean } = split('\n', collect, options);
  const buffer = Buffer.allocUnsafe(256 * KIB);
  for (let count = -1; count !== 0; ) {
    const wasSkipping = splitter.overflow;
    count = readInput(buffer, 0);
    // It decodes UTF-8 with replacement, so each byte goes in as one character, to be checked later.
    if (count > 0) await new Promise((resolve) => splitter.write(buffer.toString('latin1', 0, count), resolve));
    else if (!wasSkipping) await new Promise((resolve) => splitter.end(resolve));
    for (const line of lines.splice(0)) yield line.length > LIMITS.batchRequestBytes ? TOO_LONG : line;
    if (splitter.overflow && !wasSkipping) yield TOO_LONG;
  }
}

export type Fields = Readonly<Record<string, unknown>>;

export function parseFields(line: ByteString | typeof TOO_LONG): Fields {
  if (line === TOO_LONG)
    throw badRequest(`the request exceeds the limit of ${describeLimit('batchRequestBytes')} (batchRequestBytes)`);
  const bytes = toBuffer(line);
  if (!isUtf8(bytes)) throw badRequest('the request is not UTF-8; send other bytes as {"base64":"…"}');
  let fields: unknown;
  try {
    fields = JSON.parse(bytes.toString().replace(/^\ufeff/, ''));
  } catch (error) {
    throw badRequest(`the request is not JSON: ${error instanceof Error ? error.message : error}`);
  }
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw badRequest('the request must be a JSON object');
  return fields as Fields;
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const LONE_SURROGATE = /\p{Cs}/u;

function bytesOfField(value: unknown, what: string): ByteString {
  if (typeof value === 'string' && !LONE_SURROGATE.test(value)) return encodeText(value);
  const base64 =
    typeof value === 'object' && value !== null && Object.keys(value).length === 1 && 'base64' in value
      ? value.base64
      : undefined;
  if (typeof base64 === 'string' && BASE64.test(base64) && base64.length % 4 !== 1)
    return Buffer.from(base64, 'base64').toString('latin1');
  throw badRequest(`${what} must be a string of Unicode text or {"base64":"…"}`);
}

export interface Request {
  readonly repo: ByteString | undefined;
  readonly revision: ByteString | undefined;
  readonly cached: boolean;
  /** Each as it was sent, and its bytes. */
  readonly paths: readonly (readonly [unknown, ByteString])[];
  readonly names: string[] | undefined;
}

const FIELDS = ['id', 'repo', 'source', 'cached', 'paths', 'attrs'];

/** `null` counts as absent, since many languages write it for an empty field. */
export function toRequest(fields: Fields): Request {
  // A misspelt `source` would otherwise get the answers of the work tree.
  const unknown = Object.keys(fields).find((key) => !FIELDS.includes(key));
  if (unknown !== undefined) throw badRequest(`unknown field '${unknown}'; there are ${FIELDS.join(', ')}`);
  const [repo, source, cached, paths, attrs] = FIELDS.slice(1).map((key) => fields[key] ?? undefined);
  if (!Array.isArray(paths)) throw badRequest('paths must be an array');
  if (attrs !== undefined && !Array.isArray(attrs)) throw badRequest('attrs must be an array');
  if (cached !== undefined && typeof cached !== 'boolean') throw badRequest('cached must be true or false');
  return {
    repo: repo === undefined ? undefined : bytesOfField(repo, 'repo'),
    revision: source === undefined ? undefined : bytesOfField(source, 'source'),
    cached: cached ?? false,
    paths: paths.map((path: unknown) => [path, bytesOfField(path, 'a path')]),
    names: namesOf(attrs),
  };
}
