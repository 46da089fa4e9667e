import type { ByteString } from '../base/bytes.js';
import { type Awaitable, finish, type Task } from '../base/pacer.js';
import type { Cursor } from '../pattern/pattern-set.js';
import type { Folder, Layer } from './layer.js';
import type { Scope } from './scope.js';
import { hasWarnings } from './warnings.js';

/** A layer of a subdirectory, linked to those further out. */
export interface LayerLink {
  readonly layer: Layer;
  readonly outer: LayerLink | undefined;
  /** Whether this layer or any further out could draw a warning or a hint. */
  readonly isNotable: boolean;
}

const DIRECTORY_BYTES = 300;
const CURSOR_BYTES = 100;
const POINTER_BYTES = 8;

/** The memory of a new array of cursors, and of those in it that have moved. */
function bytesAdded(before: readonly Cursor[], after: readonly Cursor[]): number {
  let bytes = 0;
  for (let i = 0; i < after.length; i++) bytes += after[i] === before[i] ? POINTER_BYTES : CURSOR_BYTES;
  return bytes;
}

const isNotable = (layer: Layer): boolean => hasWarnings(layer) || Boolean(layer.file?.scan.hasPatternsBeyondAscii);

/** All that resolving needs to know about one directory, so that a path costs only the matching of its name. */
export class Directory<Answer> {
  /** By name, with the final slash. Only once paths have come out of order. */
  children: Map<ByteString, Directory<Answer>> | undefined = undefined;
  /** While paths come in order, the name of the latest subdirectory, with its final slash. */
  lastChildName: ByteString = '';

  constructor(
    /** Empty at the top, and otherwise with a final slash. */
    readonly path: ByteString,
    readonly parent: Directory<Answer> | undefined,
    readonly depth: number,
    readonly folder: Folder,
    readonly scope: Scope<Answer>,
    readonly cursors: readonly Cursor[],
    /** The innermost layer below the top that applies here. */
    readonly innermost: LayerLink | undefined,
    /** Roughly the memory of this directory and those above it. */
    readonly bytes: number,
  ) {}

  /** The subdirectory `path`, as it is without an attribute file of its own. `name` has its final slash. */
  descend(path: ByteString, name: ByteString, folder: Folder): Directory<Answer> {
    const { scope } = this;
    const cursors = scope.enter(this.cursors, name);
    const bytes = this.bytes + DIRECTORY_BYTES + (cursors === this.cursors ? 0 : bytesAdded(this.cursors, cursors));
    return new Directory(path, this, this.depth + 1, folder, scope, cursors, this.innermost, bytes);
  }

  /** This directory with its own attribute file. */
  withLayer(layer: Layer): Directory<Answer> {
    const [scope, cursors] = layer.file ? this.scope.deepen(layer.file, this.cursors) : [this.scope, this.cursors];
    const outer = this.innermost;
    const innermost = { layer, outer, isNotable: outer?.isNotable || isNotable(layer) };
    const bytes = this.bytes + POINTER_BYTES * cursors.length;
    return new Directory(this.path, this.parent, this.depth, this.folder, scope, cursors, innermost, bytes);
  }

  /** The answer for the file that `text` names from `start` to `end`, if it is remembered. This is the hot path. */
  knownAnswer(text: ByteString, start: number, end: number): Answer | undefined {
    return this.scope.knownAnswer(this.cursors, text, start, end);
  }

  /** The answer for a normalised path whose last component lies in this directory. The event loop gets no turn. */
  answer(path: ByteString): Answer {
    return this.knownAnswerFor(path) ?? finish(this.workOut(path));
  }

  /** Like `answer`, but a promise if the work is long enough to need a rest. */
  answerPaced(path: ByteString): Awaitable<Answer> {
    return this.knownAnswerFor(path) ?? this.scope.pacer.run(this.workOut(path));
  }

  /** Like `answer`, as part of a larger task. */
  *answerTask(path: ByteString): Task<Answer> {
    return this.knownAnswerFor(path) ?? (yield* this.workOut(path));
  }

  private knownAnswerFor(path: ByteString): Answer | undefined {
    return path === '' || path.endsWith('/') ? undefined : this.knownAnswer(path, this.path.length, path.length);
  }

  private workOut(path: ByteString): Task<Answer> {
    if (path.endsWith('/')) return this.scope.workOut(this.cursors, path.slice(this.path.length, -1), 'directory');
    return this.scope.workOut(this.cursors, path.slice(this.path.length), path === '' ? 'top' : 'file');
  }

  /** The layers below the top that apply here, from the outermost in, leaving out any that apply in `other` too. */
  nestedLayers(other: ByteString = ''): Layer[] {
    const layers: Layer[] = [];
    for (let link = this.innermost; link && !other.startsWith(link.layer.directory); link = link.outer)
      layers.push(link.layer);
    return layers.reverse();
  }
}
