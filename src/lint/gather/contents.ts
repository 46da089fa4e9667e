import type { ByteString } from '../../base/bytes.js';
import type { Pacer } from '../../base/pacer.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { encodingOf } from '../../effects/working-tree-encoding.js';
import { isRegularFile } from '../../git/modes.js';
import type { Blobs, Look, Scanned } from './blobs.js';
import { missingBlob } from './hints.js';
import type { Project } from './project.js';

export type Progress = (done: number, total: number) => void;

/** The facts of a project's blobs, by position, as far as they have been asked for. */
export class Contents {
  private readonly scanned: (Scanned | undefined)[];

  /** Without `blobs`, nothing is ever read. A baseline's blobs are not counted, and may be missing. */
  constructor(
    private readonly project: Project,
    private readonly blobs: Blobs | undefined,
    private readonly pacer: Pacer,
    private readonly role: 'subject' | 'baseline' = 'subject',
  ) {
    this.scanned = new Array(project.paths.length).fill(undefined);
  }

  async read(positions: readonly number[], onProgress?: Progress): Promise<void> {
    const { project, blobs, scanned, pacer } = this;
    const { snapshot } = project;
    for (let done = 0; blobs && done < positions.length; done++) {
      if (pacer.due()) {
        await pacer.rest();
        onProgress?.(done, positions.length);
      }
      const at = positions[done];
      if (scanned[at] || !isRegularFile(snapshot.paths.modeAt(at))) continue;
      const started = blobs.scan(
        snapshot.paths.idAt(at),
        encodingOf(project.groupAt[at].outcome),
        this.role === 'subject',
      );
      scanned[at] = started instanceof Promise ? await started : started;
      if (scanned[at] === 'missing' && this.role === 'subject' && !blobs.objects.isPartial)
        throw missingBlob(blobs.objects, snapshot.paths.idAt(at), project.paths.at(at));
    }
  }

  /** `undefined` for a blob that was not asked for, or could not be read. */
  factsAt(position: number): BlobFacts | undefined {
    const scanned = this.scanned[position];
    return typeof scanned === 'object' ? scanned : undefined;
  }

  isTooLarge(position: number): boolean {
    return this.scanned[position] === 'too-large';
  }

  /** Of a blob that was read. */
  sizeAt(position: number): number | undefined {
    return this.factsAt(position) && this.blobs?.sizeOf(this.project.paths.idAt(position));
  }

  /** For the few blobs that were read, and whose facts are not enough. */
  async examine<Result>(position: number, look: Look<Result>): Promise<Result | undefined> {
    return this.factsAt(position) && this.blobs?.examine(this.project.paths.idAt(position), look);
  }

  /** The text of a small file that says something about others, whether or not it is to be judged itself. */
  consult(position: number): ByteString | undefined {
    const { paths } = this.project;
    return isRegularFile(paths.modeAt(position)) ? this.blobs?.textOf(paths.idAt(position)) : undefined;
  }

  /** The text of a small blob that was read. */
  textAt(position: number): ByteString | undefined {
    return this.factsAt(position) && this.blobs?.textOf(this.project.paths.idAt(position));
  }
}
