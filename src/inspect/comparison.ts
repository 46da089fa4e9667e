import { differingNames, type Outcome } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import type { Resolver } from '../attributes/resolver.js';
import { bytesToReport, STEPS } from '../base/budget.js';
import { stepsToCopy } from '../base/byte-costs.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { memoiseByPair } from '../base/collections.js';
import type { Pacer, Task } from '../base/pacer.js';
import { describeMention } from './decisions.js';
import type { AttributeChange, PathChange } from './results.js';

export type OldAndNew<Item> = readonly [old: Item, now: Item];

/** A value is looked up on both sides, and its name is gathered, filtered and sorted. */
const VALUE_STEPS = 5 * STEPS.item;
/** A `RuleLine`, apart from its texts. */
const RULE_LINE_BYTES = 80;
/** A rule's text is cut from its file, and then decoded. */
const TEXT_COPIES = 2;
/** An `AttributeChange`, apart from the text that it shares with the attribute file. */
const CHANGE_BYTES = 350;

/** The memory that it takes to keep a path's changes. */
export const bytesOfChange = ({ path, changes }: PathChange): number => path.length + changes.length * CHANGE_BYTES;

/** Compares the attributes that two sets of rules give a path. `diff` and `log` share it. */
export class Comparison {
  private readonly wanted: ReadonlySet<string> | undefined;
  private readonly differingNames = memoiseByPair((a: Outcome, b: Outcome) => {
    this.pacer.budget.spend(STEPS.record + VALUE_STEPS * (a.values.size + b.values.size));
    return differingNames(a, b)
      .filter((name) => this.wanted?.has(name) ?? true)
      .sort();
  });

  /** `names` are the attributes of interest, or `undefined` for all. */
  constructor(
    private readonly resolvers: OldAndNew<Resolver<Outcome>>,
    names: readonly string[] | undefined,
    private readonly pacer: Pacer,
  ) {
    pacer.budget.spend(STEPS.item * (names?.length ?? 0));
    this.wanted = names && new Set(names);
  }

  async directories(path: ByteString): Promise<OldAndNew<Directory<Outcome>>> {
    return [await this.resolvers[0].directory(path), await this.resolvers[1].directory(path)];
  }

  /** `undefined` if nothing differs, or if `isWanted` turns the path down. */
  *changeOf(
    path: ByteString,
    directories: OldAndNew<Directory<Outcome>>,
    isWanted: (outcomes: OldAndNew<Outcome>) => boolean = () => true,
  ): Task<PathChange | undefined> {
    const { resolvers, pacer } = this;
    const outcomes = [yield* directories[0].answerTask(path), yield* directories[1].answerTask(path)] as const;
    const names = this.differingNames(outcomes[0], outcomes[1]);
    if (names.length === 0 || !isWanted(outcomes)) return undefined;
    const traces = [yield* outcomes[0].trace(), yield* outcomes[1].trace()];
    const layers = resolvers.map((resolver, i) => resolver.layersOf(directories[i]));
    const changes: AttributeChange[] = [];
    let bytes = 0;
    for (const name of names) {
      const [old, now] = traces.map(({ decided }, i) => describeMention(decided.get(name), layers[i]));
      changes.push({ name, old, new: now });
      const lines = [old, now].flatMap(({ rule, macros }) => (rule ? [rule, ...macros] : []));
      const size = lines.reduce(
        (sum, { file, text }) => sum + RULE_LINE_BYTES + bytesToReport(file) + TEXT_COPIES * bytesToReport(text),
        0,
      );
      bytes += size;
      // Each line's file is found by a search through the layers.
      pacer.budget.spend(STEPS.record + stepsToCopy(size) + lines.length * (layers[0].length + layers[1].length));
      pacer.budget.requireRoom(bytes);
      if (pacer.due()) yield;
    }
    return { path: decodeText(path), changes };
  }
}
