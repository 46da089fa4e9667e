import { inflateSync } from 'node:zlib';

/** Stands in for pako in the bundles. The object reader only inflates, and Node's zlib costs nothing to load. */
export default { inflate: (deflated: Uint8Array): Buffer => inflateSync(deflated) };
