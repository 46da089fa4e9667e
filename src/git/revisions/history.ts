import type { ByteString } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import { corrupt } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { readText } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import { type ObjectId, parseObjectId } from '../hash.js';
import { type Commit, parseCommit, parseTagTarget } from '../objects/commit.js';
import type { ObjectType } from '../objects/object.js';
import type { Repository } from '../repository.js';

export interface TypedId {
  readonly id: ObjectId;
  readonly type: ObjectType;
}

export interface VisitedCommit {
  readonly id: ObjectId;
  readonly commit: Commit;
  /** As grafts and a shallow clone leave them. */
  readonly parents: readonly ObjectId[];
}

const COMMIT_BYTES = 400;

/**
 * Takes each next commit of a line of ancestors. Only grafts and replacements can make a circle. Comparing with a mark
 * that moves ever more rarely finds it.
 */
function circleGuard(start: ObjectId): (id: ObjectId) => void {
  let mark = start;
  let steps = 0;
  return (id) => {
    if (id === mark) throw corrupt(`commit ${id}`, 'grafts or replacements make it its own ancestor');
    if (Number.isInteger(Math.log2(++steps))) mark = id;
  };
}

/** Follows tags and commits to what they point to. */
export class History {
  private grafts: Map<ObjectId, ObjectId[]> | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly pacer: Pacer,
  ) {}

  typeOf(id: ObjectId): ObjectType {
    const { objects } = this.repository;
    const info = objects.info(id);
    if (!info) throw objects.missing(objects.actualId(id), 'object');
    return info.type;
  }

  /** The first object that is no tag. */
  async peelTags(start: ObjectId): Promise<TypedId> {
    const { objects, hash } = this.repository;
    let id = start;
    for (let depth = 0; depth <= LIMITS.tagDepth; depth++) {
      const type = this.typeOf(id);
      if (type !== 'tag') return { id, type };
      id = parseTagTarget(await objects.load(id, 'tag', undefined, this.pacer), id, hash);
    }
    throw overLimit(`the chain of tags from ${start}`, 'tagDepth');
  }

  /** Goes through tags, and from a commit to its tree, until it finds a `wanted` object or can go no further. */
  async peel(start: ObjectId, wanted: ObjectType): Promise<TypedId> {
    if (wanted === 'tag' && this.typeOf(start) === 'tag') return { id: start, type: 'tag' };
    const peeled = await this.peelTags(start);
    if (peeled.type !== 'commit' || wanted === 'commit') return peeled;
    return { id: (await this.loadCommit(peeled.id)).tree, type: 'tree' };
  }

  async parent(id: ObjectId, number: number): Promise<ObjectId | undefined> {
    return this.parentsOf(id, await this.loadCommit(id))[number - 1];
  }

  async ancestor(start: ObjectId, generations: number): Promise<ObjectId | undefined> {
    let id: ObjectId | undefined = start;
    const refuseCircle = circleGuard(start);
    for (let step = 1; id !== undefined && step <= generations; step++) {
      if (this.pacer.due()) await this.pacer.rest();
      id = this.parentsOf(id, this.readCommit(id))[0];
      if (id !== undefined) refuseCircle(id);
    }
    return id;
  }

  /** The newest commit, among `tips` and their ancestors, whose message passes `test`. */
  async newestWhere(tips: readonly ObjectId[], test: (message: ByteString) => boolean): Promise<ObjectId | undefined> {
    const seen = new Set<ObjectId>();
    // Sorted so that the next to visit is last: the newest, and of equals the one that came first.
    const queue: { id: ObjectId; commit: Commit }[] = [];
    const add = async (ids: readonly ObjectId[]): Promise<void> => {
      for (const id of ids) {
        if (this.pacer.due()) await this.pacer.rest();
        if (seen.has(id)) continue;
        seen.add(id);
        const commit = this.readCommit(id);
        queue.splice(
          lowerBound(queue.length, (i) => queue[i].commit.time < commit.time),
          0,
          { id, commit },
        );
      }
    };
    await add(tips);
    for (let next = queue.pop(); next; next = queue.pop()) {
      if (test(next.commit.message)) return next.id;
      await add(this.parentsOf(next.id, next.commit));
    }
    return undefined;
  }

  /** As grafts and a shallow clone leave them. */
  parents(id: ObjectId): readonly ObjectId[] {
    return this.parentsOf(id, this.readCommit(id));
  }

  /** Reads a commit of a long walk. That raises the budget and draws on it, and leaves the cache to other things. */
  visit(id: ObjectId): VisitedCommit {
    const { objects, hash } = this.repository;
    const { budget } = this.pacer;
    budget.allowCommit();
    const commit = parseCommit(objects.read(id, 'commit', undefined, budget), id, hash);
    return { id, commit, parents: this.parentsOf(id, commit) };
  }

  /** A commit and its ancestors along first parents, each read by `visit`. */
  *firstParents(start: ObjectId): Generator<VisitedCommit, undefined> {
    const refuseCircle = circleGuard(start);
    for (let visited = this.visit(start); ; visited = this.visit(visited.parents[0])) {
      yield visited;
      if (visited.parents.length === 0) return;
      refuseCircle(visited.parents[0]);
    }
  }

  /** Whether a shallow clone or a graft has cut the history somewhere. */
  get isShallow(): boolean {
    this.grafts ??= this.readGrafts();
    return [...this.grafts.values()].some((parents) => parents.length === 0);
  }

  readCommit(id: ObjectId): Commit {
    return this.keptCommit(id) ?? this.keepCommit(id, this.repository.objects.read(id, 'commit'));
  }

  private async loadCommit(id: ObjectId): Promise<Commit> {
    return (
      this.keptCommit(id) ??
      this.keepCommit(id, await this.repository.objects.load(id, 'commit', undefined, this.pacer))
    );
  }

  private keptCommit(id: ObjectId): Commit | undefined {
    return this.repository.cache.section<Commit>('commit').get(this.repository.objects.actualId(id));
  }

  private keepCommit(id: ObjectId, content: Buffer): Commit {
    const { cache, objects, hash } = this.repository;
    const commit = parseCommit(content, id, hash);
    cache.section<Commit>('commit').set(objects.actualId(id), commit, content.length + COMMIT_BYTES);
    return commit;
  }

  private parentsOf(id: ObjectId, commit: Commit): readonly ObjectId[] {
    this.grafts ??= this.readGrafts();
    return this.grafts.get(id) ?? commit.parents;
  }

  // A line of either file is a commit and then its parents; in `shallow` there are none.
  private readGrafts(): Map<ObjectId, ObjectId[]> {
    const { host, location, base, hash } = this.repository;
    const grafts = new Map<ObjectId, ObjectId[]>();
    for (const [variable, name] of [
      ['GIT_GRAFT_FILE', 'info/grafts'],
      ['GIT_SHALLOW_FILE', 'shallow'],
    ]) {
      const chosen = host.env(variable);
      const path = chosen === undefined ? joinPath(location.common.path, name) : chosen && joinPath(base, chosen);
      for (const line of readText(path)?.split('\n') ?? []) {
        const [id, ...parents] = line
          .trim()
          .split(' ')
          .map((word) => parseObjectId(word, hash));
        if (id && parents.every((parent) => parent !== undefined)) grafts.set(id, parents);
        else if (name === 'shallow' && line !== '')
          throw corrupt(`'${path}'`, `it has the unexpected line '${line.slice(0, 80)}'`);
      }
    }
    return grafts;
  }
}
