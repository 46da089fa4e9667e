import { ATTRIBUTE_FILE, type Folder, type Layer, type Refusal } from '../attributes/layer.js';
import { RuleFile } from '../attributes/rule-file.js';
import { STEPS } from '../base/budget.js';
import { stepsToCopy } from '../base/byte-costs.js';
import type { ByteString } from '../base/bytes.js';
import type { Awaitable, Pacer } from '../base/pacer.js';
import { directoryOf } from '../base/paths.js';
import { canonicalMode, MODE } from '../git/modes.js';
import type { Repository } from '../git/repository.js';
import { hasCheckedOutCommit } from '../git/submodule.js';
import { confine, isAbsent, modeOf } from '../system/files.js';
import { canBeOnDisk, joinPath } from '../system/paths.js';
import { indexFolder, indexTop, stagedMode } from './index-source.js';
import { isRefusal, RuleFiles, toLayer } from './rule-files.js';
import { EMPTY_FOLDER, type Source } from './source.js';

/** Linux's. Git opens files by their path from the top, so the length of the top's own path does not count. */
const PATH_MAX = 4096;
const HAS_LONG_NAME = /(?:^|\/)[^/]{256}/;

class Disk {
  private readonly files: RuleFiles;
  private readonly top: ByteString;

  constructor(readonly repository: Repository) {
    this.files = new RuleFiles(repository);
    this.top = joinPath(repository.base, '');
  }

  read(directory: ByteString): RuleFile | Refusal | undefined {
    if (directory.length + ATTRIBUTE_FILE.length >= PATH_MAX) return { kind: 'unreadable', systemCode: 'ENAMETOOLONG' };
    const path = this.top + directory + ATTRIBUTE_FILE;
    if (!canBeOnDisk(directory) || isAbsent(path) || (path.length >= PATH_MAX && !HAS_LONG_NAME.test(directory)))
      return undefined;
    confine(this.repository.host, this.top + directory, 'a directory of the work tree');
    return this.files.fromDisk(path, { allowMacros: directory === '', followLinks: false });
  }
}

/** Finding that there is no file to read takes one system call. */
const NO_FILE_STEPS = 2 * STEPS.record;

/** A directory on disk. Where it has no attribute file, the index's stands in. */
class WorkTreeFolder implements Folder {
  private staged: Folder | undefined = undefined;

  constructor(
    private readonly disk: Disk,
    private readonly parent: WorkTreeFolder | undefined,
    private readonly name: ByteString,
  ) {}

  read(path: ByteString, pacer?: Pacer): Awaitable<Layer | undefined> {
    const onDisk = this.disk.read(path);
    pacer?.budget.spend(onDisk instanceof RuleFile ? STEPS.read + stepsToCopy(onDisk.content.length) : NO_FILE_STEPS);
    if (onDisk === undefined) return this.inIndex().read(path, pacer);
    if (!isRefusal(onDisk)) return toLayer(path, onDisk);
    const withRefusal = (layer: Layer | undefined): Layer => ({
      directory: path,
      file: layer?.file,
      refusals: [onDisk, ...(layer?.refusals ?? [])],
    });
    const staged = this.inIndex().read(path, pacer);
    return staged instanceof Promise ? staged.then(withRefusal) : withRefusal(staged);
  }

  child(name: ByteString): Folder {
    return new WorkTreeFolder(this.disk, this, name);
  }

  // Lazy, so that the index is not read while every directory has its file.
  private inIndex(): Folder {
    this.staged ??= this.parent ? this.parent.inIndex().child(this.name) : indexFolder(this.disk.repository);
    return this.staged;
  }
}

/** The mode that git would give to what is on disk. */
export function modeOnDisk(repository: Repository, path: ByteString): number {
  const fullPath = path && joinPath(repository.base, path);
  confine(repository.host, joinPath(repository.base, directoryOf(path)), 'a directory of the work tree');
  const mode = canonicalMode(modeOf(fullPath, path));
  if (mode !== MODE.tree) return mode;
  const staged = stagedMode(repository, path);
  const isSubmodule = staged === undefined ? hasCheckedOutCommit(fullPath, repository.host) : staged === MODE.submodule;
  return isSubmodule ? MODE.submodule : mode;
}

/** In a bare repository this source has no attribute files. */
export function workTreeSource(repository: Repository): Source {
  const { location, config } = repository;
  // Inside `.git/worktrees/NAME`, git learns only from the full configuration that the repository is not bare.
  const hasWorkTree = location.workTree !== undefined || (location.bare && config.boolean('core.bare') === false);
  return {
    kind: 'work-tree',
    top: hasWorkTree ? new WorkTreeFolder(new Disk(repository), undefined, '') : EMPTY_FOLDER,
    tracked: () => indexTop(repository),
    modeOf: (path) => (hasWorkTree ? modeOnDisk(repository, path) : undefined),
  };
}
