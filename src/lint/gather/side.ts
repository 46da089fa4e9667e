import type { Folder, Layer } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import type { Awaitable } from '../../base/pacer.js';
import { MODE } from '../../git/modes.js';
import { idOf } from '../../git/objects/object.js';
import { type Leaf, type TrackedDirectory, treeDirectory } from '../../sources/directories.js';
import { readOuterLayers } from '../../sources/outer-layers.js';
import { PathFinder } from '../../sources/path-finder.js';
import type { Query } from '../../sources/query.js';
import { RuleFiles } from '../../sources/rule-files.js';
import { toBuffer } from '../../system/buffers.js';
import { type LintFile, toLintFile } from './files.js';

/** A source as `lint` reads it: the one to judge, or the one to compare that with. */
export class Side {
  private tracked: TrackedDirectory | undefined;
  private readonly finder: PathFinder;
  private readonly ruleFiles: RuleFiles;
  /** The folders on the way to the latest directory on disk. */
  private readonly folders: { readonly path: ByteString; readonly folder: Folder }[];

  constructor(readonly query: Query) {
    this.finder = new PathFinder(query.pacer.budget);
    this.ruleFiles = new RuleFiles(query.repository);
    this.folders = [{ path: '', folder: query.source.top }];
  }

  get top(): TrackedDirectory {
    const { repository, source } = this.query;
    // A source notes what its resolver will need of each tree, but lint resolves from the snapshot.
    this.tracked ??= source.tree === undefined ? source.tracked() : treeDirectory(repository, source.tree);
    return this.tracked;
  }

  get isOnDisk(): boolean {
    return this.query.source.kind === 'work-tree';
  }

  /** `info/attributes`. The user's and the system's files are left out, so that a result does not depend on the machine. */
  outerFiles(): LintFile[] {
    return readOuterLayers(this.query.repository).above.map((layer) => toLintFile(layer));
  }

  /** The attribute file of a directory, of which `tracked` is the stored version. */
  fileIn(directory: ByteString, tracked: Leaf | undefined): Awaitable<LintFile | undefined> {
    const layer = this.isOnDisk
      ? this.folderAt(directory).read(directory, this.query.pacer)
      : this.ruleFiles.fromEntry(directory, tracked, this.query.pacer);
    return layer instanceof Promise
      ? layer.then((read) => this.asLintFile(read, tracked))
      : this.asLintFile(layer, tracked);
  }

  /** Whether the attribute file on disk may differ from the index's. */
  async differsOnDisk(directory: ByteString, tracked: Leaf | undefined): Promise<boolean> {
    const layer = await this.folderAt(directory).read(directory, this.query.pacer);
    if (!layer) return false;
    return !tracked || !layer.file || layer.refusals.length > 0 || !this.isStoredAs(layer.file.content, tracked);
  }

  /** Whether a file, or a directory with one, is tracked there. */
  readonly exists = (path: ByteString): boolean => {
    const found = this.finder.find(this.top, path);
    return found !== undefined && ('directory' in found || found.path === path);
  };

  leafAt(path: ByteString): Leaf | undefined {
    return this.finder.leafAt(this.top, path);
  }

  private asLintFile(layer: Layer | undefined, tracked: Leaf | undefined): LintFile | undefined {
    if (!layer || tracked?.mode !== MODE.link) return layer && toLintFile(layer);
    // Where core.symlinks is false, a link is checked out as a file that holds its target.
    return toLintFile(layer, !layer.file || this.isStoredAs(layer.file.content, tracked) ? 'unfollowed' : 'replaced');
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
