import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import type { Awaitable, Pacer } from '../base/pacer.js';
import { directoriesAbove, directoryOf, nameOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import type { IndexEntry } from '../git/index/index-file.js';
import { MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { indexDirectory, isOurs, type TrackedDirectory, treeDirectory } from './directories.js';
import { PathFinder } from './path-finder.js';
import { EMPTY_FOLDER, type Source } from './source.js';
import { Trees } from './trees.js';

/** The directories of an index that lead to an attribute file, or that a sparse index holds as a tree. */
interface AttributeDirectory {
  readonly children: Map<ByteString, AttributeDirectory>;
  attributeFile?: IndexEntry;
  tree?: ObjectId;
}

const DIRECTORY_ENTRY_BYTES = 500;

function directoriesOf({ index, cache }: Repository): AttributeDirectory {
  const section = cache.section<AttributeDirectory>('index');
  const version = index.version();
  const known = section.get(version);
  if (known) return known;
  const top: AttributeDirectory = { children: new Map() };
  const at = (directory: ByteString): AttributeDirectory =>
    directory
      .split('/')
      .slice(0, -1)
      .reduce((node, name) => getOrCreate(node.children, name, () => ({ children: new Map() })), top);
  const entries = index.endingIn(ATTRIBUTE_FILE);
  for (const entry of entries) {
    if (entry.mode === MODE.tree) at(entry.path).tree = entry.id;
    else if (nameOf(entry.path) === ATTRIBUTE_FILE && isOurs(entry)) at(directoryOf(entry.path)).attributeFile = entry;
  }
  section.set(version, top, entries.length * DIRECTORY_ENTRY_BYTES);
  return top;
}

class IndexFolder implements Folder {
  constructor(
    private readonly node: AttributeDirectory,
    private readonly trees: Trees,
  ) {}

  read(path: ByteString, pacer?: Pacer): Awaitable<Layer | undefined> {
    return this.trees.files.fromEntry(path, this.node.attributeFile, pacer);
  }

  child(name: ByteString, pacer?: Pacer): Folder {
    const node = this.node.children.get(name);
    if (!node) return EMPTY_FOLDER;
    return node.tree === undefined ? new IndexFolder(node, this.trees) : this.trees.folder(node.tree, pacer?.budget);
  }
}

export function indexFolder(repository: Repository): Folder {
  return new IndexFolder(directoriesOf(repository), new Trees(repository));
}

/** The top of the index's paths. It is valid until the index is closed. */
export function indexTop(repository: Repository): TrackedDirectory {
  return indexDirectory(repository.index.asTree(), new Trees(repository).read);
}

/** The mode of a path that is staged and not in conflict. */
export function stagedMode({ index, objects }: Repository, path: ByteString): number | undefined {
  const staged = index.at(path).find(({ stage }) => stage === 0);
  if (staged) return staged.mode;
  for (const directory of directoriesAbove(path)) {
    const [sparse] = index.at(directory);
    if (sparse)
      return new PathFinder().leafAt(treeDirectory({ objects }, sparse.id), path.slice(directory.length))?.mode;
  }
  return undefined;
}

export function indexSource(repository: Repository): Source {
  return {
    kind: 'index',
    top: indexFolder(repository),
    tracked: () => indexTop(repository),
    modeOf: (path) => stagedMode(repository, path),
  };
}
