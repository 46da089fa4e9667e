import { STEPS } from '../base/budget.js';
import { stepsToCopy, stepsToScan, stepsToSearch } from '../base/byte-costs.js';
import { type ByteString, lowerAscii } from '../base/bytes.js';
import { KIB, MIB } from '../base/limits.js';
import { finish, Pacer, type Task } from '../base/pacer.js';
import { Automaton, START, UNKNOWN } from './automaton.js';
import { COST } from './costs.js';
import { hasWildcard, matchGlob, stepsToCompile, type Token } from './glob.js';
import { hashBytes, LiteralTable, literalOf, NAME_SEED, PATH_SEED } from './literal-table.js';
import { compilePathPattern, mayMatch, type PathPattern } from './path-pattern.js';

/** The positions of the patterns that match, ascending. Equal lists are mostly one object, so they serve as keys. */
export type Matches = readonly number[];

/** An array will do. A large file makes each pattern only when it is asked for. */
export interface PatternList {
  readonly length: number;
  at(position: number): PathPattern | undefined;
}

/** What a set knows after reading the path of a directory. */
export interface Cursor {
  /** Below the set's own, with a final slash. It may be another that no pattern tells from it. */
  readonly directory: ByteString;
  readonly hash: number;
  /** The automaton's state, valid while `generation` is the set's. */
  state: number;
  generation: number;
}

/** A path with a final slash is a `directory`. The empty path is the `top`. */
export type PathKind = 'file' | 'directory' | 'top';

const NO_MATCHES: Matches = [];
/** With fewer literal patterns than this, their states in the automaton cost less than a hash of every name. */
const MANY_LITERALS = 256;
/** A longer directory is left to `learn`, which pays for it. */
const LONGEST_CAUGHT_UP = 128;
const STEPS_AT_ONCE = 20_000;
/** Enough to build the automaton of a short file without matching plainly first. */
const FIRST_CREDIT = 30_000;
/** Most automata stay small and are worth having early, so at first plain work earns this many times its credit. */
const EARLY_CREDIT_RATE = 8;
/** Learning is not interrupted, so this bounds a stall. */
const MOST_CREDIT = 500_000;
/** So few are compiled even when memory is short. */
const FEW_GLOBS = 1000;
// An automaton that outgrows its share starts afresh.
const LEAST_BYTES = 512 * KIB;
const BYTES_FOR_EACH_TOKEN = 800;
const MOST_BYTES = 32 * MIB;
/** The most when memory is short. */
const LARGE_BYTES = 4 * MIB;
const LIST_BYTES = 150;
const GLOB_BYTES = 300;

/**
 * Patterns that are matched together. Many literal ones are hashed. The others are matched one by one at first, and
 * the work of that is credit for building an automaton, whose cost for a path does not grow with their number. So
 * where an automaton does not pay, it soon does no more than double the work.
 *
 * Calls share a set, and may interleave wherever a task yields.
 */
export class PatternSet {
  /** The cursor of the patterns' own directory. */
  readonly top: Cursor = { directory: '', hash: PATH_SEED, state: UNKNOWN, generation: 0 };
  private sorted = 0;
  private literals: LiteralTable | undefined = undefined;
  private literalCount = 0;
  private hashesPaths = false;
  private hasAnchored = false;
  /** The positions of the patterns that are not hashed. */
  private readonly globs: number[] = [];
  private compiled: { readonly pattern: PathPattern; readonly tokens: readonly Token[] }[] = [];
  private compiledBytes = 0;
  private mostBytes = LEAST_BYTES;
  private credit = FIRST_CREDIT;
  private automaton: Automaton | undefined = undefined;
  private generation = 0;
  /** By state: what a file's name that ends there matches. */
  private accepted: (Matches | undefined)[] = [];
  private readonly sharedLists = new Map<string, Matches>();
  private listBytes = 0;

  constructor(
    private readonly patterns: PatternList,
    private readonly ignoreCase: boolean,
  ) {}

  /** Roughly the memory that it holds now. */
  get bytes(): number {
    return (this.literals?.bytes ?? 0) + this.globs.length * 8 + this.compiledBytes + this.learntBytes;
  }

  /** Sorts the patterns into those that are hashed and the rest. */
  *prepare(pacer: Pacer): Task<void> {
    while (this.sorted < this.patterns.length) {
      pacer.budget.spend(this.sortSome());
      if (pacer.due()) yield;
    }
  }

  /** The cursor of a subdirectory. `name` has its final slash. */
  enter(cursor: Cursor, name: ByteString, pacer?: Pacer): Cursor {
    if (this.sorted < this.patterns.length) finish(this.prepare(pacer ?? Pacer.unshared()));
    if (!this.hasAnchored) return cursor;
    const { automaton } = this;
    const state = automaton ? automaton.follow(this.stateOf(cursor, automaton), name, 0, name.length) : UNKNOWN;
    if (state !== UNKNOWN && state === cursor.state && !this.hashesPaths) return cursor;
    const hash = this.hashesPaths ? hashBytes(cursor.hash, name, 0, name.length) : 0;
    return { directory: cursor.directory + name, hash, state, generation: this.generation };
  }

  /** What the file that `text` names from `start` to `end` matches, if tables alone tell. This is the hot path. */
  knownMatches(cursor: Cursor, text: ByteString, start: number, end: number): Matches | undefined {
    const { literals, automaton } = this;
    if (literals !== undefined) {
      if (literals.mayHave(hashBytes(NAME_SEED, text, start, end))) return undefined;
      if (this.hashesPaths && literals.mayHave(hashBytes(cursor.hash, text, start, end))) return undefined;
    }
    if (automaton === undefined) return undefined;
    const state = automaton.follow(this.stateOf(cursor, automaton), text, start, end);
    return state < this.accepted.length ? this.accepted[state] : undefined;
  }

  /** Matches the last component of a path, without any final slash, in the cursor's directory. */
  *match(cursor: Cursor, name: ByteString, kind: PathKind, pacer: Pacer): Task<Matches> {
    if (this.sorted < this.patterns.length) yield* this.prepare(pacer);
    if (this.compiled.length < this.globs.length) yield* this.compile(pacer);
    const state = kind === 'top' ? UNKNOWN : this.learn(cursor, name, pacer);
    const matches =
      state === UNKNOWN ? yield* this.matchPlainly(cursor, name, kind, pacer) : this.matchesAt(state, kind, pacer);
    const literals = this.literals ? yield* this.matchLiterals(this.literals, cursor, name, kind, pacer) : NO_MATCHES;
    return literals.length === 0 ? matches : this.share(literals.concat(matches), pacer);
  }

  /** Like `match` for the file that `text` names from `start` to `end`, without a turn for the event loop. */
  matchFile(cursor: Cursor, text: ByteString, start: number, end: number, pacer?: Pacer): Matches {
    return (
      this.knownMatches(cursor, text, start, end) ??
      finish(this.match(cursor, text.slice(start, end), 'file', pacer ?? Pacer.unshared()))
    );
  }

  /** Returns the steps that it took. */
  private sortSome(): number {
    let steps = 0;
    while (this.sorted < this.patterns.length && steps < STEPS_AT_ONCE) {
      const position = this.sorted++;
      const { body, anchored } = this.patternAt(position);
      if (anchored) this.hasAnchored = true;
      const literal = literalOf(body);
      if (literal === undefined || ++this.literalCount < MANY_LITERALS) {
        this.globs.push(position);
      } else {
        this.literals ??= new LiteralTable(this.patterns.length);
        this.literals.add(position, hashBytes(anchored ? PATH_SEED : NAME_SEED, literal, 0, literal.length));
        if (anchored) this.hashesPaths = true;
      }
      steps += STEPS.item + (literal === body ? stepsToCopy(body.length) : body.length);
    }
    return steps;
  }

  private get learntBytes(): number {
    return (this.automaton?.bytes ?? 0) + this.listBytes;
  }

  private patternAt(position: number): PathPattern {
    return this.patterns.at(position) as PathPattern;
  }

  private fold(text: ByteString): ByteString {
    return this.ignoreCase ? lowerAscii(text) : text;
  }

  private stateOf(cursor: Cursor, automaton: Automaton): number {
    if (cursor.state === UNKNOWN || cursor.generation !== this.generation) this.catchUp(cursor, automaton);
    return cursor.state;
  }

  /** The automaton may have learnt a cursor's directory since the cursor was made. */
  private catchUp(cursor: Cursor, automaton: Automaton): void {
    const { directory } = cursor;
    cursor.state =
      directory.length > LONGEST_CAUGHT_UP ? UNKNOWN : automaton.follow(START, directory, 0, directory.length);
    cursor.generation = this.generation;
  }

  private *compile(pacer: Pacer): Task<void> {
    if (!pacer.budget.hasSpareMemory && this.globs.length > FEW_GLOBS) return;
    while (this.compiled.length < this.globs.length && this.credit > 0) {
      const pattern = this.patternAt(this.globs[this.compiled.length]);
      const { tokens } = compilePathPattern(pattern, this.ignoreCase);
      const steps = COST.keptGlob + stepsToCompile(pattern.body);
      this.compiled.push({ pattern, tokens });
      // The sets of bytes that cost steps also cost memory.
      this.compiledBytes += GLOB_BYTES + 8 * tokens.length + 4 * steps;
      this.mostBytes = Math.min(MOST_BYTES, this.mostBytes + BYTES_FOR_EACH_TOKEN * tokens.length);
      this.credit -= steps;
      pacer.budget.spend(steps);
      if (pacer.due()) yield;
    }
  }

  /** The state after `name`, if the credit is enough to work it out. */
  private learn(cursor: Cursor, name: ByteString, { budget }: Pacer): number {
    const mostBytes = budget.hasSpareMemory ? this.mostBytes : Math.min(this.mostBytes, LARGE_BYTES);
    if (this.automaton?.isFull || this.learntBytes > mostBytes) this.forget();
    if (this.compiled.length < this.globs.length || (!this.automaton && this.credit <= 0)) return UNKNOWN;
    const before = this.automaton?.steps ?? 0;
    this.automaton ??= new Automaton(
      this.compiled.map(({ tokens }) => tokens),
      this.ignoreCase,
    );
    const { automaton } = this;
    const mostSteps = before + this.credit;
    let followed = name.length;
    if (cursor.generation !== this.generation || cursor.state === UNKNOWN) {
      cursor.state = automaton.learn(START, cursor.directory, mostSteps);
      cursor.generation = this.generation;
      followed += cursor.directory.length;
    }
    const state = cursor.state === UNKNOWN ? UNKNOWN : automaton.learn(cursor.state, name, mostSteps);
    this.credit -= automaton.steps - before;
    budget.spend(STEPS.item + stepsToScan(followed) + automaton.steps - before);
    return state;
  }

  private forget(): void {
    this.automaton = undefined;
    this.generation++;
    this.accepted = [];
    this.sharedLists.clear();
    this.listBytes = 0;
  }

  private matchesAt(state: number, kind: PathKind, pacer: Pacer): Matches {
    const known = kind === 'file' && state < this.accepted.length && this.accepted[state];
    if (known) return known;
    const positions: number[] = [];
    for (const glob of this.automaton?.finishedAt(state) ?? []) {
      if (kind !== 'file' || !this.compiled[glob].pattern.directoryOnly) positions.push(this.globs[glob]);
    }
    const matches = this.share(positions, pacer);
    // Without holes, which would slow the hot path.
    while (this.accepted.length <= state) this.accepted.push(undefined);
    if (kind === 'file') this.accepted[state] = matches;
    return matches;
  }

  private *matchPlainly({ directory }: Cursor, given: ByteString, kind: PathKind, pacer: Pacer): Task<Matches> {
    const { budget } = pacer;
    const { globs, compiled } = this;
    const before = budget.steps;
    const name = this.fold(given);
    const path = this.fold(directory) + name;
    budget.spend(STEPS.record + stepsToCopy(path.length));
    const positions: number[] = [];
    for (let i = 0; i < globs.length; i++) {
      const known = i < compiled.length ? compiled[i] : undefined;
      const pattern = known?.pattern ?? this.patternAt(globs[i]);
      const subject = pattern.anchored ? path : name;
      budget.spend((known ? COST.visit : STEPS.item) + stepsToCopy(pattern.body.length));
      if (pattern.body === '*' && !pattern.anchored) {
        if (appliesTo(pattern, kind)) positions.push(globs[i]);
      } else if (appliesTo(pattern, kind) && mayMatch(this.fold(pattern.body), subject)) {
        budget.spend(STEPS.item + stepsToSearch(subject.length));
        const task = known
          ? matchGlob({ tokens: known.tokens, ignoreCase: false }, subject, pacer)
          : this.matchOnce(pattern, subject, pacer);
        if (yield* task) positions.push(globs[i]);
      }
      if (pacer.due()) yield;
    }
    const rate = this.generation === 0 && this.learntBytes < LARGE_BYTES ? EARLY_CREDIT_RATE : 1;
    this.credit = Math.min(MOST_CREDIT, this.credit + rate * (budget.steps - before));
    return this.share(positions, pacer);
  }

  /** `subject` is folded already. */
  private matchOnce(pattern: PathPattern, subject: ByteString, pacer: Pacer): Task<boolean> {
    pacer.budget.spend(stepsToCompile(pattern.body));
    return matchGlob(
      { tokens: compilePathPattern(pattern, this.ignoreCase).tokens, ignoreCase: false },
      subject,
      pacer,
    );
  }

  private *matchLiterals(
    table: LiteralTable,
    cursor: Cursor,
    given: ByteString,
    kind: PathKind,
    pacer: Pacer,
  ): Task<Matches> {
    const name = this.fold(given);
    const positions: number[] = [];
    for (const anchored of this.hashesPaths ? [false, true] : [false]) {
      const subject = anchored ? this.fold(cursor.directory) + name : name;
      const candidates: number[] = [];
      table.collect(hashBytes(anchored ? cursor.hash : NAME_SEED, name, 0, name.length), candidates);
      pacer.budget.spend(STEPS.item + stepsToCopy(subject.length));
      for (const position of candidates) {
        const pattern = this.patternAt(position);
        if (pattern.anchored === anchored && appliesTo(pattern, kind)) {
          const isMatch = hasWildcard(pattern.body)
            ? yield* this.matchOnce(pattern, subject, pacer)
            : this.fold(pattern.body) === subject;
          if (isMatch) positions.push(position);
        }
        pacer.budget.spend(STEPS.item + stepsToCopy(pattern.body.length));
        if (pacer.due()) yield;
      }
    }
    return positions;
  }

  private share(positions: number[], { budget }: Pacer): Matches {
    if (positions.length === 0) return NO_MATCHES;
    budget.spend(COST.listLookup + STEPS.item * positions.length);
    const key = positions.sort((a, b) => a - b).join();
    const known = this.sharedLists.get(key);
    if (known) return known;
    this.sharedLists.set(key, positions);
    this.listBytes += LIST_BYTES + 8 * positions.length + key.length;
    return positions;
  }
}

// The top is below no directory, so no anchored pattern reaches it.
const appliesTo = ({ anchored, directoryOnly }: PathPattern, kind: PathKind): boolean =>
  kind === 'directory' || !(directoryOnly || (anchored && kind === 'top'));
