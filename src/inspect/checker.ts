import { specifiedNames, valueIn } from '../attributes/decide.js';
import type { Directory, LayerLink } from '../attributes/directory.js';
import { type Folder, type Layer, layerName, type OuterLayers } from '../attributes/layer.js';
import { Resolver } from '../attributes/resolver.js';
import type { Presenter } from '../attributes/scope.js';
import { countWarnings, eachWarning, hasWarnings } from '../attributes/warnings.js';
import { type Budget, bytesToReport, STEPS } from '../base/budget.js';
import { bytesOfText } from '../base/byte-costs.js';
import { type ByteString, decodeText, detach } from '../base/bytes.js';
import { LIMITS } from '../base/limits.js';
import type { Awaitable, Pacer } from '../base/pacer.js';
import { counted } from '../base/prose.js';
import { formatMode, OBJECT_MODE, type Source } from '../sources/source.js';
import { type Attributes, publicValue, type Warning } from './results.js';

/** What a `Checker` reads from. None of it needs a repository. */
export interface CheckerInput {
  readonly top: Folder;
  readonly outer: OuterLayers;
  readonly modeOf: Source['modeOf'];
  readonly pacer: Pacer;
}

interface Answer {
  readonly attributes: Attributes;
  /** What a copy costs. */
  readonly steps: number;
}

const FILE_NAME_BYTES = 80;
/** Each byte of a value is measured, copied and decoded. */
const VALUE_BYTE_STEPS = 2;
/** Copying one property. An object with many is a hash table, and far slower to copy. */
const PROPERTY_STEPS = 2;
const HASHED_PROPERTY_STEPS = 3 * STEPS.item;
const MANY_PROPERTIES = 100;

function presenter(names: readonly string[] | undefined, budget: Budget): Presenter<Answer> {
  return (outcome, scope) => {
    const shown = names ?? scope.sortNames(specifiedNames(outcome));
    let bytes = 0;
    const pairs = shown.map((name) => {
      const value = valueIn(outcome, name);
      budget.spend(STEPS.record + (typeof value === 'string' ? VALUE_BYTE_STEPS * value.length : 0));
      bytes += bytesToReport(name) + (typeof value === 'string' ? bytesToReport(value) : 0);
      budget.requireRoom(bytes);
      // A copy, so that a result does not keep a whole file in memory.
      return [name, publicValue(typeof value === 'string' ? detach(value) : value)];
    });
    const stepsForEach = shown.length < MANY_PROPERTIES ? PROPERTY_STEPS : HASHED_PROPERTY_STEPS;
    return { attributes: Object.fromEntries(pairs), steps: shown.length * stepsForEach };
  };
}

/** The first warnings about the files that it is shown, and a count of the rest. */
class WarningList {
  private readonly first: Warning[] = [];
  private omitted = 0;
  private readonly files = new Set<ByteString>();

  constructor(private readonly budget: Budget) {}

  add(layer: Layer): void {
    if (!hasWarnings(layer) || this.files.has(layerName(layer))) return;
    this.budget.hold(FILE_NAME_BYTES + layerName(layer).length);
    this.files.add(layerName(layer));
    this.omitted += countWarnings(layer);
    for (const { kind, file, line, message } of eachWarning(layer)) {
      if (this.first.length === LIMITS.warnings) break;
      this.budget.hold(bytesOfText(file + message));
      this.first.push({ kind, file: decodeText(file), line, message: detach(decodeText(message)) });
      this.omitted--;
    }
  }

  all(): Warning[] {
    const count = this.omitted;
    const rest = {
      kind: 'omitted',
      file: null,
      line: null,
      message: `and ${counted(count, 'more warning')}`,
      count,
    } as const;
    return [...this.first.map((warning) => ({ ...warning })), ...(count > 0 ? [rest] : [])];
  }
}

/** Gives the attributes of normalised paths as plain data, and gathers the warnings of the files on the way. */
export class Checker {
  private readonly warningList: WarningList;
  private latestLink: LayerLink | undefined = undefined;
  private latestDirectory: ByteString = '';

  /** No names means all that are specified, in an order that depends on the path alone. */
  static async over(input: CheckerInput, names: readonly string[] | undefined): Promise<Checker> {
    const { top, outer, pacer } = input;
    const resolver = await Resolver.open(top, outer, presenter(names, pacer.budget), pacer);
    return new Checker(input, resolver, names?.includes(OBJECT_MODE) ?? false);
  }

  private constructor(
    private readonly input: CheckerInput,
    private readonly resolver: Resolver<Answer>,
    private readonly wantsMode: boolean,
  ) {
    this.warningList = new WarningList(input.pacer.budget);
    for (const layer of resolver.topLayers) this.warningList.add(layer);
  }

  check(path: ByteString): Awaitable<Attributes> {
    this.input.pacer.budget.allowPaths(1);
    const directory = this.resolver.directoryFor(path);
    return directory instanceof Promise
      ? directory.then((loaded) => this.checkIn(loaded, path))
      : this.checkIn(directory, path);
  }

  warnings(): Warning[] {
    return this.warningList.all();
  }

  private checkIn(directory: Directory<Answer>, path: ByteString): Awaitable<Attributes> {
    if (directory.innermost?.isNotable && directory.innermost !== this.latestLink) {
      for (const layer of directory.nestedLayers(this.latestDirectory)) this.warningList.add(layer);
      this.latestLink = directory.innermost;
      this.latestDirectory = directory.path;
    }
    const answer = directory.answerPaced(path);
    return answer instanceof Promise ? answer.then((found) => this.copy(found, path)) : this.copy(answer, path);
  }

  /** The caller may change what it gets. */
  private copy({ attributes, steps }: Answer, path: ByteString): Attributes {
    const { pacer, modeOf } = this.input;
    pacer.budget.spend(STEPS.record + steps + (this.wantsMode ? STEPS.read : 0));
    const copy = { ...attributes };
    if (this.wantsMode) copy[OBJECT_MODE] = formatMode(modeOf(path));
    return copy;
  }
}
