// A path's whole way between the disk and its blob, filter included. Nothing here may need Node.
import type { Outcome } from '../attributes/decide.js';
import { type ByteString, decodeText, toArray, toHex } from '../base/bytes.js';
import { CheckAttrError, failure, hasCode } from '../base/errors.js';
import type { Awaitable } from '../base/pacer.js';
import { show } from '../base/quoting.js';
import type { BlobFacts } from '../effects/blob-facts.js';
import { type Iconv, needsIconv } from '../effects/code-pages.js';
import { type Conversion, toStored, toWorkTree, withoutEncoding } from '../effects/convert.js';
import { filterOf } from '../effects/filters.js';
import {
  formatLfsPointer,
  hasLfsExtension,
  type LfsPointer,
  parseLfsPointer,
  passesLfsClean,
} from '../effects/lfs-pointer.js';
import type { Settings } from '../effects/settings.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import type { Filter } from './api.js';
import { arrayOf } from './arguments.js';

export type ObjectFormat = 'sha1' | 'sha256';

/** By name. */
export type Filters = Readonly<Record<string, Filter>>;

/** What a repository, or the caller in its place, adds to the rules. */
export interface ConversionHost {
  readonly settings: Settings;
  readonly objectFormat: ObjectFormat;
  readonly filters?: Filters | undefined;
  /** The hash of an ASCII header followed by `bytes`, in hexadecimal. */
  digest(name: ObjectFormat, header: string, bytes: Uint8Array): Awaitable<string>;
  iconv(): Awaitable<Iconv | undefined>;
  /** The blob that adding the path would replace. */
  storedFacts(path: ByteString): Awaitable<BlobFacts | undefined>;
  lfsContent(pointer: LfsPointer): Awaitable<Uint8Array | undefined>;
}

export async function webDigest(name: ObjectFormat, header: string, bytes: Uint8Array): Promise<string> {
  const subtle = globalThis.crypto?.subtle;
  if (!subtle) throw failure('UNSUPPORTED', 'hashing needs Web Crypto, which a browser gives only to a secure page');
  const whole = new Uint8Array(header.length + bytes.length);
  whole.set(toArray(header));
  whole.set(bytes, header.length);
  return toHex(new Uint8Array(await subtle.digest(name === 'sha1' ? 'SHA-1' : 'SHA-256', whole)));
}

/** Converts one path. Each failure is an error that names the path. */
export class PathConverter {
  private readonly filter: ByteString | undefined;

  constructor(
    private readonly path: ByteString,
    private readonly outcome: Outcome,
    private readonly host: ConversionHost,
  ) {
    this.filter = filterOf(outcome);
  }

  async idOf(blob: Uint8Array): Promise<string> {
    return this.host.digest(this.host.objectFormat, `blob ${blob.length}\0`, blob);
  }

  /** `lfs` is the pointer that was made in place of the content, if one was. */
  async toBlob(content: Uint8Array): Promise<{ blob: Uint8Array; lfs: LfsPointer | null }> {
    const given = await this.runGivenFilter('clean', content);
    const makesPointer = !given && this.filter === 'lfs' && !passesLfsClean(content);
    const lfs = makesPointer ? { oid: await this.host.digest('sha256', '', content), size: content.length } : null;
    const cleaned = given ?? (lfs ? formatLfsPointer(lfs) : content);
    const conversion = await this.conversion();
    const blob = this.naming(() => toStored(cleaned, conversion));
    // The stored blob can only prevent a conversion, so it is read only where there was one.
    const replaced = blob === cleaned ? undefined : await this.host.storedFacts(this.path);
    return { blob: replaced?.hasCrlf ? toStored(cleaned, conversion, replaced) : blob, lfs };
  }

  /**
   * A blob may not fit its encoding, or point to LFS content that is not at hand. `go-on` then leaves that step out, so
   * that one such file does not stop a checkout.
   */
  async toWorkTree(blob: Uint8Array, onObstacle: 'fail' | 'go-on'): Promise<Uint8Array> {
    const conversion = await this.conversion();
    const id = this.outcome.values.get('ident') === true ? await this.idOf(blob) : '';
    const converted = this.naming(() => {
      try {
        return toWorkTree(blob, conversion, id);
      } catch (error) {
        if (onObstacle === 'fail' || !hasCode(error, 'BAD_ENCODING')) throw error;
        return toWorkTree(blob, withoutEncoding(conversion), id);
      }
    });
    const given = await this.runGivenFilter('smudge', converted);
    const pointer = !given && this.filter === 'lfs' && parseLfsPointer(converted);
    if (!pointer) return given ?? converted;
    if (hasLfsExtension(converted)) throw this.refusal('UNSUPPORTED_FILTER', 'it needs an extension of Git LFS');
    const content = pointer.size === 0 ? new Uint8Array() : await this.host.lfsContent(pointer);
    if (content) return content;
    if (onObstacle === 'go-on') return formatLfsPointer(pointer);
    throw this.refusal('MISSING_OBJECT', `its content, the LFS object ${pointer.oid}, is not here`);
  }

  private async conversion(): Promise<Conversion> {
    const { outcome, host, filter } = this;
    // Whatever the configuration says, a filter either runs here or fails the call.
    const settings = filter ? { ...host.settings, filters: new Set([filter]) } : host.settings;
    return { outcome, settings, iconv: needsIconv(encodingOf(outcome)) ? await host.iconv() : undefined };
  }

  /** `undefined` where there is no filter, or where it is our own for Git LFS. */
  private async runGivenFilter(step: keyof Filter, bytes: Uint8Array): Promise<Uint8Array | undefined> {
    if (this.filter === undefined) return undefined;
    const { filters = {} } = this.host;
    const name = decodeText(this.filter);
    const filter = Object.hasOwn(filters, name) ? filters[name] : undefined;
    if (filter?.[step]) return arrayOf(await filter[step](bytes, decodeText(this.path)), `the result of ${step}`);
    if (name === 'lfs') return undefined;
    throw this.refusal('UNSUPPORTED_FILTER', `it needs the filter ${show(this.filter)}; give its ${step} in filters`);
  }

  private refusal(code: CheckAttrError['code'], reason: ByteString): CheckAttrError {
    return failure(code, `cannot convert '${show(this.path)}': ${reason}`);
  }

  private naming(convert: () => Uint8Array): Uint8Array {
    try {
      return convert();
    } catch (error) {
      throw error instanceof CheckAttrError ? this.refusal(error.code, error.message) : error;
    }
  }
}
