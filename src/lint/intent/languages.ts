import { closest, distance } from 'fastest-levenshtein';
import type { ByteString } from '../../base/bytes.js';

const LONGEST_NAME = 50;

/** Each name that Linguist answers to, in lower case, with the way to write it. */
async function readNames(): Promise<Map<string, string>> {
  const languages: { name: string; aliases?: readonly string[] }[] = Object.values(await import('linguist-languages'));
  const names = languages.flatMap(({ name, aliases = [] }) => (name ? [...aliases, name.replace(/\s/g, '-')] : []));
  return new Map(names.filter((name) => !name.includes(' ')).map((name) => [name.toLowerCase(), name]));
}

let known: ReturnType<typeof readNames> | undefined;

/** The value itself if Linguist knows it, or else a language that it may be a slip for. */
export async function nearestLanguage(value: ByteString): Promise<ByteString | undefined> {
  known ??= readNames();
  const names = await known;
  // Linguist also tries what stands before a comma.
  const [written] = value.toLowerCase().split(',');
  if (names.has(written)) return value;
  if (written.length > LONGEST_NAME) return undefined;
  const plain = written.replace(/["']/g, '');
  const nearest = closest(plain, [...names.keys()]);
  return distance(plain, nearest) <= Math.min(2, Math.floor(plain.length / 4)) ? names.get(nearest) : undefined;
}
