import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import { unlessRefused } from '../../system/files.js';
import { isNullId, type ObjectId } from '../hash.js';
import type { LogEntry } from '../refs/backend.js';
import type { ResolvedRef } from '../refs/refs.js';
import type { Repository } from '../repository.js';
import { formatDate, parseDate } from './dates.js';
import { pushTargetOf, upstreamOf } from './tracking.js';

export interface FoundRef {
  /** As found by the search, before any symbolic ref is followed. */
  readonly name: ByteString;
  readonly target: ByteString;
  readonly id: ObjectId;
}

/** In `ref@{n}`, a number from here on is a time. */
const FIRST_TIMESTAMP = 100_000_000;

const searchOrder = (name: ByteString): ByteString[] => [
  name,
  `refs/${name}`,
  `refs/tags/${name}`,
  `refs/heads/${name}`,
  `refs/remotes/${name}`,
  `refs/remotes/${name}/HEAD`,
];

export const warnsOfAmbiguity = ({ config }: Repository): boolean => config.boolean('core.warnambiguousrefs') ?? true;

function previousCheckout({ refs }: Repository, count: number): ByteString | undefined {
  const departures = (refs.log('HEAD') ?? []).flatMap(
    ({ message }) => /^checkout: moving from (.*?) to /s.exec(message)?.[1] ?? [],
  );
  return departures[count - 1];
}

/** Spells out `@`, `@{-n}`, `@{upstream}` and `@{push}`. Returns nothing if there was no such checkout. */
export function expandMarks(repository: Repository, written: ByteString): ByteString | undefined {
  let name = written.replace(/^@(?=$|@\{)/, 'HEAD');
  const previous = /^@\{-(\d+)\}/.exec(name);
  if (previous) {
    const branch = previousCheckout(repository, Number(previous[1]));
    if (branch === undefined) return undefined;
    name = branch + name.slice(previous[0].length);
  }
  const mark = /@\{(u|upstream|push)\}$/i.exec(name);
  if (!mark || name.includes(':')) return name;
  const named = name.slice(0, mark.index);
  const branch = named === '' || named === 'HEAD' ? repository.refs.currentBranch() : named;
  if (branch === undefined) throw failure('BAD_REVISION', 'HEAD does not point to a branch');
  const exists = repository.refs.resolve(`refs/heads/${branch}`).id !== undefined;
  return (mark[1].toLowerCase() === 'push' ? pushTargetOf : upstreamOf)(branch, repository.config, exists);
}

/** The refs that a short name can mean, in git's order. */
export function findRefs(repository: Repository, shortName: ByteString): FoundRef[] {
  const found: FoundRef[] = [];
  for (const name of searchOrder(shortName)) {
    const resolve = (): ResolvedRef => repository.refs.resolve(name);
    // After the first, a ref is only worth a warning.
    const { name: target = name, id, fault } = (found.length > 0 ? unlessRefused(resolve) : resolve()) ?? {};
    if (id) found.push({ name, target, id });
    else if (fault === 'dangling' && name !== 'HEAD')
      repository.host.notify({ level: 'warning', message: `ignoring dangling symref ${name}` });
    else if (fault === 'broken' && name.includes('/'))
      repository.host.notify({ level: 'warning', message: `ignoring broken ref ${name}` });
    if (id && !warnsOfAmbiguity(repository)) break;
  }
  return found;
}

export interface Reflog {
  /** The ref's name in messages. */
  readonly label: ByteString;
  /** The ref whose log this is. */
  readonly owner: ByteString;
  readonly ref: FoundRef;
  readonly entries: readonly LogEntry[];
}

/** What the ref was after an entry. Where the next entry does not go on from it, as after a renaming, git takes the ref as it is now. */
function valueAfter({ host }: Repository, { owner, ref, entries }: Reflog, position: number, time?: number): ObjectId {
  const entry = entries[position];
  const warn = (what: string): void =>
    host.notify({ level: 'warning', message: `log for ref ${owner} ${what} ${formatDate(entry.time, entry.zone)}` });
  const next = entries[position - 1];
  if (next && !isNullId(next.oldId)) {
    if (next.oldId !== entry.newId) warn('has gap after');
    return entry.newId;
  }
  if (entry.time === time) return entry.newId;
  if (entry.newId !== ref.id) warn('unexpectedly ended on');
  return ref.id;
}

/** The value that `ref@{selector}` had, where the selector counts back or is a date. */
export function selectFromLog(repository: Repository, log: Reflog, selector: ByteString): ObjectId {
  const { label, ref, entries } = log;
  const number = /^\d+$/.test(selector) ? Number(selector) : undefined;
  const oldest = entries.at(-1);
  if (number === 0 && !oldest) return ref.id;
  if (!oldest) throw failure('BAD_REVISION', `log for ${log.owner} is empty`);
  if (number !== undefined && number < FIRST_TIMESTAMP) {
    if (number < entries.length) return valueAfter(repository, log, number);
    if (number === entries.length && !isNullId(oldest.oldId)) return oldest.oldId;
    throw failure('BAD_REVISION', `log for '${label}' only has ${entries.length} entries`);
  }
  const time = number ?? parseDate(selector, new Date());
  const position = entries.findIndex((entry) => entry.time <= time);
  if (position >= 0) return valueAfter(repository, log, position, time);
  repository.host.notify({
    level: 'warning',
    message: `log for '${label}' only goes back to ${formatDate(oldest.time, oldest.zone)}`,
  });
  return isNullId(oldest.oldId) ? oldest.newId : oldest.oldId;
}
