import type { FsClient } from 'isomorphic-git';
import { type ByteString, encodeText } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import type { Iconv } from '../effects/code-pages.js';
import type { LineEndOptions } from '../effects/settings.js';
import { type ConversionHost, type Filters, PathConverter } from '../library/conversion.js';
import { withOptions } from '../library/conversion-options.js';
import { GivenFiles } from '../library/given-files.js';
import { type GivenRules, outcomeUnder } from '../library/given-reader.js';
import type { Disk } from './disk.js';
import type { GitDirectory } from './git-directory.js';
import { stagedIds } from './staged-ids.js';
import { blobOf, openRevision, type ReadFile, type Revision, type Store } from './store.js';

export interface WorkTree {
  readonly fs: FsClient;
  readonly disk: Disk;
  readonly dir: string;
  readonly ref: string | undefined;
  readonly cache: object | undefined;
  readonly lineEnds: LineEndOptions;
  readonly filters: Filters | undefined;
  readonly iconv: Iconv | undefined;
}

const isSame = (a: Uint8Array, b: Uint8Array): boolean => a.length === b.length && a.every((byte, i) => byte === b[i]);

/** The rules, settings and index of a work tree, each read once and only when needed. It serves one command. */
export class Snapshot {
  private readonly store: Store;
  private readonly host: ConversionHost;
  private readonly rulesForAdd: GivenRules;
  private readonly rulesForCheckout: GivenRules;
  private staged: Promise<ReturnType<typeof stagedIds> | undefined> | undefined;
  private revision: Promise<Revision> | undefined;

  constructor(
    private readonly workTree: WorkTree,
    readonly directory: GitDirectory,
  ) {
    const { fs, disk, dir, ref, cache = {}, lineEnds, filters, iconv } = workTree;
    const { ignoreCase } = directory;
    this.store = { fs, gitdir: directory.path, cache };
    const readStaged: ReadFile = (path) => this.readStaged(path);
    this.host = withOptions(directory.conversionHost(readStaged, iconv), { ...lineEnds, filters });
    const blobs = (read: ReadFile): GivenFiles => new GivenFiles(read, { medium: 'blob', ignoreCase });
    // Git follows no `.gitattributes` that is a symbolic link.
    const onDisk = (): GivenFiles =>
      new GivenFiles((path) => disk.read(`${dir}/${path}`, 'lstat'), { medium: 'disk', ignoreCase });
    this.rulesForAdd = this.rulesOf(onDisk(), blobs(readStaged));
    // A checkout reads files, then deletes some, and then writes. So writing must not reuse the rules that reading found.
    this.rulesForCheckout =
      ref === undefined
        ? this.rulesOf(onDisk(), blobs(readStaged))
        : this.rulesOf(
            blobs((path) => this.readAt(ref, path)),
            onDisk(),
          );
  }

  async toBlob(path: string, content: Uint8Array): Promise<Uint8Array> {
    const converter = await this.converter(this.rulesForAdd, encodeText(path));
    try {
      const { blob, lfs } = await converter.toBlob(content);
      if (lfs) await this.directory.keepLfsObject(lfs, content);
      return blob;
    } catch (error) {
      // A file may be older than its encoding's rule, or checked out without it. Git then finds it unmodified.
      const staged = hasCode(error, 'BAD_ENCODING') && (await this.readStaged(path));
      if (staged && (isSame(content, staged) || isSame(content, await converter.toWorkTree(staged, 'go-on'))))
        return staged;
      throw error;
    }
  }

  async toWorkTree(path: string, blob: Uint8Array): Promise<Uint8Array> {
    return (await this.converter(this.rulesForCheckout, encodeText(path))).toWorkTree(blob, 'go-on');
  }

  private async converter(rules: GivenRules, path: ByteString): Promise<PathConverter> {
    return new PathConverter(path, await outcomeUnder(rules, path, new Pacer()), this.host);
  }

  /** As in git, a directory's file comes from `second` only where `first` has none. */
  private rulesOf(first: GivenFiles, second: GivenFiles): GivenRules {
    const { outer, ignoreCase } = this.directory;
    const layerIn: GivenRules['layerIn'] = (directory) => {
      const layer = first.layerIn(directory);
      const orSecond = (found: Awaited<typeof layer>): typeof layer => found ?? second.layerIn(directory);
      return layer instanceof Promise ? layer.then(orSecond) : orSecond(layer);
    };
    return { layerIn, outer, ignoreCase };
  }

  private async readStaged(path: string): Promise<Uint8Array | undefined> {
    const { disk } = this.workTree;
    this.staged ??= disk.read(`${this.directory.path}/index`).then((index) => index && stagedIds(index));
    const id = (await this.staged)?.(encodeText(path));
    return id === undefined ? undefined : blobOf(this.store, id);
  }

  private async readAt(ref: string, path: string): Promise<Uint8Array | undefined> {
    this.revision ??= openRevision(this.store, ref);
    return (await this.revision).read(path);
  }
}
