// Which of the rules about line ends a blob falls under. Each blob is the business of at most one of them.

import type { Outcome } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import { PATCH } from '../../diagnose/vocabulary.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { bypassedFilter, filterOf } from '../../effects/filters.js';
import { lineEndRule, machinesWithCrlf } from '../../effects/line-ends.js';
import { encodingFailure, encodingOf } from '../../effects/working-tree-encoding.js';

/** The attributes that decide how git converts a file. */
export const CONVERSION_ATTRIBUTES = ['text', 'crlf', 'eol', 'filter', 'working-tree-encoding', 'ident'];

const BINARY_FORMAT = /\.(?:pdf|png|jpe?g|gif|ico|zip|gz|jar|ttf|woff2?|wasm|pkl)$/i;

/** A patch to a file with CRLF has both kinds of line end, and applies only with both. */
export const needsExactBytes = (facts: BlobFacts, path: ByteString): boolean =>
  facts.kind === 'exact-format' ||
  (facts.hasCrlf && !facts.kind && (BINARY_FORMAT.test(path) || (facts.hasLf && PATCH.test(path))));

export const isBatchFile = (path: ByteString): boolean => /\.(?:bat|cmd)$/i.test(path);

export const isScript = ({ kind, isBinary }: BlobFacts): boolean =>
  (kind === 'script' || kind === 'shell-script') && !isBinary;

/** Whether a filter or an encoding has something to answer for first. */
export function hasEarlierFault(outcome: Outcome, facts: BlobFacts): boolean {
  const encoding = encodingOf(outcome);
  return (
    bypassedFilter(filterOf(outcome), facts) ||
    encodingFailure(encoding, facts) !== undefined ||
    (encoding !== undefined && facts.hasNul)
  );
}

/** Whether it was stored without its filter, and a checkout converts it. Adding that copy again would store the damage. */
export const isConvertedInPlaceOfFilter = (outcome: Outcome, facts: BlobFacts): boolean =>
  bypassedFilter(filterOf(outcome), facts) && machinesWithCrlf(lineEndRule(outcome), facts) !== 'none';

/** Whether taking the CRs out of it, as adding it again would, loses nothing. */
export const isPlainText = (outcome: Outcome, facts: BlobFacts, path: ByteString): boolean =>
  !facts.isBinary && !needsExactBytes(facts, path) && !hasEarlierFault(outcome, facts);

/** For a cure that takes the CRs out of a stored file. */
export const UNLESS_CRLF_IS_MEANT = 'Where the CRLF is meant, mark the file `-text` instead.';

export const UNLOCK = 'In a clone that is locked, run `git-crypt unlock`, with the key file if you have one.';
