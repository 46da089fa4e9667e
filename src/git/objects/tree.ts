import { type Budget, STEPS } from '../../base/budget.js';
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
/** The entries of a tree, as objects, take about this many times its size. */
const PARSED_SIZE_FACTOR = 4;
/** An entry is an object and a string. */
const ENTRY_STEPS = 2 * STEPS.item;

/** Most listings never ask for the id of a file, so it is converted to hex only on request. */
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

  get nameLength(): number {
    return this.nameEnd - this.nameStart;
  }

  isNamed(name: ByteString): boolean {
    if (this.nameLength !== name.length) return false;
    for (let i = 0; i < name.length; i++) if (this.content[this.nameStart + i] !== name.charCodeAt(i)) return false;
    return true;
  }

  private corrupt(problem: string): Error {
    return corrupt(`tree ${this.treeId}`, problem);
  }
}

export function openTree(objects: Objects, id: ObjectId, budget?: Budget): TreeCursor {
  const content = objects.read(id, 'tree', undefined, budget);
  budget?.requireRoom(PARSED_SIZE_FACTOR * content.length);
  return new TreeCursor(content, id, objects.hash);
}

export function readTree(objects: Objects, id: ObjectId, budget?: Budget): TreeEntry[] {
  const entries: TreeEntry[] = [];
  for (const cursor = openTree(objects, id, budget); cursor.next(); ) entries.push(cursor.entry);
  budget?.spend(ENTRY_STEPS * entries.length);
  return entries;
}

/**
 * The entry that the revision syntax `TREE:path` names. A final slash asks for a directory. Everything above this
 * layer finds paths with `PathFinder`.
 */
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
