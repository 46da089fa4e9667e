import type { ByteString } from '../../base/bytes.js';
import { type CheckAttrError, corrupt, failure, hasCode } from '../../base/errors.js';
import { LIMITS, type LimitName, MIB } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import type { HashFormat, ObjectId } from '../hash.js';
import { type GitObject, idOf, idOfPaced, type ObjectInfo, type ObjectType, type StoredObject } from './object.js';
import type { ObjectStore } from './store.js';

/** isomorphic-git holds several copies of an object at once, so it gets none larger than this. */
const LARGEST_FOR_READER = MIB;
const NOTHING = Buffer.alloc(0);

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
    return implied ? { type: implied.type, size: 0 } : this.store.use(actual, (stored) => stored.info());
  }

  /** Reads straight from the store. This is for walks, where the cost of each object counts. */
  read(id: ObjectId, type: ObjectType, role?: ByteString): Buffer {
    const actual = this.actualId(id);
    const object = this.implied(actual) ?? this.store.use(actual, (stored) => this.verified(actual, stored));
    if (!object) throw this.missing(actual, type, role);
    checkType(actual, object.type, type);
    return object.content;
  }

  /**
   * Reads with turns for the event loop, and through isomorphic-git as far as it can check the object. This is for
   * attribute blobs, commits and tags.
   */
  async load(id: ObjectId, type: ObjectType, role?: ByteString, pacer = new Pacer()): Promise<Buffer> {
    const actual = this.actualId(id);
    const found = this.implied(actual)
      ? undefined
      : this.store.use(actual, (stored) => ({ reading: stored.readPaced(pacer) }));
    const object = await found?.reading.catch((error) => {
      if (!hasCode(error, 'CORRUPT', 'IO_ERROR')) throw error;
      return undefined;
    });
    const content = object?.type === type && (await this.contentIfSound(actual, object, pacer));
    // The direct way also tries other copies, and names whatever is wrong.
    return content || this.read(id, type, role);
  }

  private async contentIfSound(id: ObjectId, object: GitObject, pacer: Pacer): Promise<Buffer | undefined> {
    if (this.hash.name !== 'sha1' || object.content.length > LARGEST_FOR_READER)
      return (await idOfPaced(object, this.hash, pacer)) === id ? object.content : undefined;
    const { readChecked } = await import('./checked-reader.js');
    return (await readChecked(id, object))?.content;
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

  private implied(id: ObjectId): GitObject | undefined {
    if (id === this.hash.emptyTree) return { type: 'tree', content: NOTHING };
    return id === this.hash.emptyBlob ? { type: 'blob', content: NOTHING } : undefined;
  }
}

export const mismatch = (id: ObjectId): CheckAttrError => corrupt(`object ${id}`, 'its content does not match its id');

export function checkType(id: ObjectId, actual: ObjectType, wanted: ObjectType): void {
  if (actual !== wanted) throw corrupt(`object ${id}`, `it is a ${actual}, where a ${wanted} should be`);
}
