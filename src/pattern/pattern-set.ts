import { type ByteString, lowerAscii } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { Automaton, type Meter, type State } from './automaton.js';
import { hasWildcard } from './glob.js';
import { compilePathPattern, type PathPattern, pathMatcher } from './path-pattern.js';

/** The positions of the patterns that match, ascending. Equal lists are mostly one object, so they serve as keys. */
export type Matches = readonly number[];

/** Patterns without wildcards, by component. */
interface LiteralTree {
  readonly patterns: number[];
  children: Map<ByteString, LiteralTree> | undefined;
}

/** What a set knows after reading the path of a directory. */
export interface Cursor {
  readonly state: State<Matches>;
  readonly literals: LiteralTree | undefined;
}

/** With fewer literal patterns than this, their states in the automaton cost less than a hash of every name. */
const MANY_LITERALS = 256;
const MOST_SHARED_LISTS = 1 << 16;
const LIST_BYTES = 150;

const newLiteralTree = (): LiteralTree => ({ patterns: [], children: undefined });

/** The patterns of one attribute file, matched together at a cost that does not grow with their number. */
export class PatternSet {
  /** The cursor of the file's own directory. */
  readonly top: Cursor;
  private readonly automaton: Automaton<Matches>;
  /** The position in `patterns` of each of the automaton's globs. */
  private readonly globPatterns: number[] = [];
  private readonly literalNames = newLiteralTree();
  private readonly hashesLiterals: boolean;
  private readonly sharedLists = new Map<string, Matches>();

  constructor(
    private readonly patterns: readonly PathPattern[],
    private readonly ignoreCase: boolean,
    private readonly meter?: Meter,
  ) {
    const isLiteral = patterns.map((pattern) => !hasWildcard(pattern.body));
    this.hashesLiterals = isLiteral.filter(Boolean).length >= MANY_LITERALS;
    const literalPaths = newLiteralTree();
    patterns.forEach(({ anchored }, position) => {
      if (this.hashesLiterals && isLiteral[position])
        this.addLiteral(anchored ? literalPaths : this.literalNames, position);
      else this.globPatterns.push(position);
    });
    const globs = this.globPatterns.map((position) => compilePathPattern(patterns[position], ignoreCase).tokens);
    this.automaton = new Automaton(globs, ignoreCase, meter);
    this.top = { state: this.automaton.start, literals: this.hashesLiterals ? literalPaths : undefined };
  }

  /** The cursor of a subdirectory. `name` has its final slash. */
  enter(cursor: Cursor, name: ByteString): Cursor {
    const state = this.automaton.run(cursor.state, name, 0, name.length);
    const literals = cursor.literals?.children?.get(this.fold(name.slice(0, -1)));
    return state === cursor.state && literals === cursor.literals ? cursor : { state, literals };
  }

  /** Matches the file that `text` names from `start` to `end`, in the cursor's directory. The name is not empty. */
  matchFile(cursor: Cursor, text: ByteString, start: number, end: number): Matches {
    const state = this.automaton.run(cursor.state, text, start, end);
    state.accepted ??= this.share(this.forFiles(this.finishedAt(state)));
    if (!this.hashesLiterals) return state.accepted;
    const literals = this.literalsNamed(cursor, text.slice(start, end));
    return literals ? this.share(this.forFiles(literals).concat(state.accepted)) : state.accepted;
  }

  /** Matches a path that was given with a final slash. `name` is without it. */
  matchDirectory(cursor: Cursor, name: ByteString): Matches {
    const state = this.automaton.run(cursor.state, name, 0, name.length);
    return this.share(this.finishedAt(state).concat(this.literalsNamed(cursor, name) ?? []));
  }

  matchEmptyPath(): Matches {
    return this.share(this.patterns.flatMap((pattern, i) => (pathMatcher(pattern, this.ignoreCase)('') ? [i] : [])));
  }

  /** Roughly the memory that matching has added so far. */
  get bytes(): number {
    return this.automaton.bytes + this.sharedLists.size * LIST_BYTES;
  }

  private fold(name: ByteString): ByteString {
    return this.ignoreCase ? lowerAscii(name) : name;
  }

  // Valid because a pattern without `*`, `?`, `[` or `\` matches exactly the paths that fold to the same bytes.
  private addLiteral(root: LiteralTree, position: number): void {
    let tree = root;
    for (const name of this.fold(this.patterns[position].body).split('/')) {
      tree.children ??= new Map();
      tree = getOrCreate(tree.children, name, newLiteralTree);
    }
    tree.patterns.push(position);
  }

  private literalsNamed(cursor: Cursor, name: ByteString): number[] | undefined {
    const key = this.fold(name);
    const anchored = cursor.literals?.children?.get(key)?.patterns;
    const anywhere = this.literalNames.children?.get(key)?.patterns;
    return anchored && anywhere ? anchored.concat(anywhere) : (anchored ?? anywhere);
  }

  private finishedAt(state: State<Matches>): number[] {
    const positions: number[] = [];
    for (const node of state.positions.at) for (const glob of node.finished) positions.push(this.globPatterns[glob]);
    return positions;
  }

  private forFiles(positions: readonly number[]): number[] {
    return positions.filter((position) => !this.patterns[position].directoryOnly);
  }

  private share(positions: number[]): Matches {
    if (this.sharedLists.size >= MOST_SHARED_LISTS) this.sharedLists.clear();
    this.meter?.(positions.length);
    positions.sort((a, b) => a - b);
    return getOrCreate(this.sharedLists, positions.join(), () => positions);
  }
}
