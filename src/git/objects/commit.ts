import type { ByteString } from '../../base/bytes.js';
import { corrupt } from '../../base/errors.js';
import { type HashFormat, type ObjectId, parseObjectId } from '../hash.js';

export interface Commit {
  readonly tree: ObjectId;
  readonly parents: readonly ObjectId[];
  /** The committer's, in seconds. */
  readonly time: number;
  /** All the lines before the message. */
  readonly header: ByteString;
  readonly message: ByteString;
}

/** The id on the line at `start`, if that line is `field` and an id. */
function idField(text: ByteString, start: number, field: string, hash: HashFormat): ObjectId | undefined {
  const end = start + field.length + 1 + 2 * hash.bytes;
  if (!text.startsWith(`${field} `, start) || text[end] !== '\n') return undefined;
  return parseObjectId(text.slice(start + field.length + 1, end), hash);
}

export function parseCommit(content: Buffer, id: ObjectId, hash: HashFormat): Commit {
  const text = content.toString('latin1');
  const tree = idField(text, 0, 'tree', hash);
  if (!tree) throw corrupt(`commit ${id}`, 'it names no tree');
  const parents: ObjectId[] = [];
  for (let at = text.indexOf('\n') + 1; text.startsWith('parent ', at); at = text.indexOf('\n', at) + 1) {
    const parent = idField(text, at, 'parent', hash);
    if (!parent) throw corrupt(`commit ${id}`, 'a parent is malformed');
    parents.push(parent);
  }
  const blank = text.indexOf('\n\n');
  const header = blank < 0 ? text : text.slice(0, blank);
  const committer = /\ncommitter [^\n]*/.exec(header)?.[0] ?? '';
  const time = Number.parseInt(committer.slice(committer.lastIndexOf('>') + 1), 10) || 0;
  return { tree, parents, time, header, message: blank < 0 ? '' : text.slice(blank + 2) };
}

export function parseTagTarget(content: Buffer, id: ObjectId, hash: HashFormat): ObjectId {
  const target = idField(content.toString('latin1', 0, 128), 0, 'object', hash);
  if (!target) throw corrupt(`tag ${id}`, 'it names no object');
  return target;
}
