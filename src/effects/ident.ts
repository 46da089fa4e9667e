// The `ident` attribute: `$Id$` holds the blob's id in the work tree, and no value in the blob.
import { type ByteString, fromArray, toArray } from '../base/bytes.js';

const [DOLLAR, CAPITAL_I, SMALL_D] = [0x24, 0x49, 0x64];

function hasKeyword(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(DOLLAR); at >= 0; at = bytes.indexOf(DOLLAR, at + 1))
    if (bytes[at + 1] === CAPITAL_I && bytes[at + 2] === SMALL_D) return true;
  return false;
}

const rewritten = (bytes: Uint8Array, rewrite: (text: ByteString) => ByteString): Uint8Array =>
  hasKeyword(bytes) ? toArray(rewrite(fromArray(bytes))) : bytes;

export const collapseIdent = (bytes: Uint8Array): Uint8Array =>
  rewritten(bytes, (text) => text.replace(/\$Id:[^$\n]*\$/g, () => '$Id$'));

/** A value of several words is another system's, such as CVS's, and stays. */
export const expandIdent = (bytes: Uint8Array, id: string): Uint8Array =>
  rewritten(bytes, (text) => text.replace(/\$Id(?::(?:[^$\n][^$\n ]* ?)?)?\$/g, () => `$Id: ${id} $`));

/**
 * Git has a second expander for blobs that it streams to disk. That one never goes back over a byte, so it misses the
 * keyword in `$$Id$`, and it takes a value for another system's only after `$Id: `.
 */
export const expandIdentStreamed = (bytes: Uint8Array, id: string): Uint8Array =>
  rewritten(bytes, (text) =>
    text.replace(/(\$Id(?::[^$\n]*)?\$)|\$Id:[^\n]*|\$(?:Id?)?.?/gs, (found, keyword?: string) =>
      keyword === undefined || /^\$Id: [^\0]*?[ \t\r][^$]/.test(keyword) ? found : `$Id: ${id} $`,
    ),
  );
