// `working-tree-encoding`: between the UTF-8 that git stores and the encoding on disk.
import type { WideEncoding } from '../attributes/encoding.js';
import { type ByteString, fromArray } from '../base/bytes.js';
import { type CheckAttrError, failure } from '../base/errors.js';
import { show } from '../base/quoting.js';
import { type Codec, codePageCodec, type Iconv } from './code-pages.js';
import { decodeUtf8, decodeWide, encodeWide } from './unicode.js';
import { isUsableEncoding } from './working-tree-encoding.js';

const BOM = '\ufeff';
const WIDE_NAME = /^UTF-?(?:(16|32)(LE|BE)?|(16)(LE|BE)-BOM)$/;

const refusal = (reason: ByteString): CheckAttrError => failure('BAD_ENCODING', reason);

function orderOfBom(bytes: Uint8Array, bits: string): string | undefined {
  const [little, big] = bits === '16' ? ['\xff\xfe', '\xfe\xff'] : ['\xff\xfe\0\0', '\0\0\xfe\xff'];
  const head = fromArray(bytes.subarray(0, little.length));
  return head === little ? 'LE' : head === big ? 'BE' : undefined;
}

function wideCodec(name: ByteString, bits: string, order: string | undefined): Codec {
  const inOrder = (chosen: string): WideEncoding => `UTF-${bits}${chosen}` as WideEncoding;
  const writesBom = order === undefined || name.endsWith('-BOM');
  return {
    decode(bytes) {
      const found = orderOfBom(bytes, bits);
      if (name.endsWith('BE-BOM')) throw refusal(`git can write ${name}, but cannot read it`);
      if (found && !writesBom) throw refusal(`it starts with a BOM, which git forbids in ${name}`);
      if (!found && !order) throw refusal(`it has no BOM, which git requires in ${name}`);
      return decodeWide(bytes, inOrder(found ?? order ?? 'LE'))?.slice(found ? 1 : 0);
    },
    // Where the name gives no order, glibc writes little-endian. Other systems write big-endian, and all read both.
    encode: (text) => encodeWide(writesBom ? BOM + text : text, inOrder(order ?? 'LE')),
  };
}

function codecOf(encoding: ByteString, iconv: Iconv | undefined): Codec {
  const name = encoding.toUpperCase();
  const wide = WIDE_NAME.exec(name);
  if (wide) return wideCodec(name, wide[1] ?? wide[3], wide[2] ?? wide[4]);
  if (!isUsableEncoding(encoding)) throw refusal(`git knows no encoding ${show(encoding)}`);
  return codePageCodec(encoding, iconv);
}

export function toUtf8(bytes: Uint8Array, encoding: ByteString, iconv: Iconv | undefined): Uint8Array {
  const text = codecOf(encoding, iconv).decode(bytes);
  if (text === undefined) throw refusal(`it is not valid ${show(encoding)}`);
  return new TextEncoder().encode(text);
}

export function fromUtf8(bytes: Uint8Array, encoding: ByteString, iconv: Iconv | undefined): Uint8Array {
  const codec = codecOf(encoding, iconv);
  const text = decodeUtf8(bytes);
  if (text === undefined) throw refusal(`it is not stored in UTF-8, so it cannot be written in ${show(encoding)}`);
  const encoded = codec.encode(text);
  if (!encoded) throw refusal(`it has a character that ${show(encoding)} lacks`);
  return encoded;
}
