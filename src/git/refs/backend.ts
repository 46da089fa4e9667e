import type { ByteString } from '../../base/bytes.js';
import type { ObjectId } from '../hash.js';

export type RefValue = { readonly id: ObjectId } | { readonly target: ByteString } | 'broken';

export interface LogEntry {
  readonly oldId: ObjectId;
  readonly newId: ObjectId;
  /** In seconds. */
  readonly time: number;
  /** In minutes east of Greenwich. */
  readonly zone: number;
  readonly message: ByteString;
}

/** The refs stored in one git directory. Every call sees the disk as it is then. Names have been checked. */
export interface RefBackend {
  read(name: ByteString): RefValue | undefined;
  /** `prefix` ends in a slash. */
  list(prefix: ByteString): Map<ByteString, RefValue>;
  /** The newest entry first, or nothing if the ref has no log. */
  log(name: ByteString): LogEntry[] | undefined;
}

const FORBIDDEN = /[\0- ~^:?*[\\\x7f]|\.\.|@\{|\/\/|(?:^|\/)\.|\.lock(?:\/|$)|^\/|[./]$|^@?$/;

/** Git's rules for the name of a ref. They also keep a name from climbing out of its directory. */
export const isRefName = (name: ByteString): boolean => !FORBIDDEN.test(name);

/** Reads a zone written as the decimal number ±hhmm. */
export const zoneMinutes = (hhmm: number): number => Math.trunc(hhmm / 100) * 60 + (hhmm % 100);
