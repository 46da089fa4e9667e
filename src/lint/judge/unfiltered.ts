import type { ByteString } from '../../base/bytes.js';
import type { BlobKind } from '../../effects/blob-facts.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { guess, type Step } from '../cure.js';
import { blameBlobs, type PathProblems } from './blame.js';
import { isControlFile, isIgnoreFile } from './control-files.js';
import { insert } from './edits.js';
import type { Evidence, WithBlobs } from './rule.js';

/** The blobs that a filter has stored, at paths that no longer have it. `words` would give it back, after `first`. */
export function blameUnfiltered(
  evidence: Evidence & WithBlobs,
  kind: BlobKind,
  effect: string,
  words: ByteString,
  first: readonly Step[] = [],
  hasJustLeftItsRule: (position: number) => boolean = () => false,
): Promise<PathProblems> {
  const { project, contents } = evidence;
  const isHarmless = (at: number): boolean => contents.factsAt(at)?.kind === kind;
  return blameBlobs(evidence, (group) => {
    const filter = filterOf(group.outcome);
    // A filter that we do not know may be the same program under another name.
    if (filter !== undefined && (kindStoredBy(filter) === kind || (kind === 'ciphertext' && !kindStoredBy(filter))))
      return undefined;
    const place = project.placeOf(group, group.outcome.decided.get('filter'));
    const message = place ? `${effect} This rule takes the filter away.` : effect;
    return (facts, path, at) =>
      facts.kind === kind &&
      !isControlFile(path) &&
      !isIgnoreFile(path) && {
        place,
        message,
        ...(hasJustLeftItsRule(at) && {
          harm: 'proven',
          message: `It has left the path that its rule names. ${message}`,
        }),
        cure: (positions) =>
          // Taking a file out of Git LFS was meant to store its content.
          place && kind === 'lfs-pointer'
            ? guess({ kind: 'unfilter', from: kind })
            : guess(first, insert(project, place?.file, positions, words, { isHarmless })),
        lacks: 'filter',
      };
  });
}
