// What a repair means to change, and how a cure adds to that.
import { withoutEncodingFaults } from '../attributes/encoding.js';
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { nameOf } from '../base/paths.js';
import { factsOf } from '../effects/convert.js';
import { parseLfsPointer } from '../effects/lfs-pointer.js';
import type { ObjectId } from '../git/hash.js';
import { type Edit, isEdit, type PathStep, type Step } from '../lint/cure.js';
import { filteredAs } from '../lint/gather/files.js';
import { fromBuffer } from '../system/buffers.js';
import { readBytes } from '../system/whole-files.js';
import { editLines, inOneFileEach } from './edit-lines.js';
import { checkedOut, isExact, isSame, Obstacle } from './forms.js';
import type { WorkTree } from './work-tree.js';

/** Where the content of a file that is added again comes from. It is never the result of an earlier step. */
export type Origin =
  | { readonly kind: 'blob'; readonly id: ObjectId; readonly damagedBy?: ObjectId }
  | { readonly kind: 'disk' }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array };

export interface Draft {
  /** The new text of attribute files. */
  readonly texts: ReadonlyMap<ByteString, ByteString>;
  readonly removed: ReadonlySet<ByteString>;
  /** The files to add again, under whatever rules come out in the end. */
  readonly origins: ReadonlyMap<ByteString, Origin>;
}

export const NO_CHANGE: Draft = { texts: new Map(), removed: new Set(), origins: new Map() };

const isSameMap = <Value>(a: ReadonlyMap<ByteString, Value>, b: ReadonlyMap<ByteString, Value>): boolean =>
  a.size === b.size && [...a].every(([path, value]) => b.get(path) === value);

export const isSameDraft = (a: Draft, b: Draft): boolean =>
  isSameMap(a.texts, b.texts) && isSameMap(a.origins, b.origins) && a.removed.size === b.removed.size;

/** Steps, and the paths that they are for. */
export interface Proposal {
  readonly steps: readonly Step[];
  readonly paths: readonly ByteString[];
}

/** The attribute files, and the files to rename, that the steps change. */
export const filesChangedBy = ({ steps }: Proposal): ByteString[] =>
  steps.flatMap((step) =>
    step.kind === 'rename' ? [step.file, step.to] : isEdit(step) ? inOneFileEach(step).map(({ file }) => file) : [],
  );

/** What the steps on paths need to know. */
export interface Surroundings {
  readonly workTree: WorkTree;
  /** Whether the user's pathspecs and configuration take a path in. */
  wants(path: ByteString): boolean;
  /** Why a path must not be added again now. */
  obstacleAt(path: ByteString): Obstacle | undefined;
  /** Is told of each path that is passed over. */
  skip(path: ByteString, obstacle: Obstacle): void;
}

/** The file on disk, if it is a binary one from which a wrong rule made the blob. It may be the only sound copy. */
export function soundCopy(path: ByteString, workTree: WorkTree): Origin | undefined {
  const pair = workTree.kinshipAt(path) === 'source' ? workTree.pairAt(path) : undefined;
  const isSound = pair && pair.disk.length > pair.blob.length && !parseLfsPointer(pair.blob);
  // What a checkout gives here is no proof of an original.
  return isSound &&
    !isSame(pair.disk, checkedOut(pair.blob, pair.conversion, pair.id)) &&
    isExact(factsOf(pair.disk), path)
    ? { kind: 'disk' }
    : undefined;
}

function unfiltered(path: ByteString, id: ObjectId, workTree: WorkTree): Origin | Obstacle {
  const pointer = parseLfsPointer(workTree.readBlob(id));
  const object = pointer && workTree.lfsObject(pointer);
  const bytes =
    workTree.kinshipAt(path) === 'source'
      ? workTree.read(path)
      : object
        ? readBytes(object)
        : workTree.survey?.decrypted.get(path);
  if (bytes) return { kind: 'bytes', bytes };
  return new Obstacle(
    pointer
      ? 'has an LFS object that this clone lacks; run `git lfs fetch`'
      : 'cannot be decrypted here; it needs its git-crypt filter, and `git-crypt unlock`',
  );
}

function originFor(step: PathStep, path: ByteString, around: Surroundings): Origin | Obstacle | undefined {
  const { workTree } = around;
  const id = workTree.project.idOf(path);
  if (id === undefined || !around.wants(path)) return undefined;
  const obstacle = around.obstacleAt(path);
  if (obstacle) return obstacle;
  return step.kind === 'unfilter'
    ? unfiltered(path, id, workTree)
    : (soundCopy(path, workTree) ?? { kind: 'blob', id });
}

/** The draft with the proposals in it. No two of them may edit the same line. */
export function withProposals(draft: Draft, proposals: readonly Proposal[], around: Surroundings): Draft {
  const { workTree } = around;
  const [texts, removed, origins] = [new Map(draft.texts), new Set(draft.removed), new Map(draft.origins)];
  const originals = new Map(workTree.project.files.map(({ path, file }) => [path, file?.content]));
  const textOf = (path: ByteString): ByteString => texts.get(path) ?? originals.get(path) ?? '';
  const edits = new Map<ByteString, Edit[]>();
  const takePathStep = (step: PathStep, path: ByteString): boolean => {
    const origin = originFor(step, path, around);
    if (origin instanceof Obstacle) around.skip(path, origin);
    // A better origin than the staged blob is never given up.
    else if (origin && (step.kind !== 'add-again' || !origins.has(path))) {
      origins.set(path, origin);
      if (origin.kind === 'bytes' && nameOf(path) === ATTRIBUTE_FILE && filteredAs(textOf(path)))
        texts.set(path, fromBuffer(origin.bytes));
    }
    return !(origin instanceof Obstacle);
  };
  for (const { steps, paths } of proposals) {
    // Once a filter has been taken away, nothing can run it to get the content back.
    const unfilter = steps.find((step) => step.kind === 'unfilter');
    if (unfilter && !paths.map((path) => takePathStep(unfilter, path)).every(Boolean)) continue;
    for (const step of steps) {
      if (isEdit(step))
        for (const edit of inOneFileEach(step)) getOrCreate(edits, edit.file, (): Edit[] => []).push(edit);
      else if (step.kind === 'rename') {
        const rules = withoutEncodingFaults(fromBuffer(workTree.read(step.file))) ?? '';
        texts.set(step.to, (step.isTaken ? rules.replace(/(?<=[^\n])$/, '\n') : rules) + textOf(step.to));
        removed.add(step.file);
      } else if (step.kind === 'add-again') for (const path of step.paths ?? paths) takePathStep(step, path);
    }
  }
  for (const [file, own] of edits) texts.set(file, editLines(textOf(file), own));
  for (const [file, text] of texts) if (text === originals.get(file)) texts.delete(file);
  return { texts, removed, origins };
}
