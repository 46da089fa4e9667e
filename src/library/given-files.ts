// Attribute files that the caller hands over, with no repository behind them. Nothing here may need Node.
import { ATTRIBUTE_FILE, type Layer, type OuterLayers } from '../attributes/layer.js';
import { RuleFile, type RuleFileOptions } from '../attributes/rule-file.js';
import { type ByteString, decodeText, detach, encodeText } from '../base/bytes.js';
import { asCheckAttrError, CheckAttrError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Awaitable } from '../base/pacer.js';
import { badRequest, bytesOf, relativePath } from './arguments.js';

/** The text or the bytes of a file; nothing if there is no such file. */
export type FileContent = string | Uint8Array | ArrayBuffer | null | undefined;

/** Files by their path from the top, such as `src/.gitattributes`, or a function that reads one. */
export type AttributeFiles =
  | Readonly<Record<string, FileContent>>
  | ReadonlyMap<string, FileContent>
  | ((path: string) => FileContent | PromiseLike<FileContent>);

type Read = (path: string) => FileContent | PromiseLike<FileContent>;

/** By its tag, since `instanceof` fails for what another frame or a test runner's sandbox has made. */
const isA = (value: unknown, type: string): boolean => Object.prototype.toString.call(value) === `[object ${type}]`;

function layerOf(directory: ByteString, given: unknown, what: string, options: RuleFileOptions): Layer | undefined {
  if (given === undefined || given === null) return undefined;
  const content = bytesOf(isA(given, 'ArrayBuffer') ? new Uint8Array(given as ArrayBuffer) : given, what);
  if (content.length >= LIMITS.attributeFileBytes)
    return { directory, file: undefined, refusals: [{ kind: 'too-large', medium: options.medium }] };
  return { directory, file: new RuleFile(content, options), refusals: [] };
}

export function outerLayersOf(
  files: Readonly<Partial<Record<'userAttributes' | 'infoAttributes', FileContent>>>,
  ignoreCase: boolean,
): OuterLayers {
  const outside = (option: keyof typeof files, outsideName: string): Layer[] => {
    const layer = layerOf('', files[option], option, { medium: 'disk', allowMacros: true, ignoreCase });
    return layer ? [{ ...layer, outsideName }] : [];
  };
  return { below: outside('userAttributes', '[user]'), above: outside('infoAttributes', '.git/info/attributes') };
}

function readerOf(files: AttributeFiles): Read {
  if (typeof files === 'function') return files;
  if (!isA(files, 'Map') && !isA(files, 'Object') && !isA(files, 'Module'))
    throw badRequest('files must be an object from path to content, or a function');
  const entries = isA(files, 'Map') ? (files as ReadonlyMap<string, FileContent>) : Object.entries(files);
  const byPath = new Map<string, FileContent>();
  for (const [path, content] of entries) {
    if (String(path).endsWith(`\\${ATTRIBUTE_FILE}`)) throw badRequest('the paths of files must be separated by /');
    // Left as it is, `./.gitattributes` would never be asked for, and the answers would be wrong in silence.
    if (String(path).endsWith(ATTRIBUTE_FILE)) byPath.set(decodeText(relativePath(encodeText(path))), content);
  }
  return (path) => byPath.get(path);
}

const isPromise = (value: FileContent | PromiseLike<FileContent>): value is PromiseLike<FileContent> =>
  typeof value === 'object' && value !== null && 'then' in value;

/** Asks for each directory's file once, however many calls want it. Only a failed read is tried again. */
export class GivenFiles {
  private readonly read: Read;
  private readonly layers = new Map<ByteString, Awaitable<Layer | undefined>>();

  constructor(
    files: AttributeFiles,
    private readonly options: Omit<RuleFileOptions, 'allowMacros'>,
  ) {
    this.read = readerOf(files);
  }

  layerIn(directory: ByteString): Awaitable<Layer | undefined> {
    if (!this.layers.has(directory)) {
      const kept = detach(directory);
      this.layers.set(kept, this.load(kept));
    }
    return this.layers.get(directory);
  }

  private load(directory: ByteString): Awaitable<Layer | undefined> {
    const { read, layers } = this;
    const path = decodeText(directory + ATTRIBUTE_FILE);
    const toLayer = (content: FileContent): Layer | undefined => {
      const layer = layerOf(directory, content, `'${path}'`, { ...this.options, allowMacros: directory === '' });
      layers.set(directory, layer);
      return layer;
    };
    const fail = (cause: unknown): never => {
      layers.delete(directory);
      if (cause instanceof CheckAttrError) throw cause;
      throw new CheckAttrError('IO_ERROR', `unable to read '${path}': ${asCheckAttrError(cause).message}`, { cause });
    };
    try {
      const content = read(path);
      return isPromise(content) ? Promise.resolve(content).then(toLayer).catch(fail) : toLayer(content);
    } catch (error) {
      return fail(error);
    }
  }
}
