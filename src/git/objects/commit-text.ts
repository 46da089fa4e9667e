import { type ByteString, detach, toArray } from '../../base/bytes.js';
import type { Commit } from './commit.js';

/** What people are shown of a commit. */
export interface CommitText {
  /** The author's, in ISO 8601 with the author's offset. `null` if the commit has none that can be read. */
  readonly date: string | null;
  readonly author: string;
  readonly email: string;
  /** The first paragraph of the message, as one line. */
  readonly subject: string;
}

function field({ header }: Commit, name: string): ByteString {
  const start = header.indexOf(`\n${name} `);
  return start < 0 ? '' : header.slice(start + name.length + 2).split('\n', 1)[0];
}

/** Like git, it takes a commit for UTF-8 if its encoding is not known. */
function decoderFor(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding || 'utf-8');
  } catch {
    return new TextDecoder();
  }
}

function isoDate(stamp: ByteString): string | null {
  const [, seconds, sign, hours, minutes] = /^ *(\d+) +([-+])(\d\d)([0-5]\d)\s*$/.exec(stamp) ?? [];
  const offset = Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
  const local = new Date((Number(seconds) + offset) * 1000);
  return Number.isNaN(local.getTime()) ? null : local.toISOString().replace('.000Z', `${sign}${hours}:${minutes}`);
}

function subjectOf(message: string): string {
  const start = message.lastIndexOf('\n', message.search(/[^ \t\r\n]|$/)) + 1;
  const paragraph = message.slice(start).split(/\n[ \t\r]*(?:\n|$)/, 1)[0];
  // A copy, so that a result does not keep the whole message in memory.
  return detach(
    paragraph
      .split('\n')
      .map((line) => line.trimEnd())
      .join(' '),
  );
}

export function commitText(commit: Commit): CommitText {
  const decoder = decoderFor(field(commit, 'encoding'));
  const decode = (bytes: ByteString): string => decoder.decode(toArray(bytes));
  const author = field(commit, 'author');
  const [, name = '', email = ''] = /^([^<]*)<([^>]*)>/.exec(author) ?? [];
  return {
    date: isoDate(author.slice(author.lastIndexOf('>') + 1)),
    author: decode(name).trim(),
    email: decode(email),
    subject: subjectOf(decode(commit.message)),
  };
}
