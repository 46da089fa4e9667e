// Encodings other than Unicode's. Git asks the system's iconv; we ask iconv-lite, as far as its tables agree with glibc's.
import { type ByteString, fromArray, toArray } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { show } from '../base/quoting.js';

/** The part of the `iconv-lite` package that is used. Its tables are large, so the caller loads it. */
export interface Iconv {
  decode(bytes: Uint8Array, encoding: string, options: { stripBOM: false }): string;
  encode(text: string, encoding: string): Uint8Array;
}

/** Each gives `undefined` for input that the encoding cannot hold. */
export interface Codec {
  decode(bytes: Uint8Array): string | undefined;
  encode(text: string): Uint8Array | undefined;
}

interface CodePage {
  readonly names: RegExp;
  /** iconv-lite's name for it, if that is not the name given. */
  readonly table?: string;
  /** Matches one character beyond ASCII. Its group takes those that implementations of iconv disagree on. */
  readonly disputed?: RegExp;
  /** Characters as iconv-lite reads them, and in the same order as glibc does. */
  readonly differs?: readonly [string, string];
}

const JIS = ['\uff5e\u2225\uff0d\uffe0\uffe1\uffe2', '\u301c\u2016\u2212\xa2\xa3\xac'] as const;

const CODE_PAGES: readonly CodePage[] = [
  { names: /^(?:cp|windows-)(?:125[0-467]|874)$|^(?:cp|ibm)(?:437|775|85[02578]|86[0-69])$|^cp(?:737|936|949)$/ },
  { names: /^iso[-_]?8859-?(?:[2-9]|1[013-6])$|^latin[2-6]$|^latin-?9$|^koi8-?[ru]$|^tis-?620$/ },
  // glibc joins Hebrew points to their letters.
  { names: /^(?:cp|windows-)1255$/, disputed: /([\xc0-\xd2])/g },
  { names: /^mac(?:intosh)?$/, disputed: /([\xbd\xc6\xdb\xf0])/g },
  { names: /^(?:cp932|ms932|windows-31j)$/, table: 'cp932', disputed: /([\x80\xf0-\xf9])|[\x81-\x9f\xe0-\xfc]./gs },
  {
    names: /^(?:shift[-_]jis|sjis)$/,
    table: 'cp932',
    disputed: /([\x80\x87\xed-\xfc])|[\x81-\x9f\xe0-\xec]./gs,
    differs: [`\\~${JIS[0]}`, `\xa5\u203e${JIS[1]}`],
  },
  {
    names: /^euc-?jp$/,
    disputed: /(\x8f\xa2\xb7|[\x80-\x8d\x90-\x9f\xad\xf9-\xfc])|\x8f..|[\x80-\xff]./gs,
    differs: JIS,
  },
  { names: /^(?:gbk|windows-936)$/, table: 'cp936' },
  {
    names: /^(?:gb2312|euc-?cn)$/,
    table: 'cp936',
    disputed: /(\xa2[\xa1-\xaa]|\xa6[\xe0-\xf5]|\xa8[\xbb-\xc0])|[\xa1-\xf7][\xa1-\xfe]|([\x80-\xff])/g,
    differs: ['\xb7\u2014', '\u30fb\u2015'],
  },
  {
    names: /^gb18030$/,
    disputed: /(\x80|\xa3\xa0|\xa6[\xd9-\xdf\xec\xed\xf3]|\xa8\xbc|\xfe[\x50-\xa0]|[\x81-\x84][0-9])|[\x81-\xff]./gs,
  },
  { names: /^euc-?kr$/, table: 'cp949', disputed: /(?!\xa2\xe8)[\xa1-\xfe]{2}|([\x80-\xff])/g },
  { names: /^uhc$/, table: 'cp949' },
  // iconv-lite's cp950 writes the rare twin of two common characters, and its big5 does not.
  {
    names: /^(?:big-?5|cp950)$/,
    table: 'big5',
    disputed: /([\x80-\xa0\xc7\xc8\xfa-\xff]|\xc6[\xa1-\xfe]|\xa3[\xc0-\xe0]|\xf9[\xe9-\xeb\xf9-\xfe])|[\xa1-\xf9]./gs,
  },
];

/** For the two encodings whose bytes are their code points, and which so need no table. */
function directCodec(beyond: RegExp): Codec {
  return {
    decode(bytes) {
      const text = fromArray(bytes);
      return beyond.test(text) ? undefined : text;
    },
    encode: (text) => (beyond.test(text) ? undefined : toArray(text)),
  };
}

const translate = (text: string, from: string, to: string): string =>
  [...from].reduce((result, character, i) => result.replaceAll(character, to[i]), text);

function tableCodec(name: ByteString, page: CodePage, iconv: Iconv): Codec {
  const { table = name, disputed, differs: [ours, glibcs] = ['', ''] } = page;
  const decode = (bytes: Uint8Array): string => iconv.decode(bytes, table, { stripBOM: false });
  const refuseDisputed = (bytes: Uint8Array): void => {
    for (const [, ...groups] of disputed ? fromArray(bytes).matchAll(disputed) : [])
      if (groups.some((group) => group !== undefined))
        throw failure('UNSUPPORTED', `it has a character that systems convert in different ways in ${show(name)}`);
  };
  return {
    decode(bytes) {
      refuseDisputed(bytes);
      const text = decode(bytes);
      return text.includes('\ufffd') ? undefined : translate(text, ours, glibcs);
    },
    encode(text) {
      if ([...ours].some((character) => character > '\x7f' && text.includes(character))) return undefined;
      const translated = translate(text, glibcs, ours);
      const bytes = iconv.encode(translated, table);
      // iconv-lite writes a question mark for what it cannot encode, and takes U+FFFD for an unassigned byte.
      if (text.includes('\ufffd') || decode(bytes) !== translated) return undefined;
      refuseDisputed(bytes);
      return bytes;
    },
  };
}

const pageOf = (encoding: ByteString): CodePage | undefined =>
  CODE_PAGES.find(({ names }) => names.test(encoding.toLowerCase()));

export const needsIconv = (encoding: ByteString | undefined): boolean => pageOf(encoding ?? '') !== undefined;

export function codePageCodec(encoding: ByteString, iconv: Iconv | undefined): Codec {
  if (/^(?:us-)?ascii$/i.test(encoding)) return directCodec(/[^\0-\x7f]/);
  if (/^(?:iso[-_]?8859-?1|latin-?1)$/i.test(encoding)) return directCodec(/[^\0-\xff]/);
  const page = pageOf(encoding);
  if (!page) throw failure('UNSUPPORTED', `the encoding ${show(encoding)} is not supported`);
  if (!iconv) throw failure('UNSUPPORTED', `the encoding ${show(encoding)} needs the option iconv`);
  return tableCodec(encoding, page, iconv);
}
