import { type Budget, STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { type CheckAttrError, corrupt, failure, hasCode } from '../../base/errors.js';
import { LIMITS, type LimitName } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import type { HashFormat, ObjectId } from '../hash.js';
import type { ObjectFiles } from './hand-over.js';
import { type GitObject, idOf, idOfPaced, type ObjectInfo, type ObjectType, type StoredObject } from './object.js';
import type { ObjectStore } from './store.js';

/** Beside the read itself, a load takes its turns through promises. */
const LOAD_STEPS = 2 * STEPS.read;
/** A loaded object is inflated, hashed and copied into a string. */
const BYTES_LOADED_IN_A_STEP = 2;
/** The buffer, and the string that its caller makes of it. */
const LOADED_COPIES = 2;
/** The bases of a delta are only inflated and copied, not hashed or parsed. */
const BYTES_INFLATED_IN_A_STEP = 8;
const EMPTY = Buffer.alloc(0);

export interface ObjectRules {
  /** What `refs/replace/` says. */
  replacements(): ReadonlyMap<ObjectId, ObjectId>;
  /** In a partial clone, the remote that has what we lack. */
  promisor(): ByteString | undefined;
}

/** A repository's objects as git sees them: replaced where refs say so, and checked against their ids. */
export class Objects {
  readonly hash: HashFormat;
  private replacements: ReadonlyMap<ObjectId, ObjectId> | undefined;
  private foreseen: Map<ObjectId, () => Buffer> | undefined;

  constructor(
    readonly store: ObjectStore,
    private readonly rules: ObjectRules,
  ) {
    this.hash = store.hash;
  }

  get isPartial(): boolean {
    return this.rules.promisor() !== undefined;
  }

  /** The id under which the content of `id` is stored. Caches must use this one. */
  actualId(id: ObjectId): ObjectId {
    this.replacements ??= this.rules.replacements();
    let actual = id;
    for (let depth = 0; depth < LIMITS.replaceDepth; depth++) {
      const next = this.replacements.get(actual);
      if (next === undefined) return actual;
      actual = next;
    }
    throw failure('LIMIT_EXCEEDED', `replace depth too high for object ${id}`);
  }

  /** The type and size, without inflating the object. */
  info(id: ObjectId): ObjectInfo | undefined {
    const actual = this.actualId(id);
    const implied = this.implied(actual);
    return implied
      ? { type: implied.type, size: implied.content.length }
      : this.store.use(actual, (stored) => stored.info());
  }

  /** Reads with our own reader, and charges `budget`. This is for walks, where the cost of each object counts. */
  read(id: ObjectId, type: ObjectType, role?: ByteString, budget?: Budget): Buffer {
    const actual = this.actualId(id);
    const before = this.store.bytesProduced;
    const object = this.implied(actual) ?? this.store.use(actual, (stored) => this.verified(actual, stored));
    if (!object) throw this.missing(actual, type, role);
    checkType(actual, object.type, type);
    const produced = this.store.bytesProduced - before;
    budget?.spend(STEPS.read + object.content.length + Math.floor(produced / BYTES_INFLATED_IN_A_STEP));
    return object.content;
  }

  /**
   * Reads an attribute blob, a commit or a tag, and charges `pacer`. isomorphic-git reads it where it can do so within
   * our limits. Otherwise our reader does, with turns for the event loop.
   */
  async load(id: ObjectId, type: ObjectType, role?: ByteString, pacer = new Pacer()): Promise<Buffer> {
    const actual = this.actualId(id);
    const started = this.implied(actual)
      ? undefined
      : this.store.use(actual, (stored, handOver) => ({ object: this.loadCopy(actual, stored, handOver, pacer) }));
    const object = await started?.object.catch((error) => {
      if (!hasCode(error, 'CORRUPT', 'IO_ERROR')) throw error;
      return undefined;
    });
    // isomorphic-git does not check the id of a packed object.
    if (object?.type === type && (await idOfPaced(object, this.hash, pacer)) === actual) return object.content;
    // After any failure, `read` tries every copy and names what is wrong. So errors do not depend on who read first.
    return this.read(id, type, role);
  }

  /** The file of a loose object is closed at the first `await`, so it must have been read by then. */
  private async loadCopy(
    id: ObjectId,
    stored: StoredObject,
    handOver: () => ObjectFiles | undefined,
    pacer: Pacer,
  ): Promise<GitObject | undefined> {
    // A larger object is refused before it is inflated.
    const size = Math.min(stored.info().size, LIMITS.objectBytes);
    pacer.budget.requireRoom(LOADED_COPIES * size);
    pacer.budget.spend(LOAD_STEPS + Math.floor(size / BYTES_LOADED_IN_A_STEP));
    const files = this.hash.name === 'sha1' ? handOver() : undefined;
    if (!files || !stored.canHandOver()) return stored.readPaced(pacer);
    const { readWithIsomorphicGit } = await import('./isomorphic-git.js');
    return readWithIsomorphicGit(id, files);
  }

  verified(actualId: ObjectId, stored: StoredObject, limit?: LimitName): GitObject {
    const object = stored.read(limit);
    if (idOf(object, this.hash) !== actualId) throw mismatch(actualId);
    return object;
  }

  missing(id: ObjectId, type: ObjectType | 'object', role?: ByteString): CheckAttrError {
    const what = `${type} ${id}${role === undefined ? '' : ` (${role})`}`;
    const remote = this.rules.promisor();
    if (remote === undefined) return failure('MISSING_OBJECT', `${what} is missing from the repository`);
    return failure('MISSING_OBJECT', `${what} is not in this partial clone; fetch it with: git fetch ${remote} ${id}`);
  }

  /** Lets a blob be read that is not stored yet, so that a plan can be linted. `undefined` takes that back. */
  foresee(id: ObjectId, make: (() => Buffer) | undefined): void {
    this.foreseen ??= new Map();
    if (make) this.foreseen.set(id, make);
    else this.foreseen.delete(id);
  }

  /** An object that need not be stored to be known. */
  implied(id: ObjectId): GitObject | undefined {
    const make = this.foreseen?.get(id);
    if (make) return { type: 'blob', content: make() };
    if (id === this.hash.emptyTree) return { type: 'tree', content: EMPTY };
    return id === this.hash.emptyBlob ? { type: 'blob', content: EMPTY } : undefined;
  }
}

export const mismatch = (id: ObjectId): CheckAttrError => corrupt(`object ${id}`, 'its content does not match its id');

export function checkType(id: ObjectId, actual: ObjectType, wanted: ObjectType): void {
  if (actual !== wanted) throw corrupt(`object ${id}`, `it is a ${actual}, where a ${wanted} should be`);
}
