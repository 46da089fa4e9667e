import { type ByteString, compareBytes } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { unlessRefused } from '../../system/files.js';
import { type ObjectId, parseObjectId } from '../hash.js';
import { MODE } from '../modes.js';
import type { ObjectType } from '../objects/object.js';
import type { PrefixSearch } from '../objects/store.js';
import { findInTree } from '../objects/tree.js';
import { isRefName } from '../refs/backend.js';
import type { Repository } from '../repository.js';
import { pathFromTop } from '../user-paths.js';
import { History } from './history.js';
import { messageTest } from './message-pattern.js';
import { expandMarks, type FoundRef, findRefs, type Reflog, selectFromLog, warnsOfAmbiguity } from './ref-names.js';
import { parseWalk, type Step, splitPath } from './syntax.js';

/** What a revision leads to. Git takes the last two for a tree without files. */
export type TreeLookup = { readonly kind: 'tree' | 'blob' | 'absent'; readonly id: ObjectId };

/** The types that settle an ambiguous short id. With none, any ambiguity is an error. */
type Preference = readonly ObjectType[];
const COMMITTISH: Preference = ['commit'];
const TREEISH: Preference = ['commit', 'tree'];

function preferenceFor(step: Step | undefined): Preference {
  if (!step) return TREEISH;
  if (step.kind !== 'peel' || step.type === 'commit') return COMMITTISH;
  return step.type === 'tree' ? TREEISH : [];
}

/** Resolves the revisions of gitrevisions(7). Each method returns nothing for a name that means nothing. */
export class Revisions {
  private readonly history: History;
  /** Objects that may be absent without anything being damaged: those named by a full id, and submodules' commits. */
  private readonly unvouched = new Set<ObjectId>();

  constructor(
    private readonly repository: Repository,
    private readonly pacer: Pacer,
  ) {
    this.history = new History(repository, pacer);
  }

  /** The object that a revision names, of whatever type. */
  async find(revision: ByteString): Promise<ObjectId | undefined> {
    if (revision.length > LIMITS.revisionBytes) throw overLimit('the length of a revision', 'revisionBytes');
    return revision.includes('\0') ? undefined : this.object(this.repository.precomposed(revision));
  }

  async tree(revision: ByteString): Promise<TreeLookup | undefined> {
    const id = await this.find(revision);
    if (id === undefined) return undefined;
    if (this.isAbsent(id)) return { kind: 'absent', id };
    const peeled = await this.history.peel(id, 'tree');
    return { kind: peeled.type === 'tree' ? 'tree' : 'blob', id: peeled.id };
  }

  private isAbsent(id: ObjectId): boolean {
    const { objects } = this.repository;
    return this.unvouched.has(id) && !objects.info(id);
  }

  private async object(revision: ByteString): Promise<ObjectId | undefined> {
    if (revision.startsWith(':/') && revision.length > 2) return this.search(await this.allTips(), revision.slice(2));
    const split = splitPath(revision);
    if (!split) return this.walk(revision);
    if (split.revision === '') return this.inIndex(split.path);
    const id = await this.walk(split.revision);
    if (id === undefined || this.isAbsent(id)) return undefined;
    const root = await this.history.peel(id, 'tree');
    return root.type === 'tree'
      ? this.idOfEntry(findInTree(this.repository.objects, root.id, this.fromTop(split.path)))
      : undefined;
  }

  private inIndex(text: ByteString): ObjectId | undefined {
    const staged = /^[0-3]:/.test(text);
    const entries = this.repository.index.at(this.fromTop(staged ? text.slice(2) : text));
    return this.idOfEntry(entries.find(({ stage }) => stage === (staged ? Number(text[0]) : 0)));
  }

  private idOfEntry(entry: { mode: number; id: ObjectId } | undefined): ObjectId | undefined {
    if (entry?.mode === MODE.submodule) this.unvouched.add(entry.id);
    return entry?.id;
  }

  private fromTop(path: ByteString): ByteString {
    if (!/^\.\.?\//.test(path)) return path;
    if (this.repository.location.workTree === undefined) {
      throw failure('BAD_REVISION', "relative path syntax can't be used outside working tree");
    }
    return pathFromTop(path, this.repository);
  }

  private async walk(text: ByteString): Promise<ObjectId | undefined> {
    const { name, steps } = parseWalk(text);
    let id = await this.named(name, preferenceFor(steps[0]));
    for (const step of steps) {
      if (id === undefined || this.isAbsent(id)) return undefined;
      if (this.pacer.due()) await this.pacer.rest();
      id = await this.take(step, id, text);
    }
    return id;
  }

  private async take(step: Step, id: ObjectId, text: ByteString): Promise<ObjectId | undefined> {
    const { history } = this;
    if (step.kind === 'peel' && step.type === 'object') return history.typeOf(id) && id;
    if (step.kind === 'peel' && step.type === '') return (await history.peelTags(id)).id;
    const wanted = step.kind === 'peel' ? (step.type as ObjectType) : 'commit';
    const peeled = await history.peel(id, wanted);
    if (peeled.type !== wanted) {
      const message =
        'count' in step
          ? `object ${peeled.id} is a ${peeled.type}, not a commit`
          : `${text}: expected ${wanted} type, but the object dereferences to ${peeled.type} type`;
      this.repository.host.notify({ level: 'error', message });
      return undefined;
    }
    if (step.kind === 'search' && step.text !== '') return this.search([peeled.id], step.text);
    if (!('count' in step) || step.count === 0) return peeled.id;
    return step.kind === 'parent' ? history.parent(peeled.id, step.count) : history.ancestor(peeled.id, step.count);
  }

  private async search(tips: readonly ObjectId[], text: ByteString): Promise<ObjectId | undefined> {
    const test = await messageTest(text);
    return test && this.history.newestWhere(tips, test);
  }

  /** Every commit that a ref names, in the order in which git tries those of equal age. */
  private async allTips(): Promise<ObjectId[]> {
    const { refs } = this.repository;
    const ids = [...refs.list('refs/')].sort(([a], [b]) => compareBytes(b, a)).map(([, id]) => id);
    const tips: ObjectId[] = [];
    for (const id of new Set([refs.resolve('HEAD').id ?? [], ids].flat())) {
      if (this.pacer.due()) await this.pacer.rest();
      const peeled = await this.history.peelTags(id);
      if (peeled.type === 'commit') tips.push(peeled.id);
    }
    return tips;
  }

  private async named(name: ByteString, preference: Preference): Promise<ObjectId | undefined> {
    const { repository } = this;
    const fullId = parseObjectId(name, repository.hash);
    if (fullId) {
      if (warnsOfAmbiguity(repository) && unlessRefused(() => findRefs(repository, name))?.length)
        this.warnAmbiguous(name);
      // A partial clone may lack an object that its remote has.
      if (!repository.objects.isPartial) this.unvouched.add(fullId);
      return fullId;
    }
    const selector = /@\{(?!-|(?:u|upstream|push)\}$)([^{]+)\}$/i.exec(name);
    if (selector) {
      const reflog = this.reflogOf(name.slice(0, selector.index));
      return reflog && selectFromLog(repository, reflog, selector[1]);
    }
    const expanded = expandMarks(repository, name);
    if (expanded === undefined) return undefined;
    const found = findRefs(repository, expanded);
    if (found.length > 1 || (found.length > 0 && this.candidates(name).ids.length === 1)) this.warnAmbiguous(name);
    // `@{-1}` gives a full id after a checkout from a detached HEAD.
    return found[0]?.id ?? parseObjectId(expanded, repository.hash) ?? this.abbreviated(name, preference);
  }

  private warnAmbiguous(name: ByteString): void {
    if (warnsOfAmbiguity(this.repository))
      this.repository.host.notify({ level: 'warning', message: `refname '${name}' is ambiguous.` });
  }

  private reflogOf(name: ByteString): Reflog | undefined {
    const { repository } = this;
    const { refs } = repository;
    const expanded = name === '' ? 'HEAD' : expandMarks(repository, name);
    const logs = (expanded === undefined ? [] : findRefs(repository, expanded)).flatMap((ref: FoundRef) => {
      // With no name, the log is the current branch's and not HEAD's own.
      const own = name === '' ? undefined : refs.log(ref.name);
      const entries = own ?? refs.log(ref.target) ?? (name === '' ? [] : undefined);
      const owner = own ? ref.name : ref.target;
      return entries ? [{ label: name || ref.target.replace(/^refs\/heads\//, ''), owner, ref, entries }] : [];
    });
    if (logs.length > 1) this.warnAmbiguous(name);
    return logs[0];
  }

  private candidates(prefix: ByteString): PrefixSearch {
    const { hash, objects } = this.repository;
    const isPrefix = prefix.length <= 2 * hash.bytes && /^[0-9a-f]{4,}$/i.test(prefix);
    return isPrefix ? objects.store.idsWithPrefix(prefix.toLowerCase()) : { ids: [], faults: [] };
  }

  /** A short id, alone or at the end of what `git describe` prints. */
  private async abbreviated(name: ByteString, preference: Preference): Promise<ObjectId | undefined> {
    const described = /^(.+)-\d+-g([0-9a-f]+)$/is.exec(name);
    const isDescribed = described !== null && isRefName(described[1]);
    const { ids: candidates, faults } = this.candidates(isDescribed ? described[2] : name);
    if (candidates.length === 0 && faults.length > 0) throw faults[0];
    if (candidates.length <= 1) return candidates[0];
    const preferred: ObjectId[] = [];
    for (const id of candidates) {
      if ((isDescribed ? COMMITTISH : preference).includes((await this.history.peelTags(id)).type)) preferred.push(id);
    }
    if (preferred.length === 1) return preferred[0];
    if (isDescribed) return undefined;
    const { notify } = this.repository.host;
    notify({ level: 'error', message: `short object ID ${name.toLowerCase()} is ambiguous` });
    notify({
      level: 'hint',
      message: `The candidates are: ${candidates.map((id) => `${this.history.typeOf(id)} ${id}`).join(', ')}`,
    });
    return undefined;
  }
}
