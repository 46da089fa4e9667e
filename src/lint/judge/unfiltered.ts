import type { ByteString } from '../../base/bytes.js';
import type { BlobKind } from '../../effects/blob-facts.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { type Advice, append, inTurn } from './advice.js';
import { blameBlobs, type Causes } from './blame.js';
import { isControlFile, isIgnoreFile } from './control-files.js';
import type { Evidence } from './rule.js';

/** The blobs that a filter has stored, at paths that no longer have it. `words` would give it back, after `first`. */
export function blameUnfiltered(
  evidence: Evidence,
  kind: BlobKind,
  effect: string,
  words: ByteString,
  first?: Advice,
): Promise<Causes> {
  const { project, contents } = evidence;
  const isHarmless = (at: number): boolean => contents.factsAt(at)?.kind === kind;
  return blameBlobs(evidence, (group) => {
    const filter = filterOf(group.outcome);
    // A filter that we do not know may be the same program under another name.
    if (filter !== undefined && (kindStoredBy(filter) === kind || (kind === 'ciphertext' && !kindStoredBy(filter))))
      return undefined;
    const place = project.placeOf(group, group.outcome.decided.get('filter'));
    const message = place ? `${effect} This rule takes the filter away.` : effect;
    return (facts, path) =>
      facts.kind === kind &&
      !isControlFile(path) &&
      !isIgnoreFile(path) && {
        place,
        severity: 'warning',
        message,
        advise: (positions) => inTurn(first, append(project, place?.file, positions, words, { isHarmless })),
        followsFromLine: true,
      };
  });
}
