import { type Outcome, valueIn } from '../attributes/decide.js';
import type { Value } from '../attributes/parse.js';
import { STEPS } from '../base/budget.js';
import { stepsToCopy, stepsToScan } from '../base/byte-costs.js';
import { type ByteString, lowerAscii } from '../base/bytes.js';
import { getOrCreate, lowerBound } from '../base/collections.js';
import type { Pacer } from '../base/pacer.js';
import { MODE } from '../git/modes.js';
import { PatternSet } from '../pattern/pattern-set.js';
import type { Query } from '../sources/query.js';
import { formatMode, OBJECT_MODE, type Source } from '../sources/source.js';
import { Pathspec, parseWithDefaults } from './pathspec.js';
import { parsePathspec } from './pathspec-syntax.js';

interface PathAndMode {
  readonly path: ByteString;
  readonly mode: number;
}

/** A pathspec is parsed, normalised and sorted, which makes about this many small objects. */
const PATHSPEC_STEPS = 50 * STEPS.item;
const PATHSPEC_BYTES = 400;
/** Its text is kept as given, normalised and as a glob. */
const TEXT_COPIES = 3;

/** Pathspecs that treat case alike. Finding those that match a path costs about the same, however many there are. */
class PathspecSet {
  private readonly byText = new Map<ByteString, Pathspec[]>();
  private longestText = 0;
  private readonly withGlob: readonly Pathspec[];
  private readonly globs: PatternSet;
  /** The literal starts in order, without those that begin with another. */
  private readonly starts: ByteString[] = [];

  constructor(
    pathspecs: readonly Pathspec[],
    private readonly ignoreCase: boolean,
    private readonly pacer: Pacer,
  ) {
    for (const pathspec of pathspecs) {
      getOrCreate(this.byText, pathspec.text, (): Pathspec[] => []).push(pathspec);
      this.longestText = Math.max(this.longestText, pathspec.text.length);
    }
    this.withGlob = pathspecs.filter(({ glob }) => glob);
    this.globs = new PatternSet(
      pathspecs.flatMap(({ glob }) => glob ?? []),
      ignoreCase,
    );
    for (const start of pathspecs.map(({ literal }) => literal).sort()) {
      const last = this.starts.at(-1);
      if (last === undefined || !start.startsWith(last)) this.starts.push(start);
    }
  }

  mayMatchBelow(given: ByteString): boolean {
    const { starts } = this;
    const directory = this.fold(given);
    const next = lowerBound(starts.length, (i) => starts[i] < directory);
    return starts.at(next)?.startsWith(directory) || (next > 0 && directory.startsWith(starts[next - 1]));
  }

  /** Whether `test` holds for one of those that match the path by their text or their glob. */
  some({ path: given, mode }: PathAndMode, test: (pathspec: Pathspec) => boolean): boolean {
    if (this.someNamed('', test)) return true;
    const path = this.fold(given);
    for (let end = path.indexOf('/'); end >= 0 && end <= this.longestText; end = path.indexOf('/', end + 1))
      if (this.someNamed(path.slice(0, end), test) || this.someNamed(path.slice(0, end + 1), test)) return true;
    if (this.someNamed(path, test) || (mode === MODE.submodule && this.someNamed(`${path}/`, test))) return true;
    if (this.withGlob.length === 0) return false;
    const { globs, pacer } = this;
    pacer.budget.spend(stepsToScan(path.length));
    const matches = globs.matchFile(globs.top, path, 0, path.length, pacer);
    pacer.budget.requireRoom(globs.bytes);
    return matches.some((position) => test(this.withGlob[position]));
  }

  private someNamed(text: ByteString, test: (pathspec: Pathspec) => boolean): boolean {
    if (text.length > this.longestText) return false;
    this.pacer.budget.spend(STEPS.item + stepsToCopy(text.length));
    return this.byText.get(text)?.some(test) ?? false;
  }

  private fold(text: ByteString): ByteString {
    return this.ignoreCase ? lowerAscii(text) : text;
  }
}

function setsOf(pathspecs: readonly Pathspec[], pacer: Pacer): PathspecSet[] {
  return [false, true].flatMap((ignoreCase) => {
    const alike = pathspecs.filter((pathspec) => pathspec.ignoreCase === ignoreCase);
    return alike.length > 0 ? [new PathspecSet(alike, ignoreCase, pacer)] : [];
  });
}

/** Pathspecs as `git ls-files` takes them: alternatives, less those that exclude. None means all below `prefix`. */
export class Pathspecs {
  readonly testsAttributes: boolean;
  private readonly including: PathspecSet[];
  private readonly excluding: PathspecSet[];
  private readonly pacer: Pacer;

  constructor(texts: readonly ByteString[], { repository, pacer }: Omit<Query, 'source'>, prefix: ByteString) {
    const all = texts.map((text) => {
      const length = prefix.length + text.length;
      pacer.budget.spend(PATHSPEC_STEPS + TEXT_COPIES * stepsToScan(length));
      pacer.budget.hold(PATHSPEC_BYTES + TEXT_COPIES * length);
      return new Pathspec(parseWithDefaults(repository.precomposed(text), repository), repository, prefix);
    });
    const including = all.filter(({ excludes }) => !excludes);
    const excluding = all.filter(({ excludes }) => excludes);
    if (including.length === 0) including.push(new Pathspec(parsePathspec('.'), repository, prefix));
    this.including = setsOf(including, pacer);
    this.excluding = setsOf(excluding, pacer);
    this.testsAttributes = all.some(({ attributes }) => attributes.length > 0);
    this.pacer = pacer;
  }

  readonly mayMatchBelow = (directory: ByteString): boolean =>
    this.including.some((set) => set.mayMatchBelow(directory));

  matches(entry: PathAndMode, outcome: Outcome, source: Source): boolean {
    let mode: Value | undefined;
    const actual = (name: string): Value => {
      if (name !== OBJECT_MODE) return valueIn(outcome, name);
      if (mode === undefined) mode = formatMode(source.kind === 'work-tree' ? source.modeOf(entry.path) : entry.mode);
      return mode;
    };
    const test = ({ prefix, attributes }: Pathspec): boolean => {
      this.pacer.budget.spend(STEPS.item * (1 + attributes.length));
      return entry.path.startsWith(prefix) && attributes.every(({ name, value }) => actual(name) === value);
    };
    const isIn = (set: PathspecSet): boolean => set.some(entry, test);
    return this.including.some(isIn) && !this.excluding.some(isIn);
  }
}
