import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { hasCode } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import type { Repository } from '../../git/repository.js';
import { type TrackedDirectory, treeDirectory } from '../../sources/directories.js';
import { PathFinder } from '../../sources/path-finder.js';
import { treeSource } from '../../sources/trees.js';
import { walk } from '../../sources/walk.js';
import type { LintConfig } from '../findings.js';
import { Blobs } from '../gather/blobs.js';
import { takeNewBlobs } from '../gather/new-blobs.js';
import { Side } from '../gather/side.js';
import { SnapshotBuilder } from '../gather/snapshot.js';
import type { Diagnostic } from '../judge/diagnostic.js';
import { isAlarm } from '../judge/levels.js';
import type { LintRule } from '../judge/rule.js';
import { Linter, type LintRequest } from '../linter.js';

/** How commits are judged. They cannot change it: their own configuration and comments do not count. */
export interface Policy {
  readonly config: LintConfig;
  readonly readsContent: boolean;
}

export interface BlobsQuestion {
  readonly accepts: (rule: LintRule) => boolean;
  /** The tree whose attribute files count, if not the blobs' own. */
  readonly rules?: ObjectId | undefined;
  /** Whether to look in the first of the other trees for what the files were before. */
  readonly looksBack?: boolean;
}

/** Runs lint on trees. Each blob is read once, however many of them have it. */
export class Trees {
  readonly blobs: Blobs;
  readonly checked = { files: 0, paths: 0 };
  private readonly finder: PathFinder;
  private readonly withinLimits = new Map<ObjectId, boolean>();

  constructor(
    private readonly repository: Repository,
    private readonly policy: Policy,
    private readonly pacer: Pacer,
  ) {
    this.finder = new PathFinder(pacer.budget);
    this.blobs = new Blobs(repository.objects, pacer);
  }

  idAt(tree: ObjectId, path: ByteString): ObjectId | undefined {
    return this.finder.leafAt(this.top(tree), path)?.id;
  }

  side(tree: ObjectId): Side {
    const { repository, pacer } = this;
    return new Side({ repository, pacer, source: treeSource(repository, tree) });
  }

  /** Gives back the memory that `work` has held, however it ends. */
  async briefly<Result>(work: () => Promise<Result>): Promise<Result> {
    const { budget } = this.pacer;
    const held = budget.bytes;
    try {
      return await work();
    } finally {
      budget.release(budget.bytes - held);
    }
  }

  /** The errors and warnings of all rules, but for those that the tree `since` has too. */
  lint(tree: ObjectId, request: Partial<Pick<LintRequest, 'since' | 'readsContent'>>): Promise<Diagnostic[]> {
    return this.briefly(async () => {
      const { diagnostics, checked } = await (await this.open(tree, request)).run();
      this.checked.files = Math.max(this.checked.files, checked.files);
      this.checked.paths = Math.max(this.checked.paths, checked.paths);
      return diagnostics.filter(isAlarm);
    });
  }

  /** The paths at which a tree has a blob that none of the `others` has there, and the faults of those blobs. */
  async lintNewBlobs(
    tree: ObjectId,
    others: readonly ObjectId[],
    { accepts, rules, looksBack }: BlobsQuestion,
  ): Promise<{ paths: ByteString[]; found: Diagnostic[] }> {
    const linter = await this.open(tree, {});
    const tops = others.map((other) => this.top(other));
    const gone = looksBack && others.length > 0 ? new SnapshotBuilder(this.side(others[0])) : undefined;
    const snapshot = await takeNewBlobs(linter.side, tops, {
      rules: rules === undefined ? undefined : this.side(rules),
      gone,
    });
    const { paths } = snapshot;
    const found = paths.length > 0 ? await linter.runOnBlobs(snapshot, accepts, gone) : [];
    return { paths: Array.from(paths.positions(), (at) => paths.at(at)), found: found.filter(isAlarm) };
  }

  async haveSameRules(a: ObjectId, b: ObjectId): Promise<boolean> {
    let isSame = true;
    await walk<void>([this.top(a), this.top(b)], this.pacer, {
      paths: 'first',
      wants: () => isSame,
      enter(_path, listings) {
        const [one, other] = listings.map((listing) => listing?.get(ATTRIBUTE_FILE));
        isSame &&= one?.id === other?.id && one?.mode === other?.mode;
      },
    });
    return isSame;
  }

  /** Whether the tree can be judged at all, with a whole budget. */
  async isWithinLimits(tree: ObjectId): Promise<boolean> {
    if (!this.withinLimits.has(tree)) {
      try {
        this.pacer.budget.renew();
        await this.lint(tree, { readsContent: false });
        this.withinLimits.set(tree, true);
      } catch (error) {
        if (!hasCode(error, 'LIMIT_EXCEEDED')) throw error;
        this.withinLimits.set(tree, false);
        this.pacer.budget.renew();
      }
    }
    return this.withinLimits.get(tree) === true;
  }

  private top(tree: ObjectId): TrackedDirectory {
    return treeDirectory(this.repository, tree);
  }

  private open(tree: ObjectId, request: Partial<LintRequest>): Promise<Linter> {
    return Linter.open(this.side(tree).query, {
      paths: [],
      prefix: '',
      since: undefined,
      requirements: [],
      allowsInlineIgnores: false,
      isLenient: true,
      blobs: this.blobs,
      ...this.policy,
      ...request,
    });
  }
}
