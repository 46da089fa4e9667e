import { type ByteString, detach } from '../base/bytes.js';
import { LIMITS, MIB, overLimit } from '../base/limits.js';
import type { Awaitable } from '../base/pacer.js';
import { lastComponent } from '../base/paths.js';
import type { Placed } from './decide.js';
import { Directory } from './directory.js';
import { BUILT_IN_LAYER, type Folder, type Layer, type OuterLayers } from './layer.js';
import type { Macro } from './parse.js';
import { type Presenter, Scope, type Shared } from './scope.js';

/** Past this much remembered, the resolver starts afresh, so that endless input takes bounded memory. */
const MOST_REMEMBERED_BYTES = 20 * MIB;
const DIRECTORY_BYTES = 300;

export type { Awaitable };

/**
 * Answers for the paths of one source. It remembers directories, and waits only to load a new one's attribute file.
 * One caller at a time: await what it returns before asking again.
 */
export class Resolver<Answer> {
  /** The layers that apply to every path, from the lowest. */
  readonly topLayers: readonly Layer[];
  readonly top: Directory<Answer>;
  private readonly shared: Shared<Answer>;
  private readonly byPath = new Map<ByteString, Directory<Answer>>();
  private latest: Directory<Answer>;
  private bytesKept = 0;
  /** Sorted input never comes back to a directory that it has left, so nothing is remembered until the order breaks. */
  private isSorted = true;

  static async open<Answer>(folder: Folder, outer: OuterLayers, present: Presenter<Answer>): Promise<Resolver<Answer>> {
    return new Resolver(folder, await folder.read(''), outer, present);
  }

  private constructor(
    folder: Folder,
    topLayer: Layer | undefined,
    private readonly outer: OuterLayers,
    present: Presenter<Answer>,
  ) {
    this.topLayers = [BUILT_IN_LAYER, ...outer.below, ...(topLayer ? [topLayer] : []), ...outer.above];
    const files = this.topLayers.flatMap((layer) => layer.file ?? []);
    const filesAbove = outer.above.filter((layer) => layer.file).length;
    const macros = new Map<string, Placed<Macro>>();
    files.forEach((file, position) => {
      // The level of a file above the tree depends on the directory, so it is counted from the end.
      const level = position < files.length - filesAbove ? position : position - files.length;
      for (const line of file.macros) macros.set(line.name, { line, level });
    });
    this.shared = { present, macros, filesAbove, bytes: 0, largestFileBytes: 0 };
    const scope = new Scope(files, this.shared);
    const cursors = scope.sets.map((set) => set.top);
    this.top = new Directory('', undefined, 0, folder, scope, cursors, undefined);
    this.latest = this.top;
  }

  get macros(): ReadonlyMap<string, Placed<Macro>> {
    return this.shared.macros;
  }

  /** The directory `path`: normalised, and empty or with a final slash. */
  directory(path: ByteString): Awaitable<Directory<Answer>> {
    return this.known(path) ?? this.walk(this.nearestTo(path), this.isSorted ? path : detach(path));
  }

  /** The directory `path`, if it is remembered. Any text may be tried, since only normalised paths are known. */
  known(path: ByteString): Directory<Answer> | undefined {
    this.trim();
    const known = this.isSorted ? undefined : this.byPath.get(path);
    if (known) this.latest = known;
    return known;
  }

  /** The directory that holds the last component of a normalised path. */
  directoryFor(path: ByteString): Awaitable<Directory<Answer>> {
    return this.directory(path.slice(0, lastComponent(path).start));
  }

  answer(path: ByteString): Awaitable<Answer> {
    const directory = this.directoryFor(path);
    return directory instanceof Promise ? directory.then((loaded) => loaded.answer(path)) : directory.answer(path);
  }

  /** Every layer that applies in `directory`, from the lowest. */
  layersOf(directory: Directory<Answer>): Layer[] {
    const below = this.topLayers.slice(0, this.topLayers.length - this.outer.above.length);
    return [...below, ...directory.nestedLayers(), ...this.outer.above];
  }

  private trim(): void {
    // Without room for a few of the largest files, each would be parsed again at every visit.
    if (this.shared.bytes < MOST_REMEMBERED_BYTES + this.bytesKept + 4 * this.shared.largestFileBytes) return;
    this.forgetOtherDirectories();
    for (let kept: Directory<Answer> | undefined = this.latest; kept; kept = kept.parent) kept.scope.forget();
    this.shared.bytes = 0;
    this.bytesKept = this.latest.depth * DIRECTORY_BYTES;
  }

  /** Keeps only what git keeps: the directories of the latest path. Others are read again when they are next needed. */
  forgetOtherDirectories(): void {
    if (this.isSorted) return;
    this.byPath.clear();
    this.latest.children = undefined;
    for (let kept = this.latest; kept.parent; kept = kept.parent) {
      kept.parent.children = new Map([[kept.path.slice(kept.parent.path.length, -1), kept]]);
    }
  }

  private nearestTo(path: ByteString): Directory<Answer> {
    let directory = this.latest;
    while (directory.parent && !path.startsWith(directory.path)) directory = directory.parent;
    return directory;
  }

  private walk(from: Directory<Answer>, path: ByteString): Awaitable<Directory<Answer>> {
    let directory = from;
    while (directory.path.length < path.length) {
      const parent = directory;
      const slash = path.indexOf('/', parent.path.length);
      const name = path.slice(parent.path.length, slash);
      const known = parent.children?.get(name);
      if (known) {
        directory = known;
        continue;
      }
      if (parent.depth >= LIMITS.pathDepth) throw overLimit('the depth of a path', 'pathDepth');
      const childPath = path.slice(0, slash + 1);
      const folder = parent.folder.child(name);
      const layer = folder.read(childPath);
      if (layer instanceof Promise) {
        return layer.then((loaded) =>
          this.walk(this.adopt(parent, name, parent.descend(childPath, folder, loaded)), path),
        );
      }
      directory = this.adopt(parent, name, parent.descend(childPath, folder, layer));
    }
    if (!this.isSorted) {
      this.shared.bytes += path.length;
      this.byPath.set(path, directory);
    }
    this.latest = directory;
    return directory;
  }

  private adopt(parent: Directory<Answer>, name: ByteString, child: Directory<Answer>): Directory<Answer> {
    if (this.isSorted && parent.lastChildPath < child.path) {
      parent.lastChildPath = child.path;
      return child;
    }
    if (this.isSorted) {
      this.isSorted = false;
      // This links the directories that are in use to their parents.
      this.forgetOtherDirectories();
    }
    parent.children ??= new Map();
    parent.children.set(name, child);
    this.shared.bytes += DIRECTORY_BYTES + child.scope.sets.length * 8;
    return child;
  }
}
