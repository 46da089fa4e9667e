// The blobs that a draft would stage.

import type { ByteString } from '../base/bytes.js';
import { MIB } from '../base/limits.js';
import { type Conversion, factsOf, toStored } from '../effects/convert.js';
import { filterOf } from '../effects/filters.js';
import { formatLfsPointer } from '../effects/lfs-pointer.js';
import type { ObjectId } from '../git/hash.js';
import { idOf } from '../git/objects/object.js';
import type { Group, Project } from '../lint/gather/project.js';
import { CONVERSION_ATTRIBUTES } from '../lint/judge/conversion.js';
import { toBuffer } from '../system/buffers.js';
import type { Draft, Origin } from './draft.js';
import {
  type Addition,
  activeFilter,
  addition,
  conversionKey,
  filterObstacle,
  isCiphertext,
  isSame,
  Obstacle,
} from './forms.js';
import { LARGEST_CONVERTED, type WorkTree } from './work-tree.js';

/** A blob that the plan foretells. */
export interface Foretold {
  readonly id: ObjectId;
  /** `rules`: by git, as the rules say. `ciphertext`: the same, but `id` is only a stand-in's. `as-is`: with no conversion. */
  readonly way: 'rules' | 'ciphertext' | 'as-is';
  /** Whether the file on disk is the one for git to add, so that it need not be written out or read. */
  readonly isOnDisk?: boolean;
  readonly origin: Origin | undefined;
  make(): Addition;
}

export interface Additions {
  readonly added: ReadonlyMap<ByteString, Foretold>;
  readonly blocked: ReadonlyMap<ByteString, Obstacle>;
}

const TOO_LARGE = new Obstacle('is too large to convert in memory; add it again yourself');

const LOCAL_RULE = new Obstacle(
  'is under a rule of `info/attributes`, which clones lack; move that to `.gitattributes`',
);

/** Whether `info/attributes` has a say in how the group's files are converted. */
export const isRuledLocally = (group: Group, project: Project): boolean =>
  CONVERSION_ATTRIBUTES.some(
    (name) => project.placeOf(group, group.outcome.decided.get(name))?.file.outsideName !== undefined,
  );

/** Past this, the bytes of a blob are made again each time that they are needed. */
const MOST_KEPT_BYTES = 40 * MIB;

// A closure of its own, so that the others do not keep `made` alive.
const keeping = (made: Addition) => (): Addition => made;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export class Foreteller {
  private readonly known = new WeakMap<Origin, { key: string; result: Foretold | Obstacle }>();

  private keptBytes = 0;

  constructor(private readonly workTree: WorkTree) {}

  /** `project` has the draft's rules. */
  async additionsOf({ texts, origins }: Draft, project: Project): Promise<Additions> {
    const { workTree } = this;
    const [added, blocked] = [new Map<ByteString, Foretold>(), new Map<ByteString, Obstacle>()];
    for (const path of new Set([...texts.keys(), ...origins.keys()])) {
      const group = await project.groupOf(path);
      const conversion = workTree.conversion(group.outcome);
      const [text, origin] = [texts.get(path), origins.get(path)];
      const result =
        text === undefined
          ? isRuledLocally(group, project)
            ? LOCAL_RULE
            : this.ofFile(path, origin as Origin, conversion)
          : this.ofRules(path, toBuffer(text), origin, conversion);
      if (result instanceof Obstacle) blocked.set(path, result);
      else if (result.id !== workTree.project.idOf(path)) added.set(path, result);
    }
    return { added, blocked };
  }

  private ofFile(path: ByteString, origin: Origin, conversion: Conversion): Foretold | Obstacle {
    const key = conversionKey(conversion);
    const known = this.known.get(origin);
    if (known?.key === key) return known.result;
    const result = filterObstacle(conversion) ?? this.convert(path, origin, conversion);
    this.known.set(origin, { key, result });
    return result;
  }

  private convert(path: ByteString, origin: Origin, conversion: Conversion): Foretold | Obstacle {
    const { workTree } = this;
    if (origin.kind === 'blob' && (workTree.sizeOfBlob(origin.id) ?? 0) > LARGEST_CONVERTED) {
      const pointer = origin.id === workTree.project.idOf(path) && workTree.pointerAt(path);
      if (!pointer || filterOf(conversion.outcome) !== 'lfs') return TOO_LARGE;
      const stored = formatLfsPointer(pointer);
      return { ...this.foretell('rules', origin, () => ({ given: stored, stored })), isOnDisk: true };
    }
    const read = (): Uint8Array =>
      origin.kind === 'blob'
        ? workTree.readBlob(origin.id)
        : origin.kind === 'disk'
          ? workTree.read(path)
          : origin.bytes;
    const content = read();
    const first = addition(content, path, conversion);
    if (first instanceof Obstacle) return first;
    const way = activeFilter(conversion) !== undefined && isCiphertext(first.stored) ? 'ciphertext' : 'rules';
    const isOnDisk = first.given === content && origin.kind === 'blob' && workTree.holdsBlob(path, origin.id);
    return { ...this.foretell(way, origin, () => addition(read(), path, conversion) as Addition, first), isOnDisk };
  }

  /** An attribute file that is only edited keeps the line ends that `git add` would leave it. */
  private ofRules(path: ByteString, text: Buffer, origin: Origin | undefined, conversion: Conversion): Foretold {
    const { workTree } = this;
    const id = workTree.project.idOf(path);
    const made = addition(text, path, conversion);
    if (made instanceof Obstacle || !isSame(made.given, text) || activeFilter(conversion) !== undefined)
      return this.foretell('as-is', origin, () => ({ given: text, stored: text }));
    const replaced = id === undefined || origin ? undefined : factsOf(workTree.readBlob(id));
    const stored = replaced?.hasCrlf ? toStored(made.given, conversion, replaced) : made.stored;
    return isSame(stored, made.stored)
      ? this.foretell('rules', origin, () => made)
      : this.foretell('as-is', origin, () => ({ given: stored, stored }));
  }

  private foretell(way: Foretold['way'], origin: Origin | undefined, make: () => Addition, made = make()): Foretold {
    const { objects, hash } = this.workTree.repository;
    const id = idOf({ type: 'blob', content: asBuffer(made.stored) }, hash);
    this.keptBytes += made.given.length + made.stored.length;
    const get = this.keptBytes <= MOST_KEPT_BYTES ? keeping(made) : make;
    if (origin?.kind !== 'blob' || origin.id !== id) objects.foresee(id, () => asBuffer(get().stored));
    return { id, way, origin, make: get };
  }
}
