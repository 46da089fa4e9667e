import { decodeText } from '../base/bytes.js';
import { asCheckAttrError, CheckAttrError } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import type { RawWarning } from '../base/warning.js';
import type { Host } from '../git/host.js';
import { Repository, RepositoryCache } from '../git/repository.js';
import type { Resources } from '../git/resources.js';
import type { Warning } from '../inspect/results.js';
import { allowManyListeners } from '../system/process.js';

/** What one call works with. */
export interface Call {
  readonly repository: Repository;
  readonly pacer: Pacer;
  /** What git would have printed so far. */
  readonly warnings: Warning[];
}

/** An open repository. Each call takes a new snapshot of it, and shares with the others only what cannot go stale. */
export class Connection {
  private readonly cache: RepositoryCache;
  private readonly closing = new AbortController();

  constructor(
    private readonly host: Omit<Host, 'notify'>,
    resources: Resources,
  ) {
    this.cache = new RepositoryCache(resources);
    // Any number of streams may be waiting on it, and Node would print a warning past ten.
    allowManyListeners(this.closing.signal);
  }

  /** Every `begin` needs an `end`. */
  begin(signal: AbortSignal | undefined): Call {
    const pacer = new Pacer([this.closing.signal, signal]);
    pacer.throwIfStopped();
    const warnings: Warning[] = [];
    const notify = ({ message }: RawWarning): unknown =>
      warnings.push({ kind: 'repository', file: null, line: null, message: decodeText(message) });
    try {
      return { repository: new Repository({ ...this.host, notify }, this.cache), pacer, warnings };
    } catch (error) {
      // It may have been deleted, and open packs would keep their space on the disk.
      this.cache.close();
      throw error;
    }
  }

  /** A call that was running at the close may have opened files since. */
  end(): void {
    if (this.closing.signal.aborted) this.cache.close();
  }

  async run<Result>(signal: AbortSignal | undefined, work: (call: Call) => Promise<Result>): Promise<Result> {
    let call: Call | undefined;
    try {
      call = this.begin(signal);
      const result = await work(call);
      call.pacer.throwIfStopped();
      return result;
    } catch (error) {
      throw asCheckAttrError(error);
    } finally {
      call?.repository.index.close();
      this.end();
    }
  }

  close(): void {
    this.closing.abort(new CheckAttrError('CLOSED', 'the repository is closed'));
    this.cache.close();
  }
}
