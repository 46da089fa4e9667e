import type { ByteString } from '../base/bytes.js';
import type { Cursor } from '../pattern/pattern-set.js';
import { hasComplaints } from './complaints.js';
import type { Folder, Layer } from './layer.js';
import type { Scope } from './scope.js';

/** A layer of a subdirectory, linked to those further out. */
export interface LayerLink {
  readonly layer: Layer;
  readonly outer: LayerLink | undefined;
  /** Whether this layer or any further out could draw a warning or a hint. */
  readonly isNotable: boolean;
}

const isNotable = (layer: Layer): boolean => hasComplaints(layer) || Boolean(layer.file?.patternsBeyondAscii);

/** All that resolving needs to know about one directory, so that a path costs only the matching of its name. */
export class Directory<Answer> {
  children: Map<ByteString, Directory<Answer>> | undefined = undefined;
  lastChildPath: ByteString = '';

  constructor(
    /** Empty at the top, and otherwise with a final slash. */
    readonly path: ByteString,
    readonly parent: Directory<Answer> | undefined,
    readonly depth: number,
    readonly folder: Folder,
    readonly scope: Scope<Answer>,
    private readonly cursors: readonly Cursor[],
    /** The innermost layer below the top that applies here. */
    readonly innermost: LayerLink | undefined,
  ) {}

  /** The subdirectory `path`, whose own attribute file is `layer`. */
  descend(path: ByteString, folder: Folder, layer: Layer | undefined): Directory<Answer> {
    const name = path.slice(this.path.length);
    let scope = this.scope;
    let cursors = this.cursors;
    for (let i = 0; i < cursors.length; i++) {
      const cursor = scope.sets[i].enter(cursors[i], name);
      // Most directories move no cursor, and share their parent's array.
      if (cursor !== cursors[i]) cursors = cursors.with(i, cursor);
    }
    if (layer?.file) [scope, cursors] = scope.deepen(layer.file, cursors);
    const outer = this.innermost;
    const innermost = layer ? { layer, outer, isNotable: outer?.isNotable || isNotable(layer) } : outer;
    return new Directory(path, this, this.depth + 1, folder, scope, cursors, innermost);
  }

  /** The answer for the file that `text` names from `start` to `end`. The name must not be empty. */
  answerFile(text: ByteString, start: number, end: number): Answer {
    return this.scope.answerFile(this.cursors, text, start, end);
  }

  /** The answer for a normalised path whose last component lies in this directory. */
  answer(path: ByteString): Answer {
    const { scope } = this;
    if (path === '') return scope.answer(scope.sets.map((set) => set.matchEmptyPath()));
    if (!path.endsWith('/')) return this.answerFile(path, this.path.length, path.length);
    const name = path.slice(this.path.length, -1);
    return scope.answer(scope.sets.map((set, i) => set.matchDirectory(this.cursors[i], name)));
  }

  /** The layers below the top that apply here, from the outermost in, leaving out any that apply in `other` too. */
  nestedLayers(other: ByteString = ''): Layer[] {
    const layers: Layer[] = [];
    for (let link = this.innermost; link && !other.startsWith(link.layer.directory); link = link.outer)
      layers.push(link.layer);
    return layers.reverse();
  }
}
