import { type Outcome, valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import type { BlobFacts, BlobKind } from './blob-facts.js';

export function filterOf(outcome: Outcome): ByteString | undefined {
  const value = valueIn(outcome, 'filter');
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** git-crypt puts this signature and a nonce before the content, whose length it keeps. */
export const CIPHERTEXT_START: ByteString = '\0GITCRYPT\0';
export const CIPHERTEXT_OVERHEAD = 22;

/** What a filter stores, for those that we know. git-crypt has one filter for each key. */
export function kindStoredBy(filter: ByteString | undefined): BlobKind | undefined {
  return filter === 'lfs' ? 'lfs-pointer' : /^git-crypt(?:-|$)/.test(filter ?? '') ? 'ciphertext' : undefined;
}

/** Whether the blob was stored without its filter. Git LFS leaves an empty file as it is, and git-crypt does not. */
export function bypassedFilter(filter: ByteString | undefined, facts: BlobFacts): boolean {
  const kind = kindStoredBy(filter);
  return kind !== undefined && facts.kind !== kind && !(facts.isEmpty && kind === 'lfs-pointer');
}

/** Whether we know nothing of what a filter does, so that no file under it can be called unmodified. */
export const isOpaque = (filter: ByteString | undefined): boolean =>
  filter !== undefined && kindStoredBy(filter) === undefined;
