import { readObject } from 'isomorphic-git';
import { zlib } from '../../system/zlib.js';
import type { ObjectId } from '../hash.js';
import { type GitObject, objectHeader } from './object.js';

const refuse = (): Promise<never> => Promise.reject(Object.assign(new Error('not in this view'), { code: 'ENOENT' }));

/**
 * Reads one object through isomorphic-git, which checks its id. Left to itself it would read and hash a whole pack,
 * so it is given a file system that holds just this object, as if it were loose. Returns nothing if the id is wrong.
 */
export async function readChecked(id: ObjectId, { type, content }: GitObject): Promise<GitObject | undefined> {
  const header = Buffer.from(objectHeader({ type, size: content.length }));
  const loose = zlib().deflateSync(Buffer.concat([header, content]), { level: 0, memLevel: 1 });
  const promises = {
    readFile: (path?: string) =>
      path?.endsWith(`/${id.slice(0, 2)}/${id.slice(2)}`) ? Promise.resolve(loose) : refuse(),
    writeFile: refuse,
    mkdir: refuse,
    rmdir: refuse,
    unlink: refuse,
    stat: refuse,
    lstat: refuse,
    readdir: refuse,
    readlink: refuse,
    symlink: refuse,
  };
  try {
    const read = await readObject({ fs: { promises }, gitdir: '/', oid: id, format: 'content' });
    return read.format === 'content' ? { type: read.type, content: Buffer.from(read.object) } : undefined;
  } catch (error) {
    if (error instanceof Error && 'code' in error && error.code === 'InternalError') return undefined;
    throw error;
  }
}
