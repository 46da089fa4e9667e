import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { Awaitable } from '../attributes/resolver.js';
import type { ByteString } from '../base/bytes.js';
import { recentOnly, type Shelf } from '../base/cache.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import { findInTree, openTree, readTree, type TreeEntry } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';
import { RuleFiles } from './rule-files.js';
import { EMPTY_FOLDER, type Source } from './source.js';
import { listTree, type TreeReader } from './tree-listing.js';

/** The entries of a tree that bear on attributes. */
interface Outline {
  subtrees: Map<ByteString, ObjectId> | undefined;
  attributeFile: TreeEntry | undefined;
}

const OUTLINE_ENTRY_BYTES = 150;
/** Enough for a resolver to find the trees that a listing has just read. */
const RECENT_OUTLINES = 64;

// Of two entries with one name, git finds the first.
function addToOutline(outline: Outline, entry: TreeEntry): void {
  if (entry.name === ATTRIBUTE_FILE) outline.attributeFile ??= { name: entry.name, mode: entry.mode, id: entry.id };
  if (entry.mode !== MODE.tree) return;
  outline.subtrees ??= new Map();
  if (!outline.subtrees.has(entry.name)) outline.subtrees.set(entry.name, entry.id);
}

class TreeFolder implements Folder {
  constructor(
    private readonly outline: Outline,
    private readonly trees: Trees,
  ) {}

  read(path: ByteString): Awaitable<Layer | undefined> {
    return this.trees.files.fromEntry(path, this.outline.attributeFile);
  }

  child(name: ByteString): Folder {
    const id = this.outline.subtrees?.get(name);
    return id === undefined ? EMPTY_FOLDER : this.trees.folder(id);
  }
}

/** A repository's trees as folders. What is learnt of a tree serves every revision that has it. */
export class Trees {
  readonly files: RuleFiles;
  private readonly outlines: Shelf<Outline>;

  constructor(private readonly repository: Repository) {
    this.files = new RuleFiles(repository);
    this.outlines = repository.keepsakes.options.keepsTrees
      ? repository.keepsakes.shelf('outline')
      : recentOnly(RECENT_OUTLINES);
  }

  folder(id: ObjectId): Folder {
    return new TreeFolder(this.outlines.get(this.repository.objects.actualId(id)) ?? this.readOutline(id), this);
  }

  /** All of a tree's entries. Whoever lists a directory will soon ask about it, so its outline is kept too. */
  readonly read: TreeReader = (id) => {
    const entries = readTree(this.repository.objects, id);
    const outline: Outline = { subtrees: undefined, attributeFile: undefined };
    for (const entry of entries) addToOutline(outline, entry);
    this.keep(id, outline);
    return entries;
  };

  private readOutline(id: ObjectId): Outline {
    const outline: Outline = { subtrees: undefined, attributeFile: undefined };
    for (const cursor = openTree(this.repository.objects, id); cursor.next(); ) {
      if (cursor.mode === MODE.tree || cursor.isNamed(ATTRIBUTE_FILE)) addToOutline(outline, cursor.entry);
    }
    return this.keep(id, outline);
  }

  private keep(id: ObjectId, outline: Outline): Outline {
    this.outlines.set(
      this.repository.objects.actualId(id),
      outline,
      (1 + (outline.subtrees?.size ?? 0)) * OUTLINE_ENTRY_BYTES,
    );
    return outline;
  }
}

export function treeSource(repository: Repository, tree: ObjectId): Source {
  const trees = new Trees(repository);
  return {
    kind: 'tree',
    tree,
    top: trees.folder(tree),
    entries: (wants) => listTree(tree, '', trees.read, wants),
    modeOf: (path) => findInTree(repository.objects, tree, path)?.mode,
  };
}
