// Objects, read by the caller's isomorphic-git.
import { expandOid, type FsClient, readBlob, readTree, resolveRef, type TreeEntry } from 'isomorphic-git';
import { getOrCreate } from '../base/collections.js';
import { asCheckAttrError, CheckAttrError, type ErrorCode } from '../base/errors.js';

/** The arguments that every command of isomorphic-git takes. */
export interface Store {
  readonly fs: FsClient;
  readonly gitdir: string;
  readonly cache: object;
}

/** Gives the content of the file at a path from the top. */
export type ReadFile = (path: string) => Promise<Uint8Array | undefined>;

const failAs =
  (code: ErrorCode, message: string) =>
  (cause: unknown): never => {
    throw Object(cause).code === 'NotFoundError'
      ? new CheckAttrError(code, message, { cause })
      : asCheckAttrError(cause);
  };

export async function blobOf(store: Store, oid: string): Promise<Uint8Array> {
  return (await readBlob({ ...store, oid }).catch(failAs('MISSING_OBJECT', `the blob ${oid} is missing`))).blob;
}

type Entry = Pick<TreeEntry, 'type' | 'mode' | 'oid'>;

export interface Revision {
  /** The entry at a path, or that of the submodule in which it lies. */
  find(path: string): Promise<(Entry & { readonly path: string }) | undefined>;
  readonly read: ReadFile;
}

/** The revision that `ref` names now. */
export async function openRevision(store: Store, ref: string): Promise<Revision> {
  const top = await resolveRef({ ...store, ref })
    .catch((error) => (/^[0-9a-f]{4,39}$/.test(ref) ? expandOid({ ...store, oid: ref }) : Promise.reject(error)))
    .catch(failAs('BAD_REVISION', `'${ref}' names no revision`));
  const trees = new Map<string, Promise<Map<string, TreeEntry>>>();
  const list = (oid: string): Promise<Map<string, TreeEntry>> =>
    readTree({ ...store, oid }).then(
      ({ tree }) => new Map(tree.map((entry) => [entry.path, entry])),
      (error) => {
        trees.delete(oid);
        return failAs('MISSING_OBJECT', `the object ${oid} is missing`)(error);
      },
    );
  // With its `filepath`, `readBlob` would report a missing object just as it reports a file that was never there.
  const find: Revision['find'] = async (path) => {
    let entry: Entry | undefined = { type: 'tree', mode: '040000', oid: top };
    const names: string[] = [];
    for (const name of path.split('/').filter(Boolean)) {
      if (entry?.type === 'commit') break;
      if (entry?.type !== 'tree') return undefined;
      const oid: string = entry.oid;
      entry = (await getOrCreate(trees, oid, () => list(oid))).get(name);
      names.push(name);
    }
    return entry && { ...entry, path: names.join('/') };
  };
  const read: ReadFile = async (path) => {
    const entry = await find(path);
    return entry?.type === 'blob' ? blobOf(store, entry.oid) : undefined;
  };
  return { find, read };
}
