import { type ByteString, fromArray, toArray } from '../base/bytes.js';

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

/** What a pointer says of the content that it stands for. */
export interface LfsPointer {
  /** The content's SHA-256, in hexadecimal. */
  readonly oid: string;
  readonly size: number;
}

export function parseLfsPointer(blob: Uint8Array): LfsPointer | undefined {
  const text = blob.length > LARGEST_POINTER ? '' : fromArray(blob);
  const fields = isLfsPointer(text) && /^oid sha256:(\w+)$.*^size [+-]?(\d+)/ms.exec(text);
  return fields ? { oid: fields[1], size: Number(fields[2]) } : undefined;
}

/** For what is known to be a pointer: whether its object went through a program that Git LFS must undo. */
export const hasLfsExtension = (pointer: Uint8Array): boolean => /^\s*ext-/m.test(fromArray(pointer));

/** The pointer of an empty file is empty. */
export const formatLfsPointer = ({ oid, size }: LfsPointer): Uint8Array =>
  toArray(size === 0 ? '' : `version https://git-lfs.github.com/spec/v1\noid sha256:${oid}\nsize ${size}\n`);

/** Whether the clean filter of Git LFS gives this content back as it is, in place of a pointer to it. */
export const passesLfsClean = (content: Uint8Array): boolean =>
  content.length === 0 || parseLfsPointer(content) !== undefined;

/** Where Git LFS keeps an object: below the git directory, unless `storage` is given. */
export const lfsObjectPath = (oid: string, storage = 'lfs'): string =>
  `${storage}/objects/${oid.slice(0, 2)}/${oid.slice(2, 4)}/${oid}`;
