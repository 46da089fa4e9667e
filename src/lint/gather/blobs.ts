import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { KIB } from '../../base/limits.js';
import type { Awaitable, Pacer } from '../../base/pacer.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { BlobScanner } from '../../effects/blob-scanner.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import { type BlobScan, scanBlob } from '../../git/objects/stream.js';
import type { LintResult } from '../findings.js';

const LARGEST_TEXT = 256 * KIB;

/** `too-large` is a delta that we do not rebuild. All that is known of it is that it is no LFS pointer. */
export type Scanned = BlobFacts | 'missing' | 'too-large';

/** What is known of the stored blobs. Each is read once, however many paths and revisions have it. */
export class Blobs {
  readonly notChecked: LintResult['notChecked'] = { missing: 0, tooLarge: 0 };
  read = 0;
  private readonly known = new Map<string, Scanned>();
  /** Blobs differ in few ways, so equal facts share one object. */
  private readonly distinct = new Map<string, BlobFacts>();

  constructor(
    readonly objects: Objects,
    private readonly pacer: Pacer,
  ) {}

  /** `isCounted` is false for a blob that is read only to compare with. */
  scan(id: ObjectId, encoding: ByteString | undefined, isCounted: boolean): Awaitable<Scanned> {
    const key = encoding === undefined ? id : `${id} ${encoding}`;
    const known = this.known.get(key);
    if (known) return known;
    const keep = (scan: BlobScan<BlobScanner>): Scanned => {
      const facts = scan?.reader?.facts();
      const scanned = facts
        ? getOrCreate(this.distinct, Object.values(facts).join(), () => facts)
        : scan
          ? 'too-large'
          : 'missing';
      if (isCounted && facts) this.read++;
      else if (isCounted) this.notChecked[scan ? 'tooLarge' : 'missing']++;
      this.known.set(key, scanned);
      return scanned;
    };
    const started = scanBlob(this.objects, id, () => new BlobScanner(encoding), this.pacer);
    return started instanceof Promise ? started.then(keep) : keep(started);
  }

  /** Nothing for a large blob. */
  textOf(id: ObjectId): ByteString | undefined {
    const size = this.objects.info(id)?.size ?? Number.POSITIVE_INFINITY;
    this.pacer.budget.spend(Math.min(size, LARGEST_TEXT));
    return size <= LARGEST_TEXT ? this.objects.read(id, 'blob').toString('latin1') : undefined;
  }
}
