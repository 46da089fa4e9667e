import { constants } from 'node:fs';
import { ATTRIBUTE_FILE, type Layer, type Refusal } from '../attributes/layer.js';
import type { Awaitable } from '../attributes/resolver.js';
import { RuleFile } from '../attributes/rule-file.js';
import { checkRuleCount } from '../attributes/size.js';
import type { ByteString } from '../base/bytes.js';
import type { CacheSection } from '../base/cache.js';
import { systemCode } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { isMissing, readBounded } from '../system/files.js';

export const isRefusal = (read: RuleFile | Refusal | undefined): read is Refusal =>
  read !== undefined && !(read instanceof RuleFile);

export function toLayer(directory: ByteString, read: RuleFile | Refusal | undefined): Layer | undefined {
  if (read === undefined) return undefined;
  return isRefusal(read) ? { directory, file: undefined, refusals: [read] } : { directory, file: read, refusals: [] };
}

/** Loads attribute files, and parses each distinct content once. */
export class RuleFiles {
  private readonly section: CacheSection<RuleFile>;

  constructor(private readonly repository: Repository) {
    this.section = repository.cache.section('rules');
  }

  /** Git follows a link to a file outside the tree, but not to one in it. */
  fromDisk(
    path: ByteString,
    { allowMacros, followLinks }: { allowMacros: boolean; followLinks: boolean },
  ): RuleFile | Refusal | undefined {
    let content: Buffer | 'too-large';
    try {
      content = readBounded(path, LIMITS.attributeFileBytes - 1, followLinks ? 0 : (constants.O_NOFOLLOW ?? 0));
    } catch (error) {
      const code = systemCode(error);
      if (code === undefined) throw error;
      if (isMissing(code)) return undefined;
      if (code !== 'EISDIR') return { kind: 'unreadable', systemCode: code };
      // Git opens a directory of this name, and reads nothing from it.
      content = Buffer.alloc(0);
    }
    if (content === 'too-large') return { kind: 'too-large', medium: 'disk' };
    checkRuleCount(content, path);
    const text = content.toString('latin1');
    const key = this.keyFor(`disk ${text}`, allowMacros);
    return this.kept(key) ?? this.parse(key, text, 'disk', allowMacros);
  }

  /** The layer of `directory`, whose attribute file is this entry of a tree or the index. */
  fromEntry(
    directory: ByteString,
    entry: { readonly mode: number; readonly id: ObjectId } | undefined,
  ): Awaitable<Layer | undefined> {
    if (!entry || entry.mode === MODE.tree || entry.mode === MODE.submodule) return undefined;
    const { objects, cache } = this.repository;
    const allowMacros = directory === '';
    const key = this.keyFor(objects.actualId(entry.id), allowMacros);
    const kept = this.kept(key);
    if (kept) return toLayer(directory, kept);
    const size = objects.info(entry.id)?.size ?? 0;
    if (size >= LIMITS.attributeFileBytes) return toLayer(directory, { kind: 'too-large', medium: 'blob' });
    const load = async (): Promise<RuleFile> => {
      const name = directory + ATTRIBUTE_FILE;
      const content = await objects.load(entry.id, 'blob', `'${name}'`);
      checkRuleCount(content, name);
      return this.parse(key, content.toString('latin1'), 'blob', allowMacros);
    };
    return cache.once(key, load).then((file) => toLayer(directory, file));
  }

  private keyFor(identity: string, allowMacros: boolean): string {
    return `${identity} ${allowMacros} ${this.repository.ignoreCase}`;
  }

  private kept(key: string): RuleFile | undefined {
    const file = this.section.get(key);
    // Its matcher grows with use, so it is weighed again.
    if (file) this.section.set(key, file, file.bytes);
    return file;
  }

  private parse(key: string, content: ByteString, medium: 'disk' | 'blob', allowMacros: boolean): RuleFile {
    const file = new RuleFile(content, {
      medium,
      allowMacros,
      ignoreCase: this.repository.ignoreCase,
    });
    this.section.set(key, file, file.bytes);
    return file;
  }
}
