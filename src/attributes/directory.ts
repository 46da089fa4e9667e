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

const isNotable = (layer: Layer): boolean => hasWarnings(layer) || Boolean(layer.file?.scan.hasPatternsBeyondAscii);

/** All that resolving needs to know about one directory, so that a path costs only the matching of its name. */
export class Directory<Answer> {
  children: Map<ByteString, Directory<Answer>> | undefined = undefined;
  /** With its final slash. */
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

  /** The subdirectory `path`, whose own attribute file is `layer`. */
  descend(path: ByteString, folder: Folder, layer: Layer | undefined): Directory<Answer> {
    const name = path.slice(this.path.length);
    let scope = this.scope;
    let cursors = scope.enter(this.cursors, name);
    let bytes = this.bytes + DIRECTORY_BYTES;
    if (cursors !== this.cursors || layer) {
      for (let i = 0; i < cursors.length; i++) bytes += cursors[i] === this.cursors[i] ? 8 : CURSOR_BYTES;
    }
    if (layer?.file) [scope, cursors] = scope.deepen(layer.file, cursors);
    const outer = this.innermost;
    const innermost = layer ? { layer, outer, isNotable: outer?.isNotable || isNotable(layer) } : outer;
    return new Directory(path, this, this.depth + 1, folder, scope, cursors, innermost, bytes);
  }

  /** The answer for the file that `text` names from `start` to `end`, if it is remembered. This is the hot path. */
  knownAnswer(text: ByteString, start: number, end: number): Answer | undefined {
    return this.scope.knownAnswer(this.cursors, text, start, end);
  }

  /** The answer for the file that `text` names from `start` to `end`. The name must not be empty. */
  answerFile(text: ByteString, start: number, end: number): Answer {
    return (
      this.knownAnswer(text, start, end) ?? finish(this.scope.workOut(this.cursors, text.slice(start, end), 'file'))
    );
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
