import { zlib } from '../system/zlib.js';

/** Stands in for pako in the bundles. The object reader only inflates, and Node's zlib is loaded by then. */
export default { inflate: (deflated: Uint8Array): Buffer => zlib().inflateSync(deflated) };
