import type { Outcome } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { hasCode } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { directoryOf, isNormal } from '../base/paths.js';
import { isConflictMarker } from '../diagnose/broken-lines.js';
import { type Iconv, needsIconv } from '../effects/code-pages.js';
import type { Conversion } from '../effects/convert.js';
import { type LfsPointer, lfsObjectPath } from '../effects/lfs-pointer.js';
import type { Settings } from '../effects/settings.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import type { ObjectId } from '../git/hash.js';
import { isRegularFile } from '../git/modes.js';
import { objectHeader } from '../git/objects/object.js';
import type { Repository } from '../git/repository.js';
import { readSettings } from '../inspect/settings.js';
import { soundLines } from '../lint/gather/files.js';
import type { Project } from '../lint/gather/project.js';
import { lstat, realPath, stat } from '../system/files.js';
import { createHasher } from '../system/hashing.js';
import { loadIconv } from '../system/iconv.js';
import { joinPath } from '../system/paths.js';
import { canReplace } from '../system/replace-file.js';
import { type FileStats, readBytes, readInPieces } from '../system/whole-files.js';
import { isSame, Obstacle } from './forms.js';
import { type Kinship, kinshipOf, type Pair } from './kinship.js';
import type { Survey } from './survey.js';

/** A larger file is never held in memory. It can still go into Git LFS. */
export const LARGEST_CONVERTED = 32 * MIB;

const EDITED = new Obstacle('has edits that are not staged; stage or discard them first');
const DELETED = new Obstacle('is deleted, and that is not staged; stage that or restore it first');
const NOT_PLAIN = new Obstacle('is no regular file, or lies behind a symbolic link');
const UNTRACKED = new Obstacle('is not tracked; run `git add` on it first');
const MARKERS = new Obstacle('has the markers of a conflict; resolve it first');
const NO_BLOB = new Obstacle('has a blob that this clone lacks, or that is too large to rebuild');

/** The files on disk and their staged blobs, as they were when we first looked. It changes nothing. */
export class WorkTree {
  readonly settings: Settings;
  private iconv: Iconv | undefined;
  private readonly plainDirectories = new Map<ByteString, boolean>();
  private readonly stats = new Map<ByteString, FileStats | undefined>();
  private readonly kinships = new Map<ByteString, Kinship | Obstacle>();
  private readonly asStored = new Set<ByteString>();
  private readonly pointers = new Map<ByteString, LfsPointer>();

  /** Without a survey there is no git, and only attribute files may change. */
  constructor(
    readonly repository: Repository,
    readonly project: Project,
    readonly survey: Survey | undefined,
  ) {
    const settings = readSettings(repository);
    const filters = [...settings.filters].filter((name) => name !== 'lfs' || survey?.hasLfs !== false);
    this.settings = { ...settings, filters: new Set(filters) };
  }

  /** Loads what `conversion` needs for the paths of a project. */
  async prepareFor({ groups }: Project): Promise<void> {
    if (groups.some(({ outcome }) => needsIconv(encodingOf(outcome)))) this.iconv ??= await loadIconv();
  }

  conversion(outcome: Outcome): Conversion {
    return { outcome, settings: this.settings, iconv: this.iconv };
  }

  fullPath(path: ByteString): ByteString {
    return joinPath(this.repository.base, path);
  }

  /** `undefined` where nothing is, or the way there is not plain. */
  statsAt(path: ByteString): FileStats | undefined {
    if (!this.stats.has(path)) this.stats.set(path, this.isReachable(path) ? lstat(this.fullPath(path)) : undefined);
    return this.stats.get(path);
  }

  read(path: ByteString): Buffer {
    return readBytes(this.fullPath(path));
  }

  readBlob(id: ObjectId): Buffer {
    return this.repository.objects.read(id, 'blob');
  }

  sizeOfBlob(id: ObjectId): number | undefined {
    return this.repository.objects.info(id)?.size;
  }

  /** Why a file must be left alone. A path that is neither tracked nor on disk may be created. */
  obstacleAt(path: ByteString): Obstacle | undefined {
    const marked = this.survey?.marked.get(path);
    if (marked) return marked;
    if (this.project.positionOf(path) === undefined)
      return !this.isReachable(path) ? NOT_PLAIN : this.statsAt(path) && UNTRACKED;
    const kinship = this.kinshipAt(path);
    return kinship instanceof Obstacle ? kinship : kinship === 'edited' ? EDITED : undefined;
  }

  obstacleToEditing(path: ByteString): Obstacle | undefined {
    const obstacle = this.obstacleAt(path) ?? this.conflictIn(path);
    if (obstacle || !this.statsAt(path)) return obstacle;
    return canReplace(this.fullPath(path)) ? undefined : new Obstacle('is read-only, or its directory is');
  }

  /** Which side's rules are right is not ours to guess. */
  conflictIn(path: ByteString): Obstacle | undefined {
    const file = this.project.files.find((each) => each.path === path);
    return file && soundLines(file).some(isConflictMarker) ? MARKERS : undefined;
  }

  isUnstaged(path: ByteString): boolean {
    return [EDITED, UNTRACKED].some((each) => each === this.obstacleAt(path));
  }

  kinshipAt(path: ByteString): Kinship | Obstacle {
    return getOrCreate(this.kinships, path, () => this.findKinship(path));
  }

  /** The file and its blob, under today's rules, if neither is large. */
  pairAt(path: ByteString): Pair | undefined {
    const { project } = this;
    const at = project.positionOf(path);
    const stats = this.statsAt(path);
    if (at === undefined || !stats?.isFile()) return undefined;
    const id = project.paths.idAt(at);
    if (Math.max(stats.size, this.sizeOfBlob(id) ?? Number.POSITIVE_INFINITY) > LARGEST_CONVERTED) return undefined;
    const conversion = this.conversion(project.groupAt[at].outcome);
    return { disk: this.read(path), blob: this.readBlob(id), id, conversion };
  }

  /** Whether the file on disk has been found to have just the bytes of this blob. */
  holdsBlob(path: ByteString, id: ObjectId): boolean {
    return this.asStored.has(path) && this.project.idOf(path) === id;
  }

  /** For a large file that has no obstacle. */
  pointerAt(path: ByteString): LfsPointer | undefined {
    return this.pointers.get(path);
  }

  /** The file that holds a pointer's content, if this clone has it. */
  lfsObject({ oid, size }: LfsPointer): ByteString | undefined {
    const { config, location } = this.repository;
    const storage = joinPath(location.common.path, config.string('lfs.storage') || 'lfs');
    const file = joinPath(storage, lfsObjectPath(oid).slice('lfs/'.length));
    return stat(file)?.size === size ? file : undefined;
  }

  /** Whether the way to a path stays in the work tree, and leads through no link. */
  isReachable(path: ByteString): boolean {
    if (!isNormal(path) || /(?:^|\/)\.git\//i.test(path)) return false;
    return getOrCreate(this.plainDirectories, directoryOf(path), () => {
      const full = this.fullPath(directoryOf(path)).replace(/(?<=[^/:])\/$/, '');
      return realPath(full) === full;
    });
  }

  /** Known only while the blob is a loose object. Git renews that file's other times when it adds the same again. */
  private timeOfAdding(id: ObjectId): number | undefined {
    return lstat(joinPath(this.repository.location.common.path, `objects/${id.slice(0, 2)}/${id.slice(2)}`))
      ?.birthtimeMs;
  }

  private findKinship(path: ByteString): Kinship | Obstacle {
    const { project, survey } = this;
    const at = project.positionOf(path);
    const stats = this.statsAt(path);
    if (at === undefined) return UNTRACKED;
    if (!stats) return this.isReachable(path) ? DELETED : NOT_PLAIN;
    if (!stats.isFile() || !isRegularFile(project.paths.modeAt(at))) return NOT_PLAIN;
    try {
      const pair = this.pairAt(path);
      if (!pair) return this.kinshipOfLarge(path, stats.size, project.paths.idAt(at));
      if (isSame(pair.disk, pair.blob)) this.asStored.add(path);
      if (isSame(pair.disk, survey?.decrypted.get(path))) return 'source';
      return kinshipOf(pair, {
        isUntouched: survey?.touched.has(path) === false,
        isOlderThanBlob: () => stats.ctimeMs <= (this.timeOfAdding(pair.id) ?? 0),
      });
    } catch (error) {
      if (hasCode(error, 'LIMIT_EXCEEDED', 'MISSING_OBJECT')) return NO_BLOB;
      if (hasCode(error, 'IO_ERROR')) return new Obstacle('cannot be read');
      throw error;
    }
  }

  private kinshipOfLarge(path: ByteString, size: number, id: ObjectId): Kinship {
    const asBlob = createHasher(this.repository.hash.name).update(objectHeader({ type: 'blob', size }));
    const asObject = createHasher('sha256');
    readInPieces(this.fullPath(path), (piece) => asBlob.update(piece) && asObject.update(piece));
    this.pointers.set(path, { oid: asObject.digest('hex'), size });
    return asBlob.digest('hex') === id ? 'derived' : 'edited';
  }
}
