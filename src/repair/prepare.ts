// Has git make every blob and file of a plan aside, and compares each with what the plan foretold.

import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { quotePath } from '../base/quoting.js';
import type { Conversion } from '../effects/convert.js';
import { CIPHERTEXT_OVERHEAD } from '../effects/filters.js';
import { parseLfsPointer } from '../effects/lfs-pointer.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import { toBuffer } from '../system/buffers.js';
import { lstat } from '../system/files.js';
import { readBytes } from '../system/whole-files.js';
import { linkOrCopy, writeFile } from '../system/writing.js';
import type { Foretold } from './additions.js';
import { isAsCheckedOut } from './copies.js';
import { activeFilter, isCiphertext } from './forms.js';
import type { Git, GitCall } from './git.js';
import type { Entry, Journal } from './journal.js';
import type { State } from './prove.js';
import type { WorkTree } from './work-tree.js';

export type Counter = (label: string) => (done: number, total?: number) => void;

const unforeseen = (path: ByteString, what: string): Error =>
  failure(
    'IO_ERROR',
    `git would ${what} other bytes for '${path}' than the plan foretold, so nothing was changed; ` +
      'a filter, or an attribute file outside the repository, may be the cause',
  );

export class Preparation {
  constructor(
    private readonly state: State,
    private readonly workTree: WorkTree,
    private readonly git: Git,
    private readonly journal: Journal,
    private readonly counter: Counter,
  ) {}

  /** Stores the blobs, and returns their ids. */
  async storeBlobs(): Promise<Map<ByteString, ObjectId>> {
    const { state, journal, workTree } = this;
    const added = [...state.added];
    const tell = this.counter('Preparing files');
    writeFile(journal.at('in/.gitattributes'), new Uint8Array());
    for (const { path, file, outsideName } of state.run.project.files)
      if (file && outsideName === undefined) writeFile(journal.at(`in/${path}`), toBuffer(file.content));
    const nameOf = (path: ByteString, i: number): ByteString => (added[i][1].way === 'as-is' ? `../as-is/${i}` : path);
    for (const [i, [path, { way, isOnDisk, make }]] of added.entries()) {
      // Making and removing a file costs several times as much as a second name for one.
      if (isOnDisk) linkOrCopy(workTree.fullPath(path), journal.at(`in/${path}`));
      else writeFile(journal.at(way === 'as-is' ? `as-is/${i}` : `in/${path}`), make().given);
      tell(i, added.length);
    }
    const ids = new Map<ByteString, ObjectId>();
    for (const isAsIs of [false, true]) {
      const own = [...added.keys()].filter((i) => (added[i][1].way === 'as-is') === isAsIs);
      const made = await this.hashObjects(
        own.map((i) => nameOf(added[i][0], i)),
        isAsIs ? ['--no-filters'] : [],
      );
      for (const [n, i] of own.entries()) ids.set(added[i][0], made[n]);
    }
    const { objects } = workTree.repository;
    for (const [, { id }] of added) objects.foresee(id, undefined);
    objects.store.refresh();
    for (const [path, foretold] of added)
      if (!this.isAsForetold(ids.get(path), foretold)) throw unforeseen(path, 'store');
    return ids;
  }

  /** Checks the entries out into the journal's folder. Returns those that are to replace a file on disk. */
  async checkOut(entries: readonly Entry[]): Promise<Entry[]> {
    if (entries.length === 0) return [];
    const inputFile = this.journal.listEntries(entries);
    await this.git.run(['update-index', '-z', '--index-info'], { ...this.aside, inputFile });
    await this.git.run(['checkout-index', '--all', '--prefix=../out/'], this.aside);
    const tell = this.counter('Checking files');
    const kept: Entry[] = [];
    for (const [i, entry] of entries.entries()) {
      const conversion = this.workTree.conversion((await this.state.run.project.groupOf(entry.path)).outcome);
      if (this.isCheckedOutWell(entry, conversion)) kept.push(entry);
      else if (activeFilter(conversion) !== 'lfs') throw unforeseen(entry.path, 'check out');
      tell(i, entries.length);
    }
    return kept;
  }

  entryFor(path: ByteString, id: ObjectId | undefined): Entry {
    const { project } = this.workTree;
    const at = project.positionOf(path);
    return { path, mode: at === undefined ? MODE.file : project.paths.modeAt(at), id };
  }

  private get aside(): GitCall {
    return { aside: { workTree: this.journal.at('in'), index: this.journal.at('index') } };
  }

  /** Like `git add --renormalize`, this takes no notice of what the index holds. */
  private async hashObjects(names: readonly ByteString[], flags: readonly string[]): Promise<ObjectId[]> {
    if (names.length === 0) return [];
    const lines = names.map((name) => `${quotePath(name, { escapeHighBytes: true })}\n`);
    const tell = this.counter('Adding files');
    const lineBytes = 2 * this.workTree.repository.hash.bytes + 1;
    let bytes = 0;
    const output = await this.git.run(['hash-object', '-w', ...flags, '--stdin-paths'], {
      ...this.aside,
      inputFile: this.journal.write('paths', lines.join('')),
      onOutput(chunk) {
        bytes += chunk.length;
        tell(Math.floor(bytes / lineBytes), names.length);
      },
    });
    return output.split('\n');
  }

  private isAsForetold(id: ObjectId | undefined, foretold: Foretold): boolean {
    if (foretold.way !== 'ciphertext' || !id) return id === foretold.id;
    const blob = this.workTree.readBlob(id);
    return isCiphertext(blob) && blob.length === foretold.make().stored.length;
  }

  /** Git LFS may have been told to leave pointers, and then the file on disk stays. */
  private isCheckedOutWell({ path, id = '' }: Entry, conversion: Conversion): boolean {
    const file = this.journal.at(`out/${path}`);
    const blob = this.state.added.get(path)?.make().stored ?? this.workTree.readBlob(id);
    const filter = activeFilter(conversion);
    if (filter === 'lfs') return lstat(file)?.size === parseLfsPointer(blob)?.size;
    if (filter !== undefined && isCiphertext(blob)) return lstat(file)?.size === blob.length - CIPHERTEXT_OVERHEAD;
    return isAsCheckedOut({ disk: readBytes(file), blob, id, conversion });
  }
}
