import type { ByteString } from '../base/bytes.js';
import { KIB } from '../base/limits.js';
import type { Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import type { Objects } from '../git/objects/objects.js';
import { scanBlob } from '../git/objects/stream.js';
import type { TrackedEntry } from '../sources/source.js';
import { type BlobFacts, FactFinder, LARGEST_POINTER } from './blob-facts.js';
import type { LintResult } from './findings.js';

const LARGEST_TEXT = 256 * KIB;

export type Progress = (done: number, total: number) => void;

/** What is known of the stored blobs. Each is read once, however many paths and revisions have it. */
export class Contents {
  readonly notChecked: LintResult['notChecked'] = { missing: 0, tooLarge: 0 };
  private readonly byId = new Map<ObjectId, BlobFacts | undefined>();
  private readonly paths = new Set<ByteString>();

  constructor(private readonly objects: Objects) {}

  get blobsRead(): number {
    return this.byId.size - this.notChecked.missing - this.notChecked.tooLarge;
  }

  async read(entries: readonly TrackedEntry[], pacer: Pacer, onProgress?: Progress): Promise<void> {
    const { objects, byId } = this;
    for (const [done, { id, path }] of entries.entries()) {
      this.paths.add(path);
      if (pacer.due()) {
        await pacer.rest();
        onProgress?.(done, entries.length);
      }
      if (byId.has(id)) continue;
      const started = scanBlob(objects, id, () => new FactFinder());
      const scan = started instanceof Promise ? await started : started;
      if (!scan && !objects.isPartial) throw objects.missing(id, 'blob', `'${path}'`);
      if (!scan?.reader) this.notChecked[scan ? 'tooLarge' : 'missing']++;
      byId.set(
        id,
        scan?.reader?.facts() ??
          (scan && scan.size > LARGEST_POINTER ? { isEmpty: false, isPointer: false } : undefined),
      );
    }
  }

  /** Nothing for a path whose blob was not asked for, or could not be read. */
  factsOf({ id, path }: TrackedEntry): BlobFacts | undefined {
    return this.paths.has(path) ? this.byId.get(id) : undefined;
  }

  /** The text of a small blob that was read. */
  textOf(entry: TrackedEntry): ByteString | undefined {
    const isSmall =
      this.factsOf(entry)?.isBinary !== undefined && (this.objects.info(entry.id)?.size ?? 0) <= LARGEST_TEXT;
    return isSmall ? this.objects.read(entry.id, 'blob').toString('latin1') : undefined;
  }
}
