// The caller's `fs`, of either kind that isomorphic-git takes.
import type { FsClient } from 'isomorphic-git';
import { badRequest } from '../library/arguments.js';

type Method = (...args: unknown[]) => Promise<unknown>;

const REQUIRED = ['readFile', 'writeFile', 'mkdir', 'rmdir', 'unlink', 'stat', 'lstat', 'readdir'] as const;
const OPTIONAL = ['readlink', 'symlink', 'rm', 'cp', 'chmod', 'rename'] as const;

export type Methods = Record<(typeof REQUIRED)[number], Method> & Partial<Record<(typeof OPTIONAL)[number], Method>>;

export interface Stats {
  readonly size: number;
  isFile(): boolean;
}

/** isomorphic-git's own test: called with nothing, such a method rejects, and one with a callback throws. */
function returnsPromises({ readFile }: Methods, owner: object): boolean {
  try {
    return readFile.call(owner).catch(() => {}) !== undefined;
  } catch {
    return false;
  }
}

/** The methods of `fs`, each bound and returning a promise. */
export function methodsOf(fs: FsClient): Methods {
  const { promises } = Object(fs);
  const owner: Methods = Object.getOwnPropertyDescriptor(Object(fs), 'promises')?.enumerable ? promises : Object(fs);
  const missing = REQUIRED.find((name) => typeof owner[name] !== 'function');
  if (missing) throw badRequest(`fs must be a file system that isomorphic-git takes, and has no ${missing}`);
  const isPromised = returnsPromises(owner, owner);
  const entries = [...REQUIRED, ...OPTIONAL].flatMap((name) => {
    const method = owner[name]?.bind(owner);
    if (!method) return [];
    const promised: Method = (...args) =>
      new Promise((resolve, reject) => {
        method(...args, (error: unknown, result: unknown) => (error ? reject(error) : resolve(result)));
      });
    return [[name, isPromised ? method : promised]];
  });
  return Object.fromEntries(entries);
}

const codeOf = (error: unknown): unknown => Object(error).code;

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
  throw error;
}

export class Disk {
  constructor(readonly methods: Methods) {}

  /** A symbolic link counts as a file only with `stat`. */
  async fileAt(path: string, look: 'stat' | 'lstat' = 'stat'): Promise<Stats | undefined> {
    const stats = (await this.methods[look](path).catch(unlessMissing)) as Stats | undefined;
    return stats?.isFile() ? stats : undefined;
  }

  /** `undefined` if there is no regular file. */
  async read(path: string, look?: 'lstat'): Promise<Uint8Array | undefined> {
    if (!(await this.fileAt(path, look))) return undefined;
    return (await this.methods.readFile(path).catch(unlessMissing)) as Uint8Array | undefined;
  }

  /** Makes the directories too. Where the file system can rename, no reader ever sees a part of the file. */
  async create(path: string, content: Uint8Array): Promise<void> {
    const { writeFile, rename, unlink } = this.methods;
    await this.makeParentOf(path);
    const written = rename ? `${path}.${Math.random().toString(36).slice(2)}.tmp` : path;
    try {
      await writeFile(written, content);
      await rename?.(written, path);
    } catch (error) {
      await unlink(written).catch(() => {});
      throw error;
    }
  }

  private async makeParentOf(path: string): Promise<void> {
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    if (parent === '' || (await this.methods.stat(parent).catch(unlessMissing))) return;
    await this.makeParentOf(parent);
    await this.methods.mkdir(parent).catch((error) => {
      if (codeOf(error) !== 'EEXIST') throw error;
    });
  }
}
