import { type Budget, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { directoryOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { TreeEntry } from '../git/objects/tree.js';
import type { Query } from '../sources/query.js';
import type { DirectoryFilter, TrackedEntry } from '../sources/source.js';
import { bytesOfEntries, type TreeReader } from '../sources/tree-listing.js';
import { Trees } from '../sources/trees.js';

const ENTRY_BYTES = 160;

interface OpenDirectory {
  readonly path: ByteString;
  /** By name, with a final slash for a subtree. */
  readonly entries: ReadonlyMap<ByteString, TreeEntry>;
  readonly bytes: number;
}

/** Looks up paths in one tree. It reads each directory once if they come in git's order. */
class TreeLookup {
  private readonly open: OpenDirectory[] = [];

  constructor(
    top: ObjectId,
    private readonly read: TreeReader,
    private readonly budget: Budget,
  ) {
    this.enter('', top);
  }

  /** A final slash asks for a subtree. */
  find(path: ByteString): TreeEntry | undefined {
    const { open } = this;
    const directory = directoryOf(path.slice(0, -1));
    while (!directory.startsWith(open[open.length - 1].path)) this.budget.release(open.pop()?.bytes ?? 0);
    for (;;) {
      const { path: above, entries } = open[open.length - 1];
      if (above.length === directory.length) return entries.get(path.slice(above.length));
      const end = path.indexOf('/', above.length) + 1;
      const subtree = entries.get(path.slice(above.length, end));
      if (!subtree) return undefined;
      this.enter(path.slice(0, end), subtree.id);
    }
  }

  private enter(path: ByteString, id: ObjectId): void {
    const listed = this.read(id, this.budget);
    const bytes = bytesOfEntries(listed);
    this.budget.spend(listed.length * 2 * STEPS.item);
    this.budget.hold(bytes);
    const entries = new Map<ByteString, TreeEntry>();
    // Of two entries with one name, git finds the first.
    for (const entry of listed.toReversed())
      entries.set(entry.mode === MODE.tree ? `${entry.name}/` : entry.name, entry);
    this.open.push({ path, entries, bytes });
  }
}

/**
 * The same query, tracking only the paths that the tree `since` lacks, or has with another content or mode.
 * Between two trees, a subtree that is the same in both is not read.
 */
export async function changedSince(query: Query, since: ObjectId, wants: DirectoryFilter = () => true): Promise<Query> {
  const { repository, source, pacer } = query;
  const { budget } = pacer;
  const { read } = new Trees(repository);
  const before = new TreeLookup(since, read, budget);
  const after = source.tree === undefined ? undefined : new TreeLookup(source.tree, read, budget);
  const mayDiffer: DirectoryFilter = (directory) => {
    const old = after && before.find(directory);
    return !old || old.id !== after.find(directory)?.id;
  };
  const changed: TrackedEntry[] = [];
  for (const entry of source.entries((directory) => wants(directory) && mayDiffer(directory), budget, null)) {
    if (pacer.due()) await pacer.rest();
    if (!entry) continue;
    budget.spend(STEPS.record);
    const old = before.find(entry.path);
    if (old?.mode === entry.mode && old.id === entry.id && entry.stage === 0) continue;
    budget.hold(ENTRY_BYTES + entry.path.length);
    changed.push(entry);
  }
  return { ...query, source: { ...source, tree: undefined, entries: () => changed } };
}
