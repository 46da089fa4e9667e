import { type ByteString, compareBytes } from '../../base/bytes.js';
import { corrupt, failure } from '../../base/errors.js';
import { directoryOf, joinPath } from '../../base/paths.js';
import { hasVanished, withFile } from '../file-pool.js';
import { readFile, stat } from '../files.js';
import type { NamedPath } from '../git-directory.js';
import { type HashFormat, isNullId } from '../hash.js';
import type { Host } from '../host.js';
import { readBitmap } from './ewah.js';
import { checkIndexHeader, INDEX_HEADER_BYTES, type IndexEntry, IndexFile } from './index-file.js';

/** The lower half of a split index, and what the upper half changes in it. */
interface SharedHalf {
  readonly file: IndexFile;
  readonly deleted: ReadonlySet<number>;
  /** From a position here to that of the entry in the upper half that takes its place. */
  readonly replaced: ReadonlyMap<number, number>;
}

/** The index, with the halves of a split one joined. Lists come in git's order: by path, then stage. */
export class Index {
  constructor(
    private readonly own?: IndexFile,
    private readonly shared?: SharedHalf,
  ) {}

  get bytes(): number {
    return (this.own?.bytes ?? 0) + (this.shared?.file.bytes ?? 0);
  }

  at(path: ByteString): IndexEntry[] {
    return this.collect((file) => file.positionsOf(path));
  }

  endingIn(suffix: ByteString): IndexEntry[] {
    return this.collect((file) => file.positionsEndingIn(suffix));
  }

  /** The directories that a sparse index holds as trees. */
  sparseDirectories(): IndexEntry[] {
    return this.own?.isSparse ? this.endingIn('/') : [];
  }

  *all(): Generator<IndexEntry> {
    const { own } = this;
    if (this.shared) yield* this.endingIn('');
    else for (let position = 0; own && position < own.count; position++) yield own.entry(position);
  }

  private collect(select: (file: IndexFile) => number[]): IndexEntry[] {
    const { own, shared } = this;
    if (!own) return [];
    // Replacements come first in the upper half, and have no names of their own.
    const entries = select(own)
      .filter((position) => position >= (shared?.replaced.size ?? 0))
      .map((position) => own.entry(position));
    if (!shared) return entries;
    const added = new Set(entries.map(({ path, stage }) => `${stage}${path}`));
    for (const position of select(shared.file)) {
      if (shared.deleted.has(position)) continue;
      const replacement = shared.replaced.get(position);
      const entry =
        replacement === undefined ? shared.file.entry(position) : own.entry(replacement, shared.file.path(position));
      if (!added.has(`${entry.stage}${entry.path}`)) entries.push(entry);
    }
    return entries.sort((a, b) => compareBytes(a.path, b.path) || a.stage - b.stage);
  }
}

/** `gitDir` is where the shared half of a split index is looked for first. A missing index is an empty one. */
export function readIndex(
  { path, name }: NamedPath,
  gitDir: ByteString,
  hash: HashFormat,
  notify: Host['notify'],
): Index {
  const data = readFile(path, 'indexBytes');
  if (!data) return new Index();
  const own = new IndexFile(data, name, hash, notify);
  const sharedId = own.link?.text(hash.bytes, 'hex');
  if (!own.link || !sharedId || isNullId(sharedId)) return new Index(own);

  const sharedName = `sharedindex.${sharedId}`;
  const sharedData =
    readFile(joinPath(gitDir, sharedName), 'indexBytes') ?? readFile(directoryOf(path) + sharedName, 'indexBytes');
  if (!sharedData) throw failure('CORRUPT', `the shared half of the split index, '${sharedName}', is missing`);
  const file = new IndexFile(sharedData, sharedName, hash, notify);
  if (file.checksum !== sharedId)
    throw corrupt(`index file '${sharedName}'`, 'it is not the one that the split index names');
  const deleted = own.link.done ? [] : readBitmap(own.link, file.count);
  const replaced = own.link.done ? [] : readBitmap(own.link, file.count);
  if (replaced.length > own.count) throw own.link.corrupt('it replaces more entries than it has');
  return new Index(own, {
    file,
    deleted: new Set(deleted),
    replaced: new Map(replaced.map((position, i) => [position, i])),
  });
}

/** Fails where git would on opening the index, without the cost of reading it. */
export function probeIndex({ path, name }: NamedPath, hash: HashFormat, notify: Host['notify']): void {
  if (!stat(path)) return;
  try {
    withFile(path, (file) => checkIndexHeader(file.read(0, INDEX_HEADER_BYTES), file.size, name, hash, notify));
  } catch (error) {
    if (!hasVanished(error)) throw error;
  }
}
