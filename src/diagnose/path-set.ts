import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { lowerBound } from '../base/collections.js';
import type { Pacer } from '../base/pacer.js';
import type { PathPattern } from '../pattern/path-pattern.js';
import { PatternSet } from '../pattern/pattern-set.js';

const POSITION_BYTES = 12;
const MANY_PATTERNS = 1000;

/** Sorted paths. An array will do. */
export interface PathList {
  readonly length: number;
  at(position: number): ByteString | undefined;
}

export interface PathSetOptions {
  readonly pacer: Pacer;
  readonly ignoreCase?: boolean;
  /** Where the list is only a part of the repository: whether a file or directory is in the rest. */
  readonly existsElsewhere?: ((path: ByteString) => boolean) | undefined;
}

/** The paths that a line is tried on: those of a sorted list that lie below a directory. A position is one in the whole list. */
export class PathSet {
  readonly start: number;
  readonly end: number;

  constructor(
    private readonly all: PathList,
    readonly directory: ByteString,
    readonly options: PathSetOptions,
  ) {
    this.start = this.firstFrom(directory);
    this.end = this.firstAfter(directory);
  }

  /** The same list, below another directory. */
  from(directory: ByteString): PathSet {
    return new PathSet(this.all, directory, this.options);
  }

  /** From the directory. */
  pathAt(position: number): ByteString {
    return this.fromTop(position).slice(this.directory.length);
  }

  /** Whether a file or a directory has this path from the directory. */
  has(below: ByteString): boolean {
    const path = this.directory + below;
    if (this.fromTop(this.firstFrom(path)) === path || this.fromTop(this.firstFrom(`${path}/`)).startsWith(`${path}/`))
      return true;
    return this.options.existsElsewhere?.(path) ?? false;
  }

  /** The names in a subdirectory, which is empty or ends in a slash. */
  namesIn(below: ByteString): ByteString[] {
    const directory = this.directory + below;
    const names: ByteString[] = [];
    for (let at = this.firstFrom(directory); at < this.all.length && this.fromTop(at).startsWith(directory); ) {
      this.options.pacer.budget.spend(STEPS.item);
      const [name, deeper] = this.fromTop(at).slice(directory.length).split('/', 2);
      names.push(name);
      at = deeper === undefined ? at + 1 : this.firstAfter(`${directory}${name}/`);
    }
    return names;
  }

  /** The positions of the paths that `expression` finds something in. */
  where(expression: RegExp): number[] {
    this.options.pacer.budget.spend(STEPS.item * (this.end - this.start));
    const positions: number[] = [];
    for (let at = this.start; at < this.end; at++) if (expression.test(this.fromTop(at))) positions.push(at);
    return positions;
  }

  /** For each pattern, the positions of the paths that it would match from a file in the directory. One pass serves all. */
  async matching(patterns: readonly PathPattern[]): Promise<number[][]> {
    const found: number[][] = patterns.map(() => []);
    if (patterns.length === 0) return found;
    const { pacer, ignoreCase = false } = this.options;
    const set = new PatternSet(patterns, ignoreCase);
    await pacer.run(set.prepare(pacer));
    const open = [{ path: this.directory, cursor: set.top }];
    let held = 0;
    for (const at of this.positionsFor(patterns)) {
      if (pacer.due()) await pacer.rest();
      const path = this.fromTop(at);
      while (!path.startsWith(open[open.length - 1].path)) open.pop();
      let inner = open[open.length - 1];
      for (let slash = path.indexOf('/', inner.path.length); slash >= 0; slash = path.indexOf('/', slash + 1)) {
        inner = {
          path: path.slice(0, slash + 1),
          cursor: set.enter(inner.cursor, path.slice(inner.path.length, slash + 1), pacer),
        };
        open.push(inner);
      }
      if (inner.path.length === path.length) continue;
      // Against very many patterns, even one name can take long enough to need a rest.
      const matches =
        patterns.length > MANY_PATTERNS
          ? await pacer.run(set.match(inner.cursor, path.slice(inner.path.length), 'file', pacer))
          : set.matchFile(inner.cursor, path, inner.path.length, path.length, pacer);
      pacer.budget.spend(STEPS.item * (1 + matches.length));
      held += POSITION_BYTES * matches.length;
      pacer.budget.requireRoom(held);
      for (const pattern of matches) found[pattern].push(at);
    }
    return found;
  }

  /** Like `matching`, for several patterns at a time, of which a path need match only one. */
  async matchingAny(choices: readonly (readonly PathPattern[])[]): Promise<number[][]> {
    const found = (await this.matching(choices.flat())).values();
    return choices.map((patterns) => {
      const lists = patterns.map((): number[] => found.next().value ?? []).filter((list) => list.length > 0);
      return lists.length > 1 ? [...new Set(lists.flat())] : (lists[0] ?? []);
    });
  }

  /** The positions worth a look: a pattern that starts with a literal text matches only paths that do. */
  private *positionsFor(patterns: readonly PathPattern[]): Generator<number> {
    const startOf = ({ body, anchored }: PathPattern): ByteString =>
      anchored && !this.options.ignoreCase ? body.split(/[*?[\\]/, 1)[0] : '';
    let at = this.start;
    for (const start of [...new Set(patterns.map(startOf))].sort()) {
      const end = this.firstAfter(this.directory + start);
      for (at = Math.max(at, this.firstFrom(this.directory + start)); at < end; at++) yield at;
    }
  }

  private fromTop(position: number): ByteString {
    return this.all.at(position) ?? '';
  }

  private firstFrom(path: ByteString): number {
    return lowerBound(this.all.length, (i) => this.fromTop(i) < path);
  }

  private firstAfter(start: ByteString): number {
    return this.firstFrom(`${start}\u0100`);
  }
}
