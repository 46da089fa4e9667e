import { readObject } from 'isomorphic-git';
import { nameOf } from '../../base/paths.js';
import type { ObjectId } from '../hash.js';
import type { ObjectFiles } from './hand-over.js';
import type { GitObject } from './object.js';

const NOT_FOUND = Object.assign(new Error('no such file'), { code: 'ENOENT' });
const notFound = (): Promise<never> => Promise.reject(NOT_FOUND);

/**
 * A read-only file system of the files that were handed over. With Node's own, isomorphic-git would load every pack of
 * any size, wait for ever on a named pipe, and follow links out of the root.
 */
function fileSystemOf({ contents }: ObjectFiles): Parameters<typeof readObject>[0]['fs'] {
  const promises = {
    readFile: async (path = '') => contents.get(nameOf(path)) ?? notFound(),
    readdir: async () => [...contents.keys()],
    stat: notFound,
    lstat: notFound,
    readlink: notFound,
    writeFile: notFound,
    mkdir: notFound,
    rmdir: notFound,
    unlink: notFound,
    symlink: notFound,
  };
  return { promises };
}

/** Returns `undefined` if isomorphic-git fails. Its errors name neither the file nor the cause, so they are dropped. */
export async function readWithIsomorphicGit(id: ObjectId, files: ObjectFiles): Promise<GitObject | undefined> {
  try {
    const { cache } = files;
    const read = await readObject({ fs: fileSystemOf(files), gitdir: '/', oid: id, format: 'content', cache });
    return read.format === 'content' ? { type: read.type, content: Buffer.from(read.object) } : undefined;
  } catch {
    return undefined;
  }
}
