import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { Awaitable } from '../attributes/resolver.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { directoriesAbove, directoryOf, nameOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import type { Index } from '../git/index/index.js';
import type { IndexEntry } from '../git/index/index-file.js';
import { MODE } from '../git/modes.js';
import { findInTree } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';
import { type DirectoryFilter, EMPTY_FOLDER, type Source, type TrackedEntry } from './source.js';
import { listTree } from './tree-listing.js';
import { Trees } from './trees.js';

/** In a conflict, git reads our side. */
export const isOurs = ({ stage }: { stage: number }): boolean => stage === 0 || stage === 2;

/** The directories of an index that lead to an attribute file, or that a sparse index holds as a tree. */
interface Outline {
  readonly children: Map<ByteString, Outline>;
  attributeFile?: IndexEntry;
  tree?: ObjectId;
}

// An index is read once and never changes, so its outline lives as long as it does.
const outlines = new WeakMap<Index, Outline>();

function outlineOf(index: Index): Outline {
  const known = outlines.get(index);
  if (known) return known;
  const top: Outline = { children: new Map() };
  const at = (directory: ByteString): Outline =>
    directory
      .split('/')
      .slice(0, -1)
      .reduce((outline, name) => getOrCreate(outline.children, name, () => ({ children: new Map() })), top);
  for (const entry of index.endingIn(ATTRIBUTE_FILE)) {
    if (nameOf(entry.path) === ATTRIBUTE_FILE && isOurs(entry)) at(directoryOf(entry.path)).attributeFile = entry;
  }
  for (const { path, id } of index.sparseDirectories()) at(path).tree = id;
  outlines.set(index, top);
  return top;
}

class IndexFolder implements Folder {
  constructor(
    private readonly outline: Outline,
    private readonly trees: Trees,
  ) {}

  read(path: ByteString): Awaitable<Layer | undefined> {
    return this.trees.files.fromEntry(path, this.outline.attributeFile);
  }

  child(name: ByteString): Folder {
    const outline = this.outline.children.get(name);
    if (!outline) return EMPTY_FOLDER;
    return outline.tree === undefined ? new IndexFolder(outline, this.trees) : this.trees.folder(outline.tree);
  }
}

export function indexFolder(repository: Repository): Folder {
  return new IndexFolder(outlineOf(repository.index), new Trees(repository));
}

export function* indexEntries(repository: Repository, wants?: DirectoryFilter): Generator<TrackedEntry> {
  const trees = new Trees(repository);
  for (const entry of repository.index.all()) {
    if (entry.mode !== MODE.tree) yield entry;
    else if (!wants || wants(entry.path)) yield* listTree(entry.id, entry.path, trees.read, wants);
  }
}

/** The mode of a path that is staged and not in conflict. */
export function stagedMode({ index, objects }: Repository, path: ByteString): number | undefined {
  const staged = index.at(path).find(({ stage }) => stage === 0);
  if (staged) return staged.mode;
  for (const directory of directoriesAbove(path)) {
    const [sparse] = index.at(directory);
    const mode = sparse && findInTree(objects, sparse.id, path.slice(directory.length))?.mode;
    if (sparse) return mode === MODE.tree ? undefined : mode;
  }
  return undefined;
}

export function indexSource(repository: Repository): Source {
  return {
    kind: 'index',
    top: indexFolder(repository),
    entries: (wants) => indexEntries(repository, wants),
    modeOf: (path) => stagedMode(repository, path),
  };
}
