// Whether a file on disk is an edit, or only another form of its blob.
import type { ByteString } from '../base/bytes.js';
import {
  type Conversion,
  factsOf,
  toStored,
  unlessMisencoded,
  withCrlf,
  withLf,
  withoutEncoding,
} from '../effects/convert.js';
import { CIPHERTEXT_OVERHEAD, filterOf, kindStoredBy } from '../effects/filters.js';
import { collapseIdent } from '../effects/ident.js';
import { parseLfsPointer } from '../effects/lfs-pointer.js';
import { toUtf8 } from '../effects/reencode.js';
import { activeFilter, checkedOut, isCiphertext, isSame, pointerTo } from './forms.js';

/**
 * `derived`: the file can be made again from the blob, so writing over it loses nothing. `source`: the blob can be made
 * from the file, which may hold more, such as the CRs that a wrong rule took out.
 */
export type Kinship = 'derived' | 'source' | 'edited';

export interface Pair {
  readonly disk: Uint8Array;
  readonly blob: Uint8Array;
  readonly id: ByteString;
  readonly conversion: Conversion;
}

/** Whether the two differ only in what `git add --renormalize` takes out. */
function normaliseAlike({ disk, blob, conversion }: Pair): boolean {
  const [ofDisk, ofBlob] = [disk, blob].map((bytes) =>
    [conversion, withoutEncoding(conversion)].map((each) => unlessMisencoded(() => toStored(bytes, each))),
  );
  return ofDisk.some((one) => ofBlob.some((other) => isSame(one, other)));
}

/** For a file that git itself wrote or read last, under rules that may be gone. */
function kinshipByOlderRule({ disk, blob, conversion: { settings } }: Pair): Kinship {
  const { hasCrlf } = factsOf(blob);
  const writesCrlf = settings.autocrlf === true || settings.eol === 'crlf' || settings.nativeEol === 'crlf';
  // Otherwise the CRs are more likely the author's than a checkout's.
  if ((hasCrlf || writesCrlf) && isSame(disk, withCrlf(blob))) return 'derived';
  if (isSame(withLf(disk), blob)) return 'source';
  const decoded = ['UTF-16', 'UTF-32'].flatMap((name) => unlessMisencoded(() => toUtf8(disk, name, undefined)) ?? []);
  return [disk, ...decoded].some((text) => [text, withLf(text)].some((each) => isSame(collapseIdent(each), blob)))
    ? 'derived'
    : 'edited';
}

/** What is known of a file beyond its bytes. */
export interface Signs {
  /** Whether nobody has written to it since git last wrote or read it. */
  readonly isUntouched: boolean;
  isOlderThanBlob(): boolean;
}

export function kinshipOf(pair: Pair, signs: Signs): Kinship {
  const { disk, blob } = pair;
  if (isSame(disk, blob)) return 'derived';
  const kinship = kinshipByContent(pair, signs);
  // Where every line ends in CRLF, either could have been made from the other. Then the older one is the source.
  return kinship === 'derived' && isSame(withLf(disk), blob) && signs.isOlderThanBlob() ? 'source' : kinship;
}

function kinshipByContent(pair: Pair, { isUntouched }: Signs): Kinship {
  const { disk, blob, id, conversion } = pair;
  if (isSame(disk, checkedOut(blob, conversion, id))) return 'derived';
  const pointer = parseLfsPointer(blob);
  if (pointer && pointer.oid === parseLfsPointer(pointerTo(disk))?.oid) return 'source';
  // git-crypt checks out a short file that is stored in the clear as an empty one.
  const isEncrypted = kindStoredBy(filterOf(conversion.outcome)) === 'ciphertext';
  if (isEncrypted && disk.length === 0 && blob.length <= CIPHERTEXT_OVERHEAD) return 'derived';
  if (normaliseAlike(pair)) return 'source';
  return isUntouched ? kinshipByOlderRule(pair) : 'edited';
}

/** Whether `git status` would call the file unmodified. Under a filter that we cannot run, it is taken to. */
export function isUnmodified({ disk, blob, conversion }: Pair): boolean {
  const filter = activeFilter(conversion);
  if (filter === 'lfs') return isSame(pointerTo(disk), blob);
  if (filter !== undefined) return !isCiphertext(disk);
  const replaced = blob.includes(0x0d) ? factsOf(blob) : undefined;
  return isSame(
    unlessMisencoded(() => toStored(disk, conversion, replaced)),
    blob,
  );
}
