import type { Budget } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { KIB, LIMITS } from '../../base/limits.js';
import type { Awaitable, Pacer } from '../../base/pacer.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { BlobScanner } from '../../effects/blob-scanner.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import { type BlobScan, scanBlob } from '../../git/objects/stream.js';
import type { LintResult } from '../findings.js';
import { IdMap } from './id-map.js';

const LARGEST_TEXT = 256 * KIB;
const EXAMINED_BYTES = 150;

/** A question to the content of a blob. Its answer is kept, and so must be small. */
export type Look<Result> = (content: ByteString, budget: Budget) => Result;

class Collector {
  content: ByteString = '';

  add(piece: Buffer): void {
    this.content += piece.toString('latin1');
  }
}

/** `too-large` is a delta that we do not rebuild. All that is known of it is that it is no LFS pointer. */
export type Scanned = BlobFacts | 'missing' | 'too-large';

function areSameFacts(facts: BlobFacts, other: Scanned): boolean {
  if (typeof other === 'string') return false;
  let key: keyof BlobFacts;
  for (key in facts) if (facts[key] !== other[key]) return false;
  return true;
}

/** What is known of the stored blobs. Each is read once, however many paths and revisions have it. */
export class Blobs {
  readonly notChecked: LintResult['notChecked'] = { missing: 0, tooLarge: 0 };
  read = 0;
  /** Blobs differ in few ways, so each has only the number of its result here, from 1. */
  private readonly results: Scanned[] = ['missing', 'missing', 'too-large'];
  private readonly numbers = new Map<string, number>();
  private latest = 0;
  private readonly byEncoding = new Map<ByteString | undefined, IdMap>();
  private readonly examined = new Map<Look<unknown>, Map<ObjectId, unknown>>();

  constructor(
    readonly objects: Objects,
    private readonly pacer: Pacer,
  ) {}

  /** `isCounted` is false for a blob that is read only to compare with. */
  scan(id: ObjectId, encoding: ByteString | undefined, isCounted: boolean): Awaitable<Scanned> {
    const known = getOrCreate(this.byEncoding, encoding, () => new IdMap(this.objects.hash.bytes));
    const number = known.get(id);
    if (number > 0) return this.results[number];
    const keep = (scan: BlobScan<BlobScanner>): Scanned => {
      const facts = scan?.reader?.facts();
      if (isCounted && facts) this.read++;
      else if (isCounted) this.notChecked[scan ? 'tooLarge' : 'missing']++;
      const own = facts ? this.numberOf(facts) : this.results.lastIndexOf(scan ? 'too-large' : 'missing', 2);
      known.add(id, own);
      return this.results[own];
    };
    const started = scanBlob(this.objects, id, () => new BlobScanner(encoding), this.pacer);
    return started instanceof Promise ? started.then(keep) : keep(started);
  }

  private numberOf(facts: BlobFacts): number {
    // Neighbours are mostly alike, and comparing is cheaper than making the key.
    if (!areSameFacts(facts, this.results[this.latest]))
      this.latest = getOrCreate(this.numbers, JSON.stringify(facts), () => this.results.push(facts) - 1);
    return this.latest;
  }

  /** What `look` makes of a whole blob, of which it is asked once. `undefined` for one that is very large. */
  async examine<Result>(id: ObjectId, look: Look<Result>): Promise<Result | undefined> {
    const { objects, pacer } = this;
    const seen = getOrCreate(this.examined, look, () => new Map<ObjectId, unknown>());
    if (!seen.has(id) && this.sizeOf(id) <= LIMITS.lintDeltaBytes) {
      const read = (await scanBlob(objects, id, () => new Collector(), pacer))?.reader;
      pacer.budget.hold(EXAMINED_BYTES);
      seen.set(id, read && look(read.content, pacer.budget));
    }
    return seen.get(id) as Result | undefined;
  }

  /** Endless for a blob that is missing. */
  sizeOf(id: ObjectId): number {
    return this.objects.info(id)?.size ?? Number.POSITIVE_INFINITY;
  }

  /** `undefined` for a large blob. */
  textOf(id: ObjectId): ByteString | undefined {
    return this.sizeOf(id) <= LARGEST_TEXT
      ? this.objects.read(id, 'blob', undefined, this.pacer.budget).toString('latin1')
      : undefined;
  }
}
