import type { Folder } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { MODE } from '../../git/modes.js';
import { idOf } from '../../git/objects/object.js';
import { type Leaf, PathFinder, type TrackedDirectory, topDirectory } from '../../sources/directories.js';
import { readOuterLayers } from '../../sources/outer-layers.js';
import type { Query } from '../../sources/query.js';
import { RuleFiles } from '../../sources/rule-files.js';
import { toBuffer } from '../../system/buffers.js';
import { type LintFile, toLintFile } from './files.js';

/** A source as `lint` reads it: the one to judge, or the one to compare that with. */
export class Side {
  private opened: { readonly top: TrackedDirectory; readonly finder: PathFinder } | undefined;
  private readonly ruleFiles: RuleFiles;
  /** The folders on the way to the latest directory on disk. */
  private readonly folders: { readonly path: ByteString; readonly folder: Folder }[];

  constructor(readonly query: Query) {
    this.ruleFiles = new RuleFiles(query.repository);
    this.folders = [{ path: '', folder: query.source.top }];
  }

  get top(): TrackedDirectory {
    return this.open().top;
  }

  /** Lets go of what was listed. It is read again if it is needed. */
  release(): void {
    this.opened = undefined;
  }

  get isOnDisk(): boolean {
    return this.query.source.kind === 'work-tree';
  }

  /** `info/attributes`. The user's and the system's files are left out, so that a result does not depend on the machine. */
  outerFiles(): LintFile[] {
    return readOuterLayers(this.query.repository).above.map((layer) => toLintFile(layer));
  }

  /** The attribute file of a directory, of which `tracked` is the stored version. */
  async fileIn(directory: ByteString, tracked: Leaf | undefined): Promise<LintFile | undefined> {
    const layer = await (this.isOnDisk
      ? this.folderAt(directory).read(directory, this.query.pacer)
      : this.ruleFiles.fromEntry(directory, tracked, this.query.pacer));
    if (!layer || tracked?.mode !== MODE.link) return layer && toLintFile(layer);
    // Where core.symlinks is false, a link is checked out as a file that holds its target.
    return toLintFile(layer, !layer.file || this.isStoredAs(layer.file.content, tracked) ? 'unfollowed' : 'replaced');
  }

  /** Whether the attribute file on disk may say something else than the index's. */
  async differsOnDisk(directory: ByteString, tracked: Leaf | undefined): Promise<boolean> {
    const layer = await this.folderAt(directory).read(directory, this.query.pacer);
    if (!layer) return false;
    return !tracked || !layer.file || layer.refusals.length > 0 || !this.isStoredAs(layer.file.content, tracked);
  }

  /** Whether a file, or a directory with one, is tracked there. */
  readonly exists = (path: ByteString): boolean => {
    const found = this.open().finder.find(path);
    return found !== undefined && ('directory' in found || found.path === path);
  };

  leafAt(path: ByteString): Leaf | undefined {
    const found = this.open().finder.find(path);
    return found && 'leaf' in found && found.path === path ? found.leaf : undefined;
  }

  private open(): NonNullable<Side['opened']> {
    const top = this.opened?.top ?? topDirectory(this.query);
    this.opened ??= { top, finder: new PathFinder(top) };
    return this.opened;
  }

  private isStoredAs(content: ByteString, { id }: Leaf): boolean {
    return idOf({ type: 'blob', content: toBuffer(content) }, this.query.repository.hash) === id;
  }

  private folderAt(directory: ByteString): Folder {
    const { folders } = this;
    while (!directory.startsWith(folders[folders.length - 1].path)) folders.pop();
    for (let inner = folders[folders.length - 1]; ; folders.push(inner)) {
      if (inner.path === directory) return inner.folder;
      const slash = directory.indexOf('/', inner.path.length);
      inner = {
        path: directory.slice(0, slash + 1),
        folder: inner.folder.child(directory.slice(inner.path.length, slash)),
      };
    }
  }
}
