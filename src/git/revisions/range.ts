import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import type { Repository } from '../repository.js';
import { History } from './history.js';
import { mergeBases } from './merge-base.js';
import { Revisions } from './revisions.js';

export interface Range {
  readonly from: ByteString;
  readonly to: ByteString;
  /** Whether it has three dots. */
  readonly isSymmetric: boolean;
}

/** Splits `A..B` or `A...B`. An end that is left out is `HEAD`. */
export function parseRange(text: ByteString): Range | undefined {
  const dots = /\.\.\.?/.exec(text);
  if (!dots || text === '..') return undefined;
  const [from, to] = [text.slice(0, dots.index), text.slice(dots.index + dots[0].length)];
  return { from: from || 'HEAD', to: to || 'HEAD', isSymmetric: dots[0] === '...' };
}

/** What `git diff` compares when given these revisions. One alone may be a range. */
export async function endsToCompare(
  repository: Repository,
  text: ByteString,
  second: ByteString | undefined,
  pacer: Pacer,
): Promise<[ByteString, ByteString | undefined]> {
  const range = second === undefined && parseRange(text);
  if (!range) return [text, second];
  const revisions = new Revisions(repository, pacer);
  const [from, to] = [await revisions.find(range.from), await revisions.find(range.to)];
  // Dots can also be part of one revision, as in `main:a..b` or `:/wait...`.
  if (from === undefined || to === undefined) return [text, undefined];
  if (!range.isSymmetric) return [from, to];
  const history = new History(repository, pacer);
  const [left, right] = [await history.peelTags(from), await history.peelTags(to)];
  if (left.type !== 'commit' || right.type !== 'commit')
    throw failure('BAD_REVISION', `${text}: both ends must be commits`);
  const [base, ...others] = await mergeBases(history, left.id, right.id, pacer);
  if (base === undefined) {
    const advice = history.isShallow ? '; this clone is shallow, so try `git fetch --unshallow`' : '';
    throw failure('BAD_REVISION', `${text}: no merge base${advice}`);
  }
  if (others.length > 0)
    repository.host.notify({ level: 'warning', message: `${text}: multiple merge bases, using ${base}` });
  return [base, right.id];
}
