// Stands in for pako in the bundles. Unlike pako, Node's zlib bounds its output and rejects a stream that is cut short.
import { HAND_OVER } from '../git/objects/hand-over.js';
import { zlib } from '../system/zlib.js';

const inflate = (deflated: Uint8Array): Buffer =>
  zlib().inflateSync(deflated, { maxOutputLength: 2 * HAND_OVER.objectBytes });

/** As much of pako's class as isomorphic-git uses, which pushes a whole stream at once. */
class Inflate {
  result: Buffer | undefined = undefined;

  push(deflated: Uint8Array): boolean {
    this.result = inflate(deflated);
    return true;
  }
}

export default { inflate, Inflate };
