import type { Budget } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { type Structure, withLf } from './line-ends.js';
import { pdf } from './pdf.js';
import { zip } from './zip.js';

/** What has become of a binary file's line ends. */
export type Damage = 'to-lf' | 'to-crlf';

const STRUCTURES: readonly [RegExp, Structure][] = [
  [/^PK\x03\x04/, zip],
  [/^%PDF-/, pdf],
];

/** The conversion that a file's own structure shows. `undefined` does not mean that it is sound. */
export function damageOf(bytes: ByteString, budget: Budget): Damage | undefined {
  // The signature has both kinds of line end, just for this.
  if (bytes.startsWith('\x89PNG\n\x1a\n')) return 'to-lf';
  if (/^\x89PNG\r\r?\n\x1a\r\n/.test(bytes)) return 'to-crlf';
  const structure = STRUCTURES.find(([start]) => start.test(bytes))?.[1];
  if (!structure || structure.isInPlace(bytes)) return undefined;
  if (!bytes.includes('\r\n')) return structure.hasLostCrs(bytes, budget) ? 'to-lf' : undefined;
  if (/(?<!\r)\n/.test(bytes)) return undefined;
  // Undoing it also takes away the CRs that the original had.
  const undone = withLf(bytes);
  return structure.isInPlace(undone) || structure.hasLostCrs(undone, budget) ? 'to-crlf' : undefined;
}
