// Callers need not be written in TypeScript, so what they pass is checked.
import { isAttributeName } from '../attributes/parse.js';
import { type ByteString, encodeText, fromArray } from '../base/bytes.js';
import { CheckAttrError, failure } from '../base/errors.js';
import { normalisePath } from '../base/paths.js';

export const badRequest = (message: string): CheckAttrError => new CheckAttrError('BAD_REQUEST', message);

export function bytesOf(given: unknown, what: string): ByteString {
  if (typeof given === 'string') return encodeText(given);
  if (ArrayBuffer.isView(given)) return fromArray(new Uint8Array(given.buffer, given.byteOffset, given.byteLength));
  throw badRequest(`${what} must be a string or a Uint8Array`);
}

export const optionalBytesOf = (given: unknown, what: string): ByteString | undefined =>
  given === undefined ? undefined : bytesOf(given, what);

export const outsideRepository = (path: ByteString): CheckAttrError =>
  failure('OUTSIDE_REPOSITORY', `'${path}' is outside the repository; give a path from its top`);

export function withoutNul(path: ByteString): ByteString {
  if (path.includes('\0')) throw badRequest('a path cannot hold a NUL');
  return path;
}

/** A path from the top, in git's own syntax, normalised. `shownAs` is how the caller spelt it. */
export function relativePath(given: ByteString, shownAs = given): ByteString {
  const path = withoutNul(given).startsWith('/') ? undefined : normalisePath(given);
  if (path === undefined) throw outsideRepository(shownAs);
  return path;
}

/** A string is iterable too, but one in place of a list is a mistake. */
export function listOf<Item>(given: Iterable<Item>, what: string): Item[] {
  if (typeof given !== 'object' || given === null || ArrayBuffer.isView(given) || !(Symbol.iterator in given)) {
    throw badRequest(`${what} must be an array`);
  }
  return [...given];
}

export function namesOf(given: readonly unknown[] | undefined): string[] | undefined {
  if (given === undefined) return undefined;
  return listOf(given, 'attrs').map((name) => {
    if (typeof name === 'string' && isAttributeName(name)) return name;
    throw badRequest(
      typeof name === 'string' ? `'${name}' is not a valid attribute name` : 'an attribute name must be a string',
    );
  });
}

/** By `isView`, since `instanceof` fails for what another frame or a test runner's sandbox has made. */
export function arrayOf(given: unknown, what: string): Uint8Array {
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  throw badRequest(`${what} must be a Uint8Array`);
}

/** An option that is misspelt and passed over would give other bytes in silence. */
export function knownOptions<Options extends object>(
  given: Options | undefined,
  names: readonly (keyof Options & string)[],
): Partial<Options> {
  if (given === undefined || given === null) return {};
  if (typeof given !== 'object') throw badRequest('options must be an object');
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined && !names.some((known) => known === name))
      throw badRequest(`there is no option '${name}'; the options are ${names.join(', ')}`);
  }
  return given;
}

export function requireOneOf<Value>(given: unknown, values: readonly Value[], what: string): Value | undefined {
  const found = values.find((value) => value === given);
  if (given === found) return found;
  throw badRequest(`${what} must be one of ${values.map((value) => JSON.stringify(value)).join(', ')}`);
}

export function requireStrings(options: Readonly<Record<string, unknown>>): void {
  for (const [name, value] of Object.entries(options))
    if (value !== undefined && typeof value !== 'string') throw badRequest(`${name} must be a string`);
}
