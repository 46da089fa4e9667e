import { type ByteString, encodeText, isAscii } from '../../../base/bytes.js';
import { describeLimit, LIMITS } from '../../../base/limits.js';
import { badRequest, namesOf } from '../../../library/arguments.js';
import { isUtf8, toBuffer } from '../../../system/buffers.js';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const LONE_SURROGATE = /\p{Cs}/u;

export function bytesOfField(value: unknown, what: string): ByteString {
  if (typeof value === 'string' && !LONE_SURROGATE.test(value)) return encodeText(value);
  const base64 =
    typeof value === 'object' && value !== null && Object.keys(value).length === 1 && 'base64' in value
      ? value.base64
      : undefined;
  if (typeof base64 === 'string' && BASE64.test(base64) && base64.length % 4 !== 1)
    return Buffer.from(base64, 'base64').toString('latin1');
  throw badRequest(`${what} must be a string of Unicode text or {"base64":"…"}`);
}

function textOf(line: ByteString): string {
  if (line.length > LIMITS.batchRequestBytes)
    throw badRequest(`the request exceeds the limit of ${describeLimit('batchRequestBytes')} (batchRequestBytes)`);
  if (isAscii(line)) return line;
  const bytes = toBuffer(line);
  if (!isUtf8(bytes)) throw badRequest('the request is not UTF-8; send other bytes as {"base64":"…"}');
  return bytes.toString().replace(/^\ufeff/, '');
}

function parseObject(text: string): Record<string, unknown> {
  let fields: unknown;
  try {
    fields = JSON.parse(text);
  } catch (error) {
    throw badRequest(`the request is not JSON: ${error instanceof Error ? error.message : error}`);
  }
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw badRequest('the request must be a JSON object');
  return fields as Record<string, unknown>;
}

/** The fields of one request, each checked for its type as it is read. */
export class Request {
  private readonly fields: Readonly<Record<string, unknown>>;

  constructor(line: ByteString) {
    this.fields = parseObject(textOf(line));
  }

  /** Refuses any other field, since a misspelt `source` would get the answers of the work tree. */
  allowOnly(known: readonly string[], operation: string): void {
    const unknown = Object.keys(this.fields).find((key) => !known.includes(key) && this.value(key) !== undefined);
    if (unknown !== undefined) throw badRequest(`unknown field '${unknown}'; ${operation} has ${known.join(', ')}`);
  }

  /** `null` counts as absent, since many languages write it for an empty field. */
  value(key: string): unknown {
    return this.fields[key] ?? undefined;
  }

  bytes(key: string): ByteString | undefined {
    const value = this.value(key);
    return value === undefined ? undefined : bytesOfField(value, key);
  }

  flag(key: string): boolean | undefined {
    const value = this.value(key);
    if (value === undefined || typeof value === 'boolean') return value;
    throw badRequest(`${key} must be true or false`);
  }

  list(key: string): readonly unknown[] | undefined {
    const value = this.value(key);
    if (value === undefined || Array.isArray(value)) return value;
    throw badRequest(`${key} must be an array`);
  }

  bytesList(key: string): ByteString[] {
    return this.list(key)?.map((item) => bytesOfField(item, `each of ${key}`)) ?? [];
  }

  get names(): string[] | undefined {
    return namesOf(this.list('attrs'));
  }

  get timeout(): number | undefined {
    const value = this.value('timeout');
    if (value === undefined || (typeof value === 'number' && value > 0)) return value;
    throw badRequest('timeout must be a number of milliseconds above 0');
  }
}
