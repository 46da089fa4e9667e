import { createHash } from 'node:crypto';

/** Stands in for the Web Crypto global, whose first use would take longer than the rest of a short run. */
export const crypto = {
  subtle: {
    digest: async (algorithm: string, data: Uint8Array): Promise<Buffer> => createHash(algorithm).update(data).digest(),
  },
};
