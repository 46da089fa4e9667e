import type { ByteString } from '../../base/bytes.js';
import { corrupt, failure } from '../../base/errors.js';
import { crc32 } from '../../system/zlib.js';
import { ByteReader } from '../byte-reader.js';
import { type RandomAccess, readExactly } from '../file-pool.js';
import type { HashFormat } from '../hash.js';
import { inflateAt } from '../objects/inflate.js';
import { type LogEntry, type RefValue, zoneMinutes } from './backend.js';

/** `null` records a deletion, which hides the key in older tables. */
export type TableRecord<Value> = [key: ByteString, value: Value | null];
type ValueReader<Value> = (reader: ByteReader, kind: number) => Value | null;

interface Block {
  readonly records: ByteReader;
  readonly next: number;
}

interface Section {
  readonly type: 'r' | 'g';
  readonly start: number;
  /** Zero where there is no index. */
  readonly indexStart: number;
}

const BLOCK_HEADER_BYTES = 4;
const FOOTER_FIELD_BYTES = 5 * 8 + 4;
const HASH_IDS = { sha1: 'sha1', sha256: 's256' };

/** One file of a reftable stack, read by offset. */
export class Reftable {
  private readonly what: string;
  private readonly headerBytes: number;
  private readonly blockSize: number;
  private readonly end: number;
  private readonly refSection: Section;
  private readonly logSection: Section;

  constructor(
    private readonly file: RandomAccess,
    private readonly hash: HashFormat,
  ) {
    this.what = `reftable '${file.name}'`;
    const header = readExactly(file, 0, 28);
    const version = header[4];
    if (header.toString('latin1', 0, 4) !== 'REFT') throw corrupt(this.what, 'its header cannot be read');
    if (version !== 1 && version !== 2)
      throw failure('UNSUPPORTED', `${this.what} has version ${version}, which is not supported`);
    if ((version === 1 ? 'sha1' : header.toString('latin1', 24)) !== HASH_IDS[hash.name]) {
      throw corrupt(this.what, "its hash is not the repository's");
    }
    this.headerBytes = version === 1 ? 24 : 28;
    this.blockSize = header.readUIntBE(5, 3);
    this.end = file.size - this.headerBytes - FOOTER_FIELD_BYTES;

    const footer = readExactly(file, this.end, this.headerBytes + FOOTER_FIELD_BYTES);
    const repeatsHeader = footer.compare(header, 0, this.headerBytes, 0, this.headerBytes) === 0;
    if (!repeatsHeader || crc32(footer.subarray(0, -4)) !== footer.readUInt32BE(footer.length - 4)) {
      throw corrupt(this.what, 'its footer is damaged');
    }
    const fields = new ByteReader(footer, this.what, this.headerBytes);
    this.refSection = { type: 'r', start: 0, indexStart: fields.integer(8) };
    fields.skip(16);
    this.logSection = { type: 'g', start: fields.integer(8), indexStart: fields.integer(8) };
  }

  /** The refs from `key` on, in order. */
  refsFrom(key: ByteString): Iterable<TableRecord<RefValue>> {
    return this.scan<RefValue>(this.refSection, key, (reader, kind) => {
      reader.offsetVarint();
      if (kind === 0) return null;
      if (kind === 3) return { target: reader.text(reader.offsetVarint()) };
      if (kind > 3) throw reader.corrupt('a ref has an unknown kind of value');
      const id = reader.text(this.hash.bytes, 'hex');
      if (kind === 2) reader.skip(this.hash.bytes);
      return { id };
    });
  }

  /** The log entries from `key` on. A key is a ref's name, a NUL, and a number that falls as time passes. */
  logsFrom(key: ByteString): Iterable<TableRecord<LogEntry>> {
    return this.scan<LogEntry>(this.logSection, key, (reader, kind) => {
      if (kind === 0) return null;
      const [oldId, newId] = [reader.text(this.hash.bytes, 'hex'), reader.text(this.hash.bytes, 'hex')];
      // The committer's name and address.
      reader.skip(reader.offsetVarint());
      reader.skip(reader.offsetVarint());
      const time = reader.offsetVarint();
      const zone = zoneMinutes((reader.integer(2) << 16) >> 16);
      return { oldId, newId, time, zone, message: reader.text(reader.offsetVarint()) };
    });
  }

  private *scan<Value>(
    section: Section,
    from: ByteString,
    readValue: ValueReader<Value>,
  ): Generator<TableRecord<Value>> {
    const start = section.indexStart === 0 ? section.start : this.lookUp(section, from);
    if (start === undefined) return;
    for (const record of this.recordsFrom(start, section.type, readValue)) if (record[0] >= from) yield record;
  }

  /** Follows an index, of any number of levels, to the first block that can hold `key`. */
  private lookUp({ indexStart, type }: Section, key: ByteString): number | undefined {
    let position = indexStart;
    while (this.typeAt(position) === 'i') {
      let lower: number | undefined;
      for (const [lastKey, target] of this.recordsFrom(position, 'i', (reader) => reader.offsetVarint())) {
        if (lastKey < key) continue;
        lower = target ?? undefined;
        break;
      }
      if (lower === undefined) return undefined;
      // An index follows what it points to, so this cannot go round in circles.
      if (lower >= position) throw corrupt(this.what, 'an index points forward');
      position = lower;
    }
    if (this.typeAt(position) !== type) throw corrupt(this.what, 'an index points to the wrong kind of block');
    return position;
  }

  private *recordsFrom<Value>(
    start: number,
    type: string,
    readValue: ValueReader<Value>,
  ): Generator<TableRecord<Value>> {
    for (let position = start; this.typeAt(position) === type; ) {
      const { records, next } = this.blockAt(position);
      let key = '';
      while (!records.done) {
        const shared = records.offsetVarint();
        const lengthAndKind = records.offsetVarint();
        const following = key.slice(0, shared) + records.text(Math.floor(lengthAndKind / 8));
        if (shared > key.length || following <= key) throw records.corrupt('its keys are out of order');
        key = following;
        yield [key, readValue(records, lengthAndKind % 8)];
      }
      position = next;
    }
  }

  /** The first block starts at 0, and includes the file's header. */
  private headerOf(position: number): number {
    return position === 0 ? this.headerBytes : position;
  }

  private typeAt(position: number): string | undefined {
    if (this.headerOf(position) >= this.end) return undefined;
    const type = this.file.read(this.headerOf(position), 1).toString('latin1');
    if (!/^[rigo]$/.test(type)) throw corrupt(this.what, 'a block has an unknown type');
    return type;
  }

  private blockAt(position: number): Block {
    const header = readExactly(this.file, this.headerOf(position), BLOCK_HEADER_BYTES);
    const type = String.fromCharCode(header[0]);
    const bodyStart = this.headerOf(position) + BLOCK_HEADER_BYTES;
    const bodyBytes = position + header.readUIntBE(1, 3) - bodyStart;
    if (bodyBytes < 2) throw corrupt(this.what, 'a block is too short');
    const { content, end } =
      type === 'g'
        ? inflateAt(this.file, bodyStart, bodyBytes, this.what)
        : { content: readExactly(this.file, bodyStart, bodyBytes), end: bodyStart + bodyBytes };
    const recordBytes = bodyBytes - 2 - 3 * content.readUInt16BE(bodyBytes - 2);
    if (recordBytes <= 0) throw corrupt(this.what, 'a block has no room for its records');
    const isPadded = type !== 'g' && this.file.read(end, 1)[0] === 0;
    const next = isPadded ? Math.max(end, position + this.blockSize) : end;
    return { records: new ByteReader(content, this.what, 0, recordBytes), next };
  }
}
