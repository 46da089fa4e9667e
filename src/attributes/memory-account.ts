import type { Budget } from '../base/budget.js';
import { MIB } from '../base/limits.js';
import type { RuleFile } from './rule-file.js';

/** Past this much remembered, a resolver starts afresh, so that endless input takes bounded memory. */
const MOST_REMEMBERED_BYTES = 20 * MIB;
const MOST_FOR_LARGE_FILES = 64 * MIB;

/** A resolver's share of its call's memory: the files in use, and what it remembers and can forget. */
export class MemoryAccount {
  /** Whether it is time to forget. */
  isFull = false;
  private bytes = 0;
  private bytesInUse = 0;
  private largestFileBytes = 0;
  private readonly files = new Set<RuleFile>();

  constructor(private readonly budget: Budget) {}

  /** Below zero for what has shrunk, which another call may have paid for. */
  add(bytes: number): void {
    const added = Math.max(bytes, -this.bytes);
    this.budget.hold(added);
    this.bytes += added;
    // Without room for a few of the largest files, each would be parsed again at every visit.
    const forFiles = Math.min(MOST_FOR_LARGE_FILES, 4 * this.largestFileBytes);
    this.isFull = this.bytes > this.bytesInUse + MOST_REMEMBERED_BYTES + forFiles;
  }

  /** A file counts once, however many directories have it. */
  addFile(file: RuleFile): void {
    if (this.files.has(file)) return;
    const bytes = file.bytesWithoutLines;
    this.largestFileBytes = Math.max(this.largestFileBytes, bytes);
    this.add(bytes);
    this.files.add(file);
  }

  /** From now on only these files and `bytes` count. */
  restart(files: readonly RuleFile[], bytes: number): void {
    this.budget.release(this.bytes);
    this.bytes = 0;
    this.files.clear();
    this.add(bytes);
    for (const file of files) this.addFile(file);
    this.bytesInUse = this.bytes;
    this.isFull = false;
  }
}
