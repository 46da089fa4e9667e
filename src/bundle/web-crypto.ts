import { createHasher } from '../system/hashing.js';

/** Stands in for the Web Crypto global, which is slow to load and sends each hash to a thread. Only SHA-1 is asked of it. */
export const crypto = {
  subtle: {
    digest: async (_algorithm: 'SHA-1', data: Uint8Array): Promise<Buffer> =>
      Buffer.from(createHasher('sha1').update(data).digest('hex'), 'hex'),
  },
};
