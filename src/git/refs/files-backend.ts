import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import { listDirectory, lstat, readLink, readText, realPath, stat } from '../../system/files.js';
import { isObserving, type Observed, observe } from '../../system/observations.js';
import { joinPath, pathBelow } from '../../system/paths.js';
import { withFileIfAny } from '../file-pool.js';
import { type HashFormat, type ObjectId, parseObjectId } from '../hash.js';
import { isRefName, type LogEntry, type RefBackend, type RefValue, zoneMinutes } from './backend.js';
import { PackedRefs } from './packed-refs.js';

/** Only the start of a ref's file counts, and `FETCH_HEAD` can be very long. */
const REF_FILE_START = 8 * KIB;
const LONGEST_KEPT_NAME = 256;
const MOST_PACKED_ANSWERS = 64;

/** Refs as files, and in `packed-refs`. */
export class FilesBackend implements RefBackend {
  /** What `packed-refs` has said. One short name is looked for in six places, at every call. */
  private packedAnswers: Observed<Map<ByteString, ObjectId | undefined>> | undefined;

  constructor(
    private readonly directory: ByteString,
    private readonly hash: HashFormat,
    private readonly checkPath: (path: ByteString) => void,
  ) {}

  // The file first: `git pack-refs` writes the packed copy before it deletes the file.
  read(name: ByteString): RefValue | undefined {
    const loose = this.readLoose(name);
    const id = loose || !name.startsWith('refs/') ? undefined : this.fromPacked(name, (packed) => packed.find(name));
    return id ? { id } : loose;
  }

  list(prefix: ByteString): Map<ByteString, RefValue> {
    const refs = new Map<ByteString, RefValue>();
    const folders = [prefix];
    for (const folder of folders) {
      if (!stat(joinPath(this.directory, folder))) continue;
      for (const entry of listDirectory(joinPath(this.directory, folder))) {
        const name = folder + entry;
        if (!isRefName(name)) continue;
        const isFolder = lstat(joinPath(this.directory, name))?.isDirectory();
        const value = isFolder ? undefined : this.readLoose(name);
        if (isFolder) folders.push(`${name}/`);
        else if (value) refs.set(name, value);
      }
    }
    // Most lists, such as that of the replacements, are empty.
    if (!this.fromPacked(prefix, (packed) => packed.withPrefix(prefix).next().value?.id)) return refs;
    this.withPacked((packed) => {
      for (const { name, id } of packed.withPrefix(prefix)) if (!refs.has(name)) refs.set(name, { id });
    });
    return refs;
  }

  log(name: ByteString): LogEntry[] | undefined {
    const path = this.existingFile(`logs/${name}`);
    const lines = path === undefined ? undefined : readText(path)?.split('\n');
    // What follows the last line end is a line still being written.
    return lines
      ?.slice(0, -1)
      .flatMap((line) => this.parseLogLine(line) ?? [])
      .reverse();
  }

  readLoose(name: ByteString): RefValue | undefined {
    const joined = joinPath(this.directory, name);
    const stats = lstat(joined);
    if (!stats) return undefined;
    // Old gits made a symbolic ref as a symbolic link.
    const target = stats.isSymbolicLink() ? readLink(joined) : undefined;
    if (target?.startsWith('refs/') && isRefName(target)) return { target };
    const path = stats.isFile() && this.isDirect(joined) ? joined : this.existingFile(name);
    const content = path && withFileIfAny(path, (file) => file.read(0, REF_FILE_START).toString('latin1'));
    if (content === undefined) return undefined;
    if (content.startsWith('ref:')) return { target: content.slice(4).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '') };
    const id = parseObjectId(content.split(/[ \t\r\n]/, 1)[0], this.hash);
    return id ? { id } : 'broken';
  }

  /** Whether no link lies on the way to a file, which spares asking where each leads. */
  private isDirect(path: ByteString): boolean {
    if (realPath(path) !== path) return false;
    this.checkPath(path);
    return true;
  }

  /** The path of a file, if it is there. `refs` and `logs` may be links, but nothing may lead out of them. */
  private existingFile(name: ByteString): ByteString | undefined {
    const path = realPath(joinPath(this.directory, name));
    if (path === undefined || !stat(path)?.isFile()) return undefined;
    const bounds = ['.', /^(?:logs\/refs|logs|refs)(?=\/)/.exec(name)?.[0] ?? '.'];
    if (!bounds.some((folder) => pathBelow(realPath(joinPath(this.directory, folder)) ?? this.directory, path))) {
      throw failure('BAD_REVISION', `'${name}' is a link to a file outside the repository's refs`);
    }
    this.checkPath(path);
    return path;
  }

  private fromPacked(key: ByteString, find: (packed: PackedRefs) => ObjectId | undefined): ObjectId | undefined {
    // Work that is itself observed must see the file.
    if (isObserving() || key.length > LONGEST_KEPT_NAME) return this.withPacked(find);
    const answers = this.packedAnswers?.isCurrent() ? this.packedAnswers.value : undefined;
    if (answers?.has(key)) return answers.get(key);
    if (answers && answers.size < MOST_PACKED_ANSWERS) return answers.set(key, this.withPacked(find)).get(key);
    this.packedAnswers = observe(() => new Map([[key, this.withPacked(find)]]));
    return this.packedAnswers.value.get(key);
  }

  private withPacked<Result>(use: (packed: PackedRefs) => Result): Result | undefined {
    const path = joinPath(this.directory, 'packed-refs');
    this.checkPath(path);
    return withFileIfAny(path, (file) => use(new PackedRefs(file, this.hash)));
  }

  private parseLogLine(line: ByteString): LogEntry | undefined {
    const match = /^(\w+) (\w+) [^>]*> (\d+) ([-+]\d{4})\t?(.*)/s.exec(line);
    const [oldId, newId] = [match?.[1], match?.[2]].map((text) => parseObjectId(text ?? '', this.hash));
    if (!match || !oldId || !newId) return undefined;
    return { oldId, newId, time: Number(match[3]), zone: zoneMinutes(Number(match[4])), message: match[5] };
  }
}
