// Writes objects and packs by hand, for shapes that git will not make on request.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { deflateSync } from 'node:zlib';

const sha1 = (bytes) => createHash('sha1').update(bytes).digest();
const bytesOf = (content) => Buffer.from(content, 'latin1');
const wrap = (type, content) => Buffer.concat([bytesOf(`${type} ${content.length}\0`), bytesOf(content)]);
const uint32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');

export const idOf = (type, content) => sha1(wrap(type, content)).toString('hex');
export const loosePath = (id) => `.git/objects/${id.slice(0, 2)}/${id.slice(2)}`;

export function writeLoose(box, type, content) {
  const id = idOf(type, content);
  box.write({ [loosePath(id)]: deflateSync(wrap(type, content)) });
  return id;
}

/** Entries are `[mode, name, id]`. */
export const treeOf = (...entries) =>
  Buffer.concat(entries.flatMap(([mode, name, id]) => [bytesOf(`${mode} ${name}\0`), Buffer.from(id, 'hex')]));
export const writeTree = (box, ...entries) => writeLoose(box, 'tree', treeOf(...entries));
export const treeWithAttributes = (box, blob) => writeTree(box, ['100644', '.gitattributes', blob]);

export function varint(value) {
  return value < 128 ? [value] : [0x80 | (value % 128), ...varint(Math.floor(value / 128))];
}

/** A delta that ignores its base and inserts a short text. */
export const deltaTo = (baseLength, text) =>
  Buffer.from([...varint(baseLength), ...varint(text.length), text.length, ...bytesOf(text)]);

const PACKED_TYPES = { commit: 1, tree: 2, blob: 3, tag: 4 };

/** Entries are `{ id, data, type }`, by default a blob, with `base` for a delta on that id. `size` lies, and `at` leaves a hole. */
export function writePack(box, entries, name = 'pack-forged') {
  const stem = box.path(`.git/objects/pack/${name}`);
  const fd = fs.openSync(`${stem}.pack`, 'w');
  let end = fs.writeSync(fd, Buffer.concat([bytesOf('PACK'), uint32(2), uint32(entries.length)]));
  const placed = entries.map(({ id, data, type = 'blob', base, size = data.length, at = end }) => {
    const header = [0x80 | ((base ? 7 : PACKED_TYPES[type]) << 4) | (size % 16), ...varint(Math.floor(size / 16))];
    const bytes = Buffer.concat([Buffer.from(header), Buffer.from(base ?? '', 'hex'), deflateSync(bytesOf(data))]);
    end = at + fs.writeSync(fd, bytes, 0, bytes.length, at);
    return { id, at };
  });
  const checksum = sha1(name);
  fs.writeSync(fd, checksum, 0, checksum.length, end);
  fs.closeSync(fd);

  placed.sort((a, b) => (a.id < b.id ? -1 : 1));
  const firstBytes = placed.map(({ id }) => Number.parseInt(id.slice(0, 2), 16));
  const large = placed.filter(({ at }) => at >= 2 ** 31);
  const index = Buffer.concat([
    Buffer.from('ff744f6300000002', 'hex'),
    ...Array.from({ length: 256 }, (_, byte) => uint32(firstBytes.findLastIndex((first) => first <= byte) + 1)),
    ...placed.map(({ id }) => Buffer.from(id, 'hex')),
    Buffer.alloc(4 * placed.length),
    ...placed.map((entry) => uint32(entry.at < 2 ** 31 ? entry.at : 2 ** 31 + large.indexOf(entry))),
    ...large.map(({ at }) => Buffer.from(at.toString(16).padStart(16, '0'), 'hex')),
    checksum,
  ]);
  fs.writeFileSync(`${stem}.idx`, Buffer.concat([index, sha1(index)]));
}

/** Packs a chain of objects, each made of the id before it, which is far quicker than a file for each. Returns all ids. */
export function writeChain(box, type, start, length, contentAfter) {
  const entries = [];
  while (entries.length < length) {
    const data = contentAfter(entries.at(-1)?.id ?? start);
    entries.push({ id: idOf(type, data), type, data });
  }
  writePack(box, entries, `pack-${entries.at(-1).id}`);
  return entries.map(({ id }) => id);
}
