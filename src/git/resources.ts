import { Cache } from '../base/cache.js';
import { MIB } from '../base/limits.js';
import { FilePool } from './file-pool.js';

const DEFAULT_CACHE_BYTES = 64 * MIB;
const SHARE_OF_PAGES = 1 / 4;

/** What any number of repositories share, so that one byte budget and one bound on descriptors cover them all. */
export class Resources {
  readonly cache: Cache;
  readonly pool: FilePool;

  constructor(budgetBytes: number = DEFAULT_CACHE_BYTES, shareOfPages = SHARE_OF_PAGES) {
    this.cache = new Cache(budgetBytes * (1 - shareOfPages));
    this.pool = new FilePool(budgetBytes * shareOfPages);
  }

  release(): void {
    this.pool.closeAll();
    this.cache.clear();
  }
}
