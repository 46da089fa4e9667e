// A tip answers to every rule, but only for what no existing tree has had.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { directoriesAbove } from '../../base/paths.js';
import type { ObjectId } from '../../git/hash.js';
import { type Diagnostic, withPaths } from '../judge/diagnostic.js';
import { levelOf } from '../judge/levels.js';
import { isAboutOnePath } from '../judge/rule.js';
import type { Precedents } from './precedents.js';
import type { Arrival, Push } from './push.js';
import { intersect } from './sifting.js';
import type { Trees } from './trees.js';

/** Each costs a run of lint. */
const MOST_COMPARED_FOR_EACH = 20;

/** What another tree must share to have an error too: the blob at `path`, or only its `line`. */
interface Witness {
  readonly path: ByteString;
  readonly line?: ByteString | undefined;
}

const keyOf = ({ path, line }: Witness): string => `${path}\0${line}`;

function witnessesOf(found: readonly Diagnostic[]): Witness[] {
  return found.flatMap((each): Witness | [] => {
    const { rule, place, paths } = each;
    if (levelOf(each) !== 'error') return [];
    if (isAboutOnePath(rule)) return paths.length > 0 ? { path: paths[0] } : [];
    return place ? { path: place.file.path, line: place.line?.text } : [];
  });
}

export const hasLine = ({ repository }: Push, file: ObjectId, line: ByteString): boolean =>
  repository.objects.read(file, 'blob').includes(line, 0, 'latin1');

export class Tips {
  constructor(
    private readonly push: Push,
    private readonly trees: Trees,
    private readonly precedents: Precedents,
  ) {}

  async faultsOf(tip: Arrival): Promise<Diagnostic[]> {
    const baselines = await this.push.baselinesOf(tip);
    const compared = new Set(baselines);
    const newSince = (since: ObjectId | undefined): Promise<Diagnostic[]> => this.trees.lint(tip.tree, { since });
    let found = await newSince(baselines[0]);
    for (const baseline of baselines.slice(1)) if (found.length > 0) found = intersect(found, await newSince(baseline));
    const tried = new Set<string>();
    for (;;) {
      const witness = witnessesOf(found).find((each) => !tried.has(keyOf(each)));
      if (!witness) return tried.size > 0 ? this.sparingRestored(found, tip.tree, baselines) : found;
      tried.add(keyOf(witness));
      for await (const tree of this.treesWith(witness, tip.tree)) {
        if (compared.has(tree) || !(await this.trees.isWithinLimits(tree))) continue;
        compared.add(tree);
        found = intersect(found, await newSince(tree));
        if (!witnessesOf(found).some((each) => keyOf(each) === keyOf(witness))) break;
      }
    }
  }

  /** A blob that a revert brings back is excused, even if its rule came only while it was away. */
  private async sparingRestored(
    found: readonly Diagnostic[],
    own: ObjectId,
    baselines: readonly ObjectId[],
  ): Promise<Diagnostic[]> {
    const reverted = await this.precedents.beforeReverted();
    const isRestored = (path: ByteString): boolean => {
      const hasIt = (tree: ObjectId): boolean => this.trees.idAt(tree, path) === this.trees.idAt(own, path);
      return reverted.some(hasIt) && !baselines.some(hasIt);
    };
    return found.flatMap((each) =>
      isAboutOnePath(each.rule)
        ? [...withPaths(each, (path) => !isRestored(path)), ...withPaths({ ...each, isExcused: true }, isRestored)]
        : each,
    );
  }

  /** Of the existing trees that have the same file under the same attribute files, only one is given. */
  private async *treesWith({ path, line }: Witness, own: ObjectId): AsyncGenerator<ObjectId> {
    const blob = this.trees.idAt(own, path);
    if (!blob || (line === undefined && !this.push.existing.mayHave(blob))) return;
    const files = ['', ...directoriesAbove(path)].map((directory) => directory + ATTRIBUTE_FILE);
    const seen = new Set<string>();
    let given = 0;
    for await (const { tree, id } of this.precedents.withFile(path, blob)) {
      if (id !== blob && line === undefined) continue;
      const key = line === undefined ? files.map((file) => this.trees.idAt(tree, file)).join() : id;
      if (seen.has(key)) continue;
      seen.add(key);
      if (line !== undefined && id !== blob && !hasLine(this.push, id, line)) continue;
      yield tree;
      if (++given === MOST_COMPARED_FOR_EACH) return;
    }
  }
}
