import type { ByteString } from '../base/bytes.js';
import type { RawWarning } from '../base/warning.js';
import type { Environment } from '../system/environment.js';
import type { Platform } from '../system/platform.js';

export type { Environment };

/** What a git process would take from its surroundings. */
export interface Host {
  /** Absolute, with its links resolved. */
  readonly cwd: ByteString;
  /** Before its links were resolved, where that is known. */
  readonly cwdAsGiven?: ByteString;
  readonly env: Environment;
  /** The effective user, on systems that have one. */
  readonly uid: number | undefined;
  readonly platform: Platform;
  readonly notify: (warning: RawWarning) => void;
  /** Whether to read the system's and the user's configuration and attribute files. */
  readonly readsHostFiles: boolean;
  /** A resolved directory that nothing a repository points to may leave. Discovery then never climbs. */
  readonly root?: ByteString;
}

export function withVariables(env: Environment, variables: Record<string, ByteString | undefined>): Environment {
  return (name) => (Object.hasOwn(variables, name) ? variables[name] : env(name));
}
