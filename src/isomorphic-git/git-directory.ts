// What a git directory says of attributes and conversion, apart from its objects.
import type { OuterLayers } from '../attributes/layer.js';
import { type ByteString, decodeText, fromArray } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Iconv } from '../effects/code-pages.js';
import { factsOf } from '../effects/convert.js';
import { type LfsPointer, lfsObjectPath } from '../effects/lfs-pointer.js';
import { DEFAULT_SETTINGS, type Settings } from '../effects/settings.js';
import { parseConfig } from '../git/config/parse.js';
import { type ConversionHost, webDigest } from '../library/conversion.js';
import { outerLayersOf } from '../library/given-files.js';
import type { Disk } from './disk.js';
import { IS_WINDOWS, resolveFrom } from './paths.js';
import type { ReadFile } from './store.js';

type ConfigValues = ReadonlyMap<ByteString, ByteString | null>;

function booleanIn(config: ConfigValues, key: ByteString): boolean {
  const value = config.get(key);
  if (value === undefined || (value !== null && /^(?:false|no|off|0*)$/i.test(value))) return false;
  if (value === null || /^(?:true|yes|on|-?\d+)$/i.test(value)) return true;
  throw failure('BAD_CONFIG', `bad boolean config value '${value}' for '${key}'`);
}

function settingsIn(config: ConfigValues): Settings {
  const eol = config.get('core.eol')?.toLowerCase();
  const configured = [...config].flatMap(
    ([key, command]) => (command && /^filter\.(.+)\.(?:clean|process)$/.exec(key)?.[1]) || [],
  );
  return {
    ...DEFAULT_SETTINGS,
    autocrlf: config.get('core.autocrlf')?.toLowerCase() === 'input' ? 'input' : booleanIn(config, 'core.autocrlf'),
    eol: eol === 'lf' || eol === 'crlf' ? eol : 'native',
    nativeEol: IS_WINDOWS ? 'crlf' : 'lf',
    filters: new Set(['lfs', ...configured]),
  };
}

export class GitDirectory {
  readonly ignoreCase: boolean;
  readonly outer: OuterLayers;
  private readonly settings: Settings;
  private readonly lfsStorage: string;

  /** `gitdir` may be a file that names the directory, as in a submodule. */
  static async open(disk: Disk, gitdir: string): Promise<GitDirectory> {
    const textOf = async (path: string): Promise<ByteString> => fromArray((await disk.read(path)) ?? new Uint8Array());
    const named = /^gitdir: (.*)/.exec(await textOf(gitdir))?.[1];
    const own = named ? resolveFrom(gitdir.replace(/[\\/]?[^\\/]*$/, '') || '.', decodeText(named)) : gitdir;
    const shared = (await textOf(`${own}/commondir`)).trim();
    const common = shared ? resolveFrom(own, decodeText(shared)) : own;
    const settings = [...parseConfig(await textOf(`${common}/config`), 'config')];
    const config = new Map(settings.map(({ key, value }) => [key, value]));
    return new GitDirectory(disk, own, common, config, await disk.read(`${common}/info/attributes`));
  }

  private constructor(
    private readonly disk: Disk,
    readonly path: string,
    common: string,
    config: ConfigValues,
    infoAttributes: Uint8Array | undefined,
  ) {
    this.ignoreCase = booleanIn(config, 'core.ignorecase');
    this.outer = outerLayersOf({ infoAttributes }, this.ignoreCase);
    this.settings = settingsIn(config);
    this.lfsStorage = resolveFrom(common, decodeText(config.get('lfs.storage') || 'lfs'));
  }

  /** `readStored` gives the blob that adding a path would replace. */
  conversionHost(readStored: ReadFile, iconv: Iconv | undefined): ConversionHost {
    return {
      settings: this.settings,
      // isomorphic-git knows no other.
      objectFormat: 'sha1',
      digest: webDigest,
      iconv: () => iconv,
      async storedFacts(path) {
        const blob = await readStored(decodeText(path));
        return blob && factsOf(blob);
      },
      lfsContent: async (pointer) =>
        (await this.hasLfsObject(pointer)) ? this.disk.read(this.pathOf(pointer)) : undefined,
    };
  }

  async keepLfsObject(pointer: LfsPointer, content: Uint8Array): Promise<void> {
    if (!(await this.hasLfsObject(pointer))) await this.disk.create(this.pathOf(pointer), content);
  }

  /** As Git LFS does, it takes an object of the wrong size for a missing one. */
  private async hasLfsObject(pointer: LfsPointer): Promise<boolean> {
    return (await this.disk.fileAt(this.pathOf(pointer)))?.size === pointer.size;
  }

  private pathOf({ oid }: LfsPointer): string {
    return lfsObjectPath(oid, this.lfsStorage);
  }
}
