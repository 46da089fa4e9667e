import { type ByteString, SLASH } from '../../base/bytes.js';
import { corrupt } from '../../base/errors.js';
import type { HashFormat, ObjectId } from '../hash.js';
import { canonicalMode, MODE } from '../modes.js';
import type { Objects } from './objects.js';

export interface TreeEntry {
  readonly name: ByteString;
  readonly mode: number;
  readonly id: ObjectId;
}

const SPACE = 0x20;
const ZERO = 0x30;
const LONGEST_MODE = 10;

/** Most listings never ask for the id of a file, so it is spelt out only on request. */
class StoredEntry implements TreeEntry {
  constructor(
    readonly name: ByteString,
    readonly mode: number,
    private readonly content: Buffer,
    private readonly idStart: number,
    private readonly idEnd: number,
  ) {}

  get id(): ObjectId {
    return this.content.toString('hex', this.idStart, this.idEnd);
  }
}

/** Steps through a tree's entries, making strings only for those that the caller asks about. */
export class TreeCursor {
  mode = 0;
  private nameStart = 0;
  private nameEnd = 0;
  private position = 0;

  constructor(
    private readonly content: Buffer,
    private readonly treeId: ObjectId,
    private readonly hash: HashFormat,
  ) {}

  next(): boolean {
    const { content, position } = this;
    if (position >= content.length) return false;
    let at = position;
    let mode = 0;
    for (; content[at] >= ZERO && content[at] < ZERO + 8 && at - position < LONGEST_MODE; at++)
      mode = mode * 8 + content[at] - ZERO;
    if (at === position || content[at] !== SPACE) throw this.corrupt('an entry has a malformed mode');
    this.nameStart = ++at;
    while (at < content.length && content[at] !== 0 && content[at] !== SLASH) at++;
    this.position = at + 1 + this.hash.bytes;
    if (this.position > content.length) throw this.corrupt('it ends too early');
    if (at === this.nameStart || content[at] === SLASH) throw this.corrupt('an entry has a malformed name');
    this.nameEnd = at;
    this.mode = canonicalMode(mode);
    return true;
  }

  get entry(): TreeEntry {
    const { content, nameEnd } = this;
    return new StoredEntry(
      content.toString('latin1', this.nameStart, nameEnd),
      this.mode,
      content,
      nameEnd + 1,
      this.position,
    );
  }

  isNamed(name: ByteString): boolean {
    if (this.nameEnd - this.nameStart !== name.length) return false;
    for (let i = 0; i < name.length; i++) if (this.content[this.nameStart + i] !== name.charCodeAt(i)) return false;
    return true;
  }

  private corrupt(problem: string): Error {
    return corrupt(`tree ${this.treeId}`, problem);
  }
}

export function openTree(objects: Objects, id: ObjectId): TreeCursor {
  return new TreeCursor(objects.read(id, 'tree'), id, objects.hash);
}

export function readTree(objects: Objects, id: ObjectId): TreeEntry[] {
  const entries: TreeEntry[] = [];
  for (const cursor = openTree(objects, id); cursor.next(); ) entries.push(cursor.entry);
  return entries;
}

/** The entry at `path` below a tree. A final slash asks for a directory. */
export function findInTree(objects: Objects, treeId: ObjectId, path: ByteString): TreeEntry | undefined {
  let entry: TreeEntry = { name: '', mode: MODE.tree, id: treeId };
  const names = path.split('/');
  for (const [depth, name] of names.entries()) {
    if (entry.mode !== MODE.tree) return undefined;
    if (name === '' && depth === names.length - 1) break;
    const cursor = openTree(objects, entry.id);
    do if (!cursor.next()) return undefined;
    while (!cursor.isNamed(name));
    entry = cursor.entry;
  }
  return entry;
}
