import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { systemCode } from '../base/errors.js';
import { KIB, MIB } from '../base/limits.js';
import type { Pacer } from '../base/pacer.js';
import { directoriesAbove } from '../base/paths.js';
import type { BlobFacts } from '../effects/blob-facts.js';
import { BlobScanner } from '../effects/blob-scanner.js';
import { needsIconv } from '../effects/code-pages.js';
import { factsOf, unlessMisencoded } from '../effects/convert.js';
import { toUtf8 } from '../effects/reencode.js';
import type { Repository } from '../git/repository.js';
import { lstat, unlessRefused } from '../system/files.js';
import { loadIconv } from '../system/iconv.js';
import { canBeOnDisk, joinPath } from '../system/paths.js';
import { close, fill, openForReading } from '../system/reading.js';

const PIECE_BYTES = 64 * KIB;
/** As with a blob, the size of an ordinary file costs the budget nothing. */
const FREE_BYTES = 16 * MIB;
/** A file is decoded in one piece, so for a larger one the blob must stand in. */
const LARGEST_DECODED = MIB;

/** Git adds nothing that lies beyond a symbolic link. */
function isRegularFile(top: ByteString, path: ByteString): boolean {
  for (const directory of directoriesAbove(path))
    if (!lstat(joinPath(top, directory.slice(0, -1)))?.isDirectory()) return false;
  return lstat(joinPath(top, path))?.isFile() ?? false;
}

/** Git looks at a file with an encoding only once it is UTF-8. */
async function scanDecoded(fd: number, encoding: ByteString, pacer: Pacer): Promise<BlobFacts | undefined> {
  const buffer = Buffer.allocUnsafe(LARGEST_DECODED + 1);
  const size = fill(fd, buffer, 0);
  if (size > LARGEST_DECODED) return undefined;
  const iconv = needsIconv(encoding) ? await pacer.waitFor(loadIconv()) : undefined;
  const text = unlessMisencoded(() => toUtf8(buffer.subarray(0, size), encoding, iconv));
  return text && factsOf(text);
}

/** The facts of a regular file in the work tree, up to its first NUL. `undefined` if there is none that can be read. */
export async function scanFileOnDisk(
  { location: { workTree } }: Repository,
  path: ByteString,
  encoding: ByteString | undefined,
  pacer: Pacer,
): Promise<BlobFacts | undefined> {
  pacer.budget.spend(STEPS.read);
  if (workTree === undefined || !canBeOnDisk(path) || !unlessRefused(() => isRegularFile(workTree, path)))
    return undefined;
  let fd: number | undefined;
  try {
    fd = openForReading(joinPath(workTree, path), { followLinks: false });
    if (encoding !== undefined) return await scanDecoded(fd, encoding, pacer);
    const scanner = new BlobScanner();
    const buffer = Buffer.allocUnsafe(PIECE_BYTES);
    for (let at = 0; ; at += PIECE_BYTES) {
      const piece = buffer.subarray(0, fill(fd, buffer, at));
      scanner.add(piece);
      if (piece.length < PIECE_BYTES || piece.includes(0)) return scanner.facts();
      if (at >= FREE_BYTES) pacer.budget.spend(PIECE_BYTES >> 3);
      if (pacer.due()) await pacer.rest();
    }
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  } finally {
    if (fd !== undefined) close(fd);
  }
}
