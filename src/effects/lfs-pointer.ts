import type { ByteString } from '../base/bytes.js';

/** Git LFS takes no larger blob for a pointer. */
export const LARGEST_POINTER = 1023;

const VERSION = /^version (?:https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1|http:\/\/git-media\.io\/v\/2)$/;
const OID = /^oid sha256:[0-9a-f]{64}$/;
const SIZE = /^size (?:\+?0*\d{1,18}|-0+)$/;
const EXTENSION = /^ext-(\d)-\w\S* sha256:[0-9a-f]{64}$/;

/** Whether Git LFS reads this as a pointer. It takes more than it writes: blank lines, CRLF and older versions. */
export function isLfsPointer(content: ByteString): boolean {
  if (content.length > LARGEST_POINTER) return false;
  const lines = content
    .replace(/^[\t-\r ]+|[\t-\r ]+$/g, '')
    .split(/\r?\n/)
    .filter(Boolean);
  const priorities = lines.flatMap((line) => EXTENSION.exec(line)?.[1] ?? []);
  const fields = lines.filter((line) => !EXTENSION.test(line));
  return (
    fields.length === 3 &&
    [VERSION, OID, SIZE].every((form, i) => form.test(fields[i])) &&
    lines.at(-1) === fields[2] &&
    new Set(priorities).size === priorities.length
  );
}

/** For what is known to be a pointer. */
export const isAsLfsWritesIt = (pointer: ByteString): boolean =>
  /^version https:\/\/git-lfs\S+\n(?:ext-\S+ \S+\n)*oid \S+\nsize [1-9]\d*\n$/.test(pointer);
