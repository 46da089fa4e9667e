// Follows git-crypt's files through a change, to find those that it takes out from under their rule.
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoryOf, nameOf } from '../../base/paths.js';
import { CIPHERTEXT_OVERHEAD, filterOf, kindStoredBy } from '../../effects/filters.js';
import type { ObjectId } from '../../git/hash.js';
import { isRegularFile } from '../../git/modes.js';
import { inflateStart } from '../../git/objects/inflate.js';
import type { Objects } from '../../git/objects/objects.js';
import { filteredAs } from './files.js';
import type { Project } from './project.js';
import { rulesAbove } from './rules-above.js';
import type { Side } from './side.js';
import type { Tracked } from './tracked.js';

/** What a path without a filter was before the change. */
export interface FormerSecret {
  /** Where its ciphertext was. */
  readonly path: ByteString;
  /** The filter that encrypted that path, if it had one. */
  readonly filter: ByteString | undefined;
}

/** By position. */
export type FormerSecrets = ReadonlyMap<number, FormerSecret>;

interface Ciphertext {
  readonly path: ByteString;
  readonly id: ObjectId;
  readonly size: number;
}

/** Reads only the start of the blob. Ciphertext is like no other blob, so git never stores it as a delta. */
function sizeOfCiphertext(objects: Objects, id: ObjectId): number | undefined {
  return objects.store.use(objects.actualId(id), (stored) => {
    const deflated = stored.deflated();
    if (!deflated) return {};
    const { file, offset, headerBytes } = deflated;
    const end = headerBytes + CIPHERTEXT_OVERHEAD;
    const start = inflateStart(file, offset, end, `object ${id}`).toString('latin1', headerBytes, end);
    return filteredAs(start) === 'ciphertext' ? { size: stored.info().size } : {};
  })?.size;
}

/** The ciphertext among `old` that is no longer at its path. */
async function goneCiphertext(now: Project, old: Tracked, { query }: Side): Promise<Ciphertext[]> {
  const gone: Ciphertext[] = [];
  const sizes = new Map<ObjectId, number | undefined>();
  let kept = 0;
  await now.each(old.positions(), (at) => {
    const [path, id] = [old.at(at), old.idAt(at)];
    while (kept < now.paths.length && now.paths.at(kept) < path) kept++;
    if (!isRegularFile(old.modeAt(at)) || (now.paths.at(kept) === path && now.paths.idAt(kept) === id)) return;
    if (!sizes.has(id)) {
      query.pacer.budget.spend(STEPS.record);
      sizes.set(id, sizeOfCiphertext(query.repository.objects, id));
    }
    const size = sizes.get(id);
    if (size !== undefined) gone.push({ path, id, size });
  });
  return gone;
}

async function encryptingFilter(rules: Project, path: ByteString): Promise<ByteString | undefined> {
  const filter = filterOf((await rules.groupOf(path)).outcome);
  return kindStoredBy(filter) === 'ciphertext' ? filter : undefined;
}

const countEncryptingLines = (rules: Project): number =>
  [...rules.lines()].filter(({ line }) =>
    line.words.some(({ name, value }) => name === 'filter' && kindStoredBy(`${value}`) === 'ciphertext'),
  ).length;

const extensionOf = (path: ByteString): ByteString => /\.[^./]*$/.exec(path)?.[0] ?? nameOf(path);

const stemOf = (path: ByteString): ByteString => nameOf(path).replace(/(?<!^)\.[^.]*$/, '');

/** The same length alone could be chance. */
const isAkin = (a: ByteString, b: ByteString): boolean =>
  extensionOf(a) === extensionOf(b) || stemOf(a) === stemOf(b) || directoryOf(a) === directoryOf(b);

/**
 * The paths of `now` that have no filter, and hold ciphertext that has left its rule, or the next version of some.
 * `old` has at least the paths of `before` that have changed. A change that takes the rule away means to do so.
 */
export async function findFormerSecrets(now: Project, side: Side, before: Side, old: Tracked): Promise<FormerSecrets> {
  const found = new Map<number, FormerSecret>();
  const gone = await goneCiphertext(now, old, before);
  if (gone.length === 0) return found;
  const paths = gone.map(({ path }) => path);
  const [oldRules, newRules] = [await rulesAbove(before, paths), await rulesAbove(side, paths)];
  const dropsRule = countEncryptingLines(newRules) < countEncryptingLines(oldRules);
  // A filter that we do not know may be git-crypt under another name.
  const hasNoFilter = (at: number): boolean =>
    isRegularFile(now.paths.modeAt(at)) && filterOf(now.groupAt[at].outcome) === undefined;
  const moved = new Map<ObjectId | number, FormerSecret[]>();
  await now.each(gone, async ({ path, id, size }) => {
    const secret = { path, filter: await encryptingFilter(oldRules, path) };
    if (secret.filter ? !(await encryptingFilter(newRules, path)) : dropsRule) return;
    const at = now.positionOf(path);
    if (at !== undefined && hasNoFilter(at)) found.set(at, secret);
    // It may have moved as it was stored, or as the plain text that an unlocked work tree has.
    for (const key of side.leafAt(path) ? [] : [id, size - CIPHERTEXT_OVERHEAD])
      getOrCreate(moved, key, (): FormerSecret[] => []).push(secret);
  });
  await now.each(moved.size > 0 ? now.paths.positions() : [], (at) => {
    const [path, id] = [now.paths.at(at), now.paths.idAt(at)];
    if (!hasNoFilter(at) || before.leafAt(path)) return;
    const size = side.query.repository.objects.info(id)?.size ?? -1;
    const secret = moved.get(id)?.[0] ?? moved.get(size)?.find((each) => isAkin(each.path, path));
    if (secret) found.set(at, secret);
  });
  return found;
}
