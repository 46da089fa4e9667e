import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import { type Budget, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { type CacheSection, recentOnly } from '../base/cache.js';
import type { Awaitable, Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import { openTree, readTree, type TreeEntry } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';
import { StoredDirectory, type TreeReader } from './directories.js';
import { PathFinder } from './path-finder.js';
import { directoryRefusals } from './refusals.js';
import { RuleFiles } from './rule-files.js';
import { EMPTY_FOLDER, type Source } from './source.js';

/** The entries of a tree that bear on attributes. */
interface TreeSummary {
  subtrees: Map<ByteString, ObjectId> | undefined;
  attributeFile: TreeEntry | undefined;
}

/** A name, an id in hex and their place in a map. */
const SUMMARY_ENTRY_BYTES = 150;
const SUBTREE_STEPS = 5 * STEPS.item;
/** Enough for a resolver to find the trees that a listing has just read. */
const RECENT_SUMMARIES = 64;

const bytesOf = ({ subtrees }: TreeSummary): number => (1 + (subtrees?.size ?? 0)) * SUMMARY_ENTRY_BYTES;

// Of two entries with one name, git finds the first.
function addToSummary(summary: TreeSummary, entry: TreeEntry): void {
  if (entry.name === ATTRIBUTE_FILE) summary.attributeFile ??= { name: entry.name, mode: entry.mode, id: entry.id };
  if (entry.mode !== MODE.tree) return;
  summary.subtrees ??= new Map();
  if (!summary.subtrees.has(entry.name)) summary.subtrees.set(entry.name, entry.id);
}

class TreeFolder implements Folder {
  constructor(
    private readonly summary: TreeSummary,
    private readonly trees: Trees,
    /** Of its summary and those above it, which are all in use as long as it is. */
    private readonly bytes: number,
  ) {}

  read(path: ByteString, pacer?: Pacer): Awaitable<Layer | undefined> {
    return this.trees.files.fromEntry(path, this.summary.attributeFile, pacer);
  }

  child(name: ByteString, pacer?: Pacer): Folder {
    const id = this.summary.subtrees?.get(name);
    return id === undefined ? EMPTY_FOLDER : this.trees.folder(id, pacer?.budget, this.bytes);
  }
}

/** A repository's trees as folders. What is learnt of a tree serves every revision that has it. */
export class Trees {
  readonly files: RuleFiles;
  private readonly summaries: CacheSection<TreeSummary>;

  constructor(private readonly repository: Repository) {
    this.files = new RuleFiles(repository);
    this.summaries = repository.cache.options.keepsTrees
      ? repository.cache.section('summary')
      : recentOnly(RECENT_SUMMARIES);
  }

  folder(id: ObjectId, budget?: Budget, bytesAbove = 0): Folder {
    const summary = this.summaries.get(this.repository.objects.actualId(id)) ?? this.readSummary(id, budget);
    const bytes = bytesAbove + bytesOf(summary);
    budget?.requireRoom(bytes);
    return new TreeFolder(summary, this, bytes);
  }

  /** All of a tree's entries. Whoever lists a directory will soon ask about it, so its summary is kept too. */
  readonly read: TreeReader = (id, budget) => {
    const entries = readTree(this.repository.objects, id, budget);
    const summary: TreeSummary = { subtrees: undefined, attributeFile: undefined };
    for (const entry of entries) addToSummary(summary, entry);
    this.keep(id, summary);
    return entries;
  };

  private readSummary(id: ObjectId, budget: Budget | undefined): TreeSummary {
    const summary: TreeSummary = { subtrees: undefined, attributeFile: undefined };
    for (const cursor = openTree(this.repository.objects, id, budget); cursor.next(); ) {
      if (cursor.mode === MODE.tree || cursor.isNamed(ATTRIBUTE_FILE)) addToSummary(summary, cursor.entry);
    }
    budget?.spend(SUBTREE_STEPS * (summary.subtrees?.size ?? 0));
    return this.keep(id, summary);
  }

  private keep(id: ObjectId, summary: TreeSummary): TreeSummary {
    this.summaries.set(this.repository.objects.actualId(id), summary, bytesOf(summary));
    return summary;
  }
}

export function treeSource(repository: Repository, tree: ObjectId): Source {
  const trees = new Trees(repository);
  const tracked = new StoredDirectory(tree, trees.read);
  const finder = new PathFinder();
  return {
    kind: 'tree',
    tree,
    top: Object.assign(trees.folder(tree), { refusals: directoryRefusals(repository, tree) }),
    tracked: () => tracked,
    modeOf: (path) => finder.modeAt(tracked, path),
  };
}
