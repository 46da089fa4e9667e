import { failure, ioFailure } from '../base/errors.js';
import { show } from '../base/quoting.js';
import { type LfsPointer, lfsObjectPath } from '../effects/lfs-pointer.js';
import type { Repository } from '../git/repository.js';
import { readSettings } from '../inspect/settings.js';
import { surroundingsOf } from '../inspect/surroundings.js';
import type { Query } from '../sources/query.js';
import { stat } from '../system/files.js';
import { digest } from '../system/hashing.js';
import { loadIconv } from '../system/iconv.js';
import { isAbsolute, joinPath } from '../system/paths.js';
import { close, fill, openForReading } from '../system/reading.js';
import type { ConversionHost } from './conversion.js';

/** As Git LFS does, it takes an object of the wrong size for a missing one. */
function readLfsObject({ config, location }: Repository, { oid, size }: LfsPointer): Uint8Array | undefined {
  const storage = config.string('lfs.storage') || 'lfs';
  const path = lfsObjectPath(oid, isAbsolute(storage) ? storage : joinPath(location.common.path, storage));
  const found = stat(path);
  if (!found?.isFile() || found.size !== size) return undefined;
  try {
    const fd = openForReading(path);
    try {
      const content = Buffer.allocUnsafeSlow(size);
      return fill(fd, content, 0) === size ? content : undefined;
    } finally {
      close(fd);
    }
  } catch (error) {
    throw ioFailure(`unable to read the LFS object ${oid}`, error);
  }
}

export function conversionHostOf(query: Query): ConversionHost {
  const { repository } = query;
  return {
    settings: readSettings(repository),
    objectFormat: repository.hash.name,
    digest,
    iconv: loadIconv,
    async storedFacts(path) {
      const stored = await surroundingsOf(query)
        .storedAt(path, undefined)
        .finally(() => repository.index.close());
      if (stored.kind === 'unread') throw failure('MISSING_OBJECT', `the stored blob of '${show(path)}' is not here`);
      return stored.kind === 'file' ? stored.facts : undefined;
    },
    lfsContent: (pointer) => readLfsObject(repository, pointer),
  };
}
