import { type ByteString, decodeText } from '../../../base/bytes.js';
import { asCheckAttrError, CheckAttrError } from '../../../base/errors.js';
import { MIB } from '../../../base/limits.js';
import type { Host } from '../../../git/host.js';
import { Resources } from '../../../git/resources.js';
import { printHint } from '../context.js';
import { toJson } from '../json.js';
import { hideServerPaths } from '../server-paths.js';
import { timedOut } from './answers.js';
import { type Snapshot, workFor } from './operations.js';
import { MOST_OPEN_REPOSITORIES, oneRepository, type Repositories, repositoriesUnder } from './repositories.js';
import type { Request } from './requests.js';

/** What all the shared snapshots may hold, so that no request has noticeably less than its whole budget. */
const MOST_SHARED_BYTES = 8 * MIB;

export interface BatchOptions {
  readonly root?: ByteString;
  readonly cacheBytes?: number;
  readonly timeout?: number;
  readonly workers?: number;
}

function withMessage(thrown: unknown, change: (message: string) => string): CheckAttrError {
  const { code, message } = asCheckAttrError(thrown);
  return new CheckAttrError(code, change(message));
}

/** What two checks of listed paths must have in common to share a snapshot. `undefined` for any other request. */
function sharingKey(request: Request): string | undefined {
  if ((request.value('op') ?? 'check') !== 'check' || request.value('since') !== undefined) return undefined;
  return JSON.stringify(['repo', 'source', 'cached', 'attrs', 'timeout'].map((key) => request.value(key)));
}

/**
 * Answers requests, one at a time. Checks that were all received before a snapshot of the repository was taken can share
 * it, since it has seen every change made before any of them. So call `pause` before taking in more.
 */
export class Answerer {
  private readonly resources: Resources;
  private readonly repositories: Repositories;
  private readonly shared = new Map<string | undefined, Snapshot>();
  private sharedBytes = 0;
  private snapshotsBegun = 0;
  /** One damaged file can fail every path of a request. */
  private lastLogged: string | undefined;

  constructor(
    private readonly options: BatchOptions,
    private readonly host: Host,
  ) {
    const { root, cacheBytes } = options;
    this.resources = new Resources(cacheBytes);
    this.repositories =
      root === undefined ? oneRepository(host, this.resources) : repositoriesUnder(root, host, this.resources);
  }

  readonly bodyFor = async (request: Request): Promise<string> => {
    const work = workFor(request);
    const repo = request.bytes('repo');
    const timeout = request.timeout ?? this.options.timeout;
    const key = sharingKey(request);
    const snapshot = this.takeShared(key) ?? this.begin(repo);
    const { pacer } = snapshot;
    pacer.budget.renew();
    if (timeout !== undefined) pacer.stopAfter(timeout, timedOut(timeout));
    let body: string;
    try {
      body = await work(snapshot);
    } catch (error) {
      throw withMessage(error, snapshot.hide);
    } finally {
      snapshot.repository.index.close();
    }
    pacer.throwIfStopped();
    const warnings = snapshot.warnings
      .map((each) => ({ ...each, message: snapshot.hide(each.message) }))
      .concat(snapshot.checker?.warnings() ?? []);
    // Warnings pile up in a snapshot, and would come again in answers that they do not belong to.
    if (warnings.length > 0) return `${body},"warnings":${toJson(warnings)}`;
    if (key !== undefined) this.share(key, snapshot);
    return body;
  };

  /** The wait may be long, and an open pack would keep a deleted repository's space on the disk all that time. */
  pause(): void {
    this.forgetShared();
    this.resources.pool.closeDescriptors();
  }

  private begin(repo: ByteString | undefined): Snapshot {
    // Any later, and the repository of the oldest snapshot could be closed to make room.
    if (++this.snapshotsBegun >= MOST_OPEN_REPOSITORIES) this.forgetShared();
    try {
      const call = this.repositories(repo).begin(undefined);
      return { ...call, hide: (message) => this.hide(message, call.repository.host.cwd) };
    } catch (error) {
      throw withMessage(error, (message) => this.hide(message, ''));
    }
  }

  /** Under a root, clients are not shown the server's paths. The administrator is, on standard error. */
  private hide(message: string, repository: ByteString): string {
    const hidden = this.options.root === undefined ? message : hideServerPaths(message, decodeText(repository));
    if (hidden !== message && message !== this.lastLogged) printHint(this.host, `in full: ${message}`);
    this.lastLogged = message;
    return hidden;
  }

  private takeShared(key: string | undefined): Snapshot | undefined {
    const snapshot = this.shared.get(key);
    this.shared.delete(key);
    this.sharedBytes -= snapshot?.pacer.budget.bytes ?? 0;
    return snapshot;
  }

  private share(key: string, snapshot: Snapshot): void {
    this.shared.set(key, snapshot);
    this.sharedBytes += snapshot.pacer.budget.bytes;
    if (this.sharedBytes > MOST_SHARED_BYTES) this.forgetShared();
  }

  private forgetShared(): void {
    this.shared.clear();
    this.sharedBytes = 0;
    this.snapshotsBegun = 0;
  }
}
