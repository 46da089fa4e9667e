import type { FileLimit } from '../attributes/file-scan.js';
import { ATTRIBUTE_FILE, type Layer, type Refusal, tooManyRules } from '../attributes/layer.js';
import { RuleFile } from '../attributes/rule-file.js';
import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { CacheSection } from '../base/cache.js';
import { systemCode } from '../base/errors.js';
import { KIB, LIMITS, MIB } from '../base/limits.js';
import type { Awaitable } from '../base/pacer.js';
import { Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { isMissing } from '../system/files.js';
import { type ReadOptions, readFile } from '../system/reading.js';

export const isRefusal = (read: RuleFile | Refusal | undefined): read is Refusal =>
  read !== undefined && !(read instanceof RuleFile);

export function toLayer(directory: ByteString, read: RuleFile | Refusal | undefined): Layer | undefined {
  if (read === undefined) return undefined;
  return isRefusal(read) ? { directory, file: undefined, refusals: [read] } : { directory, file: read, refusals: [] };
}

/** All that is kept of a file past a limit, so that it is not read again. */
interface Oversized {
  readonly exceeded: FileLimit;
}

type Section = CacheSection<RuleFile | Oversized>;

const LONGEST_KEY = 4 * KIB;
/** How much a file may gain by its matchers and lines, and stay in the cache. */
const MOST_GROWTH_KEPT = 16 * MIB;

/** Caches a file, and keeps its weight true. If it outgrows its place, its scan stays in a new file. */
function keep(section: Section, key: string, file: RuleFile): RuleFile {
  let weight = file.bytes;
  section.set(key, file, weight);
  file.onGrowth = () => {
    const { bytes, progress } = file;
    if (progress.exceeded) {
      section.set(key, { exceeded: progress.exceeded }, 0);
    } else if (bytes - progress.bytes > MOST_GROWTH_KEPT + 16 * progress.lineCount) {
      file.onGrowth = undefined;
      keep(section, key, new RuleFile(file.content, file.options, progress));
    } else if (bytes > weight * 1.125) {
      weight = bytes;
      section.set(key, file, weight);
    }
  };
  return file;
}

/** Loads attribute files, and parses each distinct content once. */
export class RuleFiles {
  private readonly section: Section;

  constructor(private readonly repository: Repository) {
    this.section = repository.cache.section('rules');
  }

  /** Git follows a link to a file outside the tree, but not to one in it. */
  fromDisk(
    path: ByteString,
    { allowMacros, ...how }: { allowMacros: boolean } & ReadOptions,
  ): RuleFile | Refusal | undefined {
    let text: ByteString | undefined;
    try {
      text = readFile(path, LIMITS.attributeFileBytes - 1, how);
    } catch (error) {
      const code = systemCode(error);
      if (code === undefined) throw error;
      if (isMissing(code)) return undefined;
      if (code !== 'EISDIR') return { kind: 'unreadable', systemCode: code };
      // Git opens a directory of this name, and reads nothing from it.
      text = '';
    }
    if (text === undefined) return { kind: 'too-large', medium: 'disk' };
    const key = this.keyFor(text.length > LONGEST_KEY ? `file ${path}` : `text ${text}`, allowMacros);
    const kept = this.section.get(key);
    return kept instanceof RuleFile && kept.content === text ? kept : this.add(key, text, 'disk', allowMacros);
  }

  /** The layer of `directory`, whose attribute file is this entry of a tree or the index. */
  fromEntry(
    directory: ByteString,
    entry: { readonly mode: number; readonly id: ObjectId } | undefined,
    pacer?: Pacer,
  ): Awaitable<Layer | undefined> {
    if (!entry || entry.mode === MODE.tree || entry.mode === MODE.submodule) return undefined;
    const key = this.keyFor(this.repository.objects.actualId(entry.id), directory === '');
    const kept = this.section.get(key);
    pacer?.budget.spend(STEPS.record);
    if (kept instanceof RuleFile) return toLayer(directory, kept);
    if (kept) throw tooManyRules(directory + ATTRIBUTE_FILE, kept.exceeded);
    const size = this.repository.objects.info(entry.id)?.size ?? 0;
    pacer?.budget.spend(STEPS.read);
    if (size >= LIMITS.attributeFileBytes) return toLayer(directory, { kind: 'too-large', medium: 'blob' });
    return this.load(directory, entry.id, key, pacer ?? Pacer.unshared());
  }

  private async load(directory: ByteString, id: ObjectId, key: string, pacer: Pacer): Promise<Layer> {
    const { objects, cache } = this.repository;
    let isOwnRead = false;
    const read = async (): Promise<RuleFile> => {
      isOwnRead = true;
      const content = await objects.load(id, 'blob', `'${directory}${ATTRIBUTE_FILE}'`, pacer);
      return this.add(key, content.toString('latin1'), 'blob', directory === '');
    };
    for (;;) {
      try {
        const reading = cache.once(key, read);
        return { directory, file: await (isOwnRead ? reading : pacer.waitFor(reading)), refusals: [] };
      } catch (error) {
        // What stopped another call, whose read this one waited for, does not stop this one.
        if (isOwnRead) throw error;
        pacer.throwIfStopped();
      }
    }
  }

  private keyFor(identity: string, allowMacros: boolean): string {
    return `${identity} ${allowMacros} ${this.repository.ignoreCase}`;
  }

  private add(key: string, content: ByteString, medium: 'disk' | 'blob', allowMacros: boolean): RuleFile {
    return keep(
      this.section,
      key,
      new RuleFile(content, { medium, allowMacros, ignoreCase: this.repository.ignoreCase }),
    );
  }
}
