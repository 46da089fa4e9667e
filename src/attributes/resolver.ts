import { BudgetExceeded, STEPS } from '../base/budget.js';
import { stepsToCompare, stepsToCopy } from '../base/byte-costs.js';
import { type ByteString, detach } from '../base/bytes.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { type Awaitable, Pacer } from '../base/pacer.js';
import { lastComponent } from '../base/paths.js';
import { COST } from './costs.js';
import type { Placed } from './decide.js';
import { Directory } from './directory.js';
import {
  BUILT_IN_LAYER,
  type Folder,
  type Layer,
  layerName,
  type OuterLayers,
  type RefusedDirectories,
  tooManyRules,
} from './layer.js';
import { Macros } from './macros.js';
import { MemoryAccount } from './memory-account.js';
import type { Macro } from './parse.js';
import { type Presenter, Scope, type Shared } from './scope.js';

const PATH_BYTES = 50;
/** A walk that took this share of a budget by itself would fail in any other call too. */
const SHARE_TO_BLAME = 0.9;

/** Reads a layer's file, if that has not been done. */
function prepare(layer: Layer | undefined, pacer: Pacer): Awaitable<Layer | undefined> {
  const file = layer?.file;
  if (!layer || !file || file.isReady) return layer;
  const checked = (): Layer => {
    if (file.progress.exceeded) throw tooManyRules(layerName(layer), file.progress.exceeded);
    return layer;
  };
  const preparing = pacer.run(file.prepare(pacer));
  return preparing instanceof Promise ? preparing.then(checked) : checked();
}

/**
 * Answers for the paths of one source. It remembers directories, and waits only to load a file or to rest.
 * One caller at a time: await what it returns before asking again.
 */
export class Resolver<Answer> {
  readonly top: Directory<Answer>;
  /** Counts the times that it has forgotten directories. While it is 0, paths have come in order and none is kept. */
  era = 0;
  private readonly shared: Shared<Answer>;
  private readonly byPath = new Map<ByteString, Directory<Answer>>();
  private latest: Directory<Answer>;
  /** Sorted input never comes back to a directory that it has left, so nothing is remembered until the order breaks. */
  private isSorted = true;
  /** The directory whose file is being read. */
  private loading: ByteString | undefined = undefined;

  /** All its work, and the memory of its files and of what it remembers, are charged to `pacer`'s budget. */
  static async open<Answer>(
    folder: Folder,
    outer: OuterLayers,
    present: Presenter<Answer>,
    pacer: Pacer = Pacer.unshared(),
  ): Promise<Resolver<Answer>> {
    const topLayer = await folder.read('', pacer);
    const layers = [BUILT_IN_LAYER, ...outer.below, ...(topLayer ? [topLayer] : []), ...outer.above];
    for (const layer of layers) await prepare(layer, pacer);
    return new Resolver(folder, layers, outer, present, pacer);
  }

  private constructor(
    folder: Folder,
    /** The layers that apply to every path, from the lowest. */
    readonly topLayers: readonly Layer[],
    private readonly outer: OuterLayers,
    present: Presenter<Answer>,
    pacer: Pacer,
  ) {
    const files = topLayers.flatMap((layer) => layer.file ?? []);
    const filesAbove = outer.above.filter((layer) => layer.file).length;
    const macros = new Macros(files, filesAbove, pacer.budget);
    const memory = new MemoryAccount(pacer.budget);
    this.shared = { present, macros, filesAbove, pacer, memory, forgetIfFull: () => this.forgetIfFull() };
    const scope = new Scope(files, this.shared);
    const cursors = scope.sets.map((set) => set.top);
    this.top = new Directory('', undefined, 0, folder, scope, cursors, undefined, 0);
    this.latest = this.top;
    memory.restart(files, 0);
  }

  get macros(): ReadonlyMap<string, Placed<Macro>> {
    return this.shared.macros.all();
  }

  /** Gives back to the budget the memory that it counted, for a call that goes on without it. */
  close(): void {
    this.shared.memory.restart([], 0);
  }

  /** The directory `path`: normalised, and empty or with a final slash. */
  directory(path: ByteString): Awaitable<Directory<Answer>> {
    const known = this.isSorted ? undefined : this.byPath.get(path);
    if (known) return this.comeBackTo(known);
    const found = this.find(path);
    // One that had to be waited for is found again by a walk, and noted then.
    if (!this.isSorted && !(found instanceof Promise)) {
      this.shared.memory.add(PATH_BYTES);
      this.byPath.set(found.path, found);
    }
    return found;
  }

  /** For a caller that has its own table of the directories that it has found in this `era`. */
  comeBackTo(directory: Directory<Answer>): Directory<Answer> {
    this.latest = directory;
    return directory;
  }

  /** Like `directory`, but it neither looks up nor notes the path as a whole. */
  find(path: ByteString): Awaitable<Directory<Answer>> {
    this.forgetIfFull();
    const from = this.nearestTo(path);
    const kept = this.isSorted ? path : detach(path);
    if (!this.isSorted) this.shared.memory.add(path.length);
    const { refusals } = this.top.folder;
    return refusals && from.path.length < path.length
      ? this.walkUnlessRefused(from, kept, refusals)
      : this.walk(from, kept);
  }

  /** The directory that holds the last component of a normalised path. */
  directoryFor(path: ByteString): Awaitable<Directory<Answer>> {
    return this.directory(path.slice(0, lastComponent(path).start));
  }

  answer(path: ByteString): Awaitable<Answer> {
    const directory = this.directoryFor(path);
    return directory instanceof Promise
      ? directory.then((loaded) => loaded.answerPaced(path))
      : directory.answerPaced(path);
  }

  /** Every layer that applies in `directory`, from the lowest. */
  layersOf(directory: Directory<Answer>): Layer[] {
    const below = this.topLayers.slice(0, this.topLayers.length - this.outer.above.length);
    return [...below, ...directory.nestedLayers(), ...this.outer.above];
  }

  private forgetIfFull(): void {
    const { latest, shared } = this;
    if (!shared.memory.isFull) return;
    this.forgetOtherDirectories();
    let bytes = latest.bytes;
    for (let kept: Directory<Answer> | undefined = latest; kept; kept = kept.parent) {
      if (kept.scope === kept.parent?.scope) continue;
      kept.scope.forget();
      bytes += kept.scope.bytes;
    }
    shared.pacer.budget.spend(STEPS.item * latest.depth);
    shared.memory.restart(latest.scope.files, bytes);
  }

  /** Keeps only what git keeps: the directories of the latest path. Others are read again when they are next needed. */
  forgetOtherDirectories(): void {
    if (this.isSorted) return;
    this.era++;
    this.byPath.clear();
    this.latest.children = undefined;
    for (let kept = this.latest; kept.parent; kept = kept.parent) {
      kept.parent.children = new Map([[kept.path.slice(kept.parent.path.length), kept]]);
    }
  }

  private nearestTo(path: ByteString): Directory<Answer> {
    let directory = this.latest;
    for (; directory.parent && !path.startsWith(directory.path); directory = directory.parent) {
      this.shared.pacer.budget.spend(COST.arrayItem + stepsToCompare(directory.path.length));
    }
    return directory;
  }

  /** Like `walk`, but a directory that is too costly to read is paid for only once. */
  private walkUnlessRefused(
    from: Directory<Answer>,
    path: ByteString,
    refused: RefusedDirectories,
  ): Awaitable<Directory<Answer>> {
    const known = refused.errorFor(path);
    if (known) throw known;
    const { budget } = this.shared.pacer;
    const { steps, bytes } = budget;
    const isToBlame = ({ limit }: BudgetExceeded): boolean =>
      limit === 'callSteps'
        ? budget.steps - steps > SHARE_TO_BLAME * LIMITS.callSteps
        : bytes < (1 - SHARE_TO_BLAME) * LIMITS.callBytes;
    const fail = (error: unknown): never => {
      if (error instanceof BudgetExceeded && this.loading && isToBlame(error)) refused.add(this.loading, error);
      throw error;
    };
    this.loading = undefined;
    try {
      const found = this.walk(from, path);
      return found instanceof Promise ? found.catch(fail) : found;
    } catch (error) {
      return fail(error);
    }
  }

  private walk(from: Directory<Answer>, path: ByteString): Awaitable<Directory<Answer>> {
    const { pacer } = this.shared;
    pacer.budget.spend(STEPS.item + stepsToCopy(path.length));
    let directory = from;
    while (directory.path.length < path.length) {
      const next = this.childOf(directory, path);
      if (next instanceof Promise || pacer.due()) return this.walkLater(next, path);
      directory = next;
    }
    this.latest = directory;
    return directory;
  }

  private async walkLater(next: Awaitable<Directory<Answer>>, path: ByteString): Promise<Directory<Answer>> {
    const from = await next;
    if (this.shared.pacer.due()) await this.shared.pacer.rest();
    return this.walk(from, path);
  }

  /** The next directory on the way to `path`. */
  private childOf(parent: Directory<Answer>, path: ByteString): Awaitable<Directory<Answer>> {
    const { pacer } = this.shared;
    const end = path.indexOf('/', parent.path.length) + 1;
    const name = path.slice(parent.path.length, end);
    const known = parent.children?.get(name);
    if (known) {
      pacer.budget.spend(STEPS.item);
      return known;
    }
    if (parent.depth >= LIMITS.pathDepth) throw overLimit('the depth of a path', 'pathDepth');
    const childPath = path.slice(0, end);
    this.loading = childPath;
    const folder = parent.folder.child(name.slice(0, -1), pacer);
    const child = parent.descend(childPath, name, folder);
    const layer = folder.read(childPath, pacer);
    return layer === undefined ? this.adopt(parent, name, child) : this.adoptWithLayer(parent, name, child, layer);
  }

  // Apart from `childOf`, whose variables a closure would move to the heap.
  private adoptWithLayer(
    parent: Directory<Answer>,
    name: ByteString,
    child: Directory<Answer>,
    read: Awaitable<Layer | undefined>,
  ): Awaitable<Directory<Answer>> {
    const { pacer } = this.shared;
    const layer = read instanceof Promise ? read.then((loaded) => prepare(loaded, pacer)) : prepare(read, pacer);
    const adopt = (ready: Layer | undefined): Directory<Answer> =>
      this.adopt(parent, name, ready ? child.withLayer(ready) : child);
    return layer instanceof Promise ? layer.then(adopt) : adopt(layer);
  }

  private adopt(parent: Directory<Answer>, name: ByteString, child: Directory<Answer>): Directory<Answer> {
    this.shared.pacer.budget.requireRoom(child.bytes);
    if (this.isSorted && parent.lastChildName < name) parent.lastChildName = name;
    else this.remember(parent, name, child);
    return child;
  }

  private remember(parent: Directory<Answer>, name: ByteString, child: Directory<Answer>): void {
    if (this.isSorted) {
      this.isSorted = false;
      // This links the directories that are in use to their parents.
      this.forgetOtherDirectories();
    }
    parent.children ??= new Map();
    parent.children.set(name, child);
    this.shared.memory.add(child.bytes - parent.bytes);
  }
}
