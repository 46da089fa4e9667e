import { type ByteString, lowerAscii } from '../base/bytes.js';
import { onDemand } from './builtins.js';
import type { Environment } from './environment.js';
import { isDirectory, readText, unlessRefused } from './files.js';
import { joinPath, withSlashes } from './paths.js';
import { platform } from './platform.js';

const os = onDemand('node:os');

/** A share that is not connected does not count, nor the system's own folder, which an elevated process is given. */
function homeShare(env: Environment): ByteString | undefined {
  const [drive, path] = [env('HOMEDRIVE'), env('HOMEPATH')];
  if (!drive || !path) return undefined;
  const home = withSlashes(drive + path);
  const isSystemFolder = lowerAscii(home) === lowerAscii(joinPath(withSlashes(env('SYSTEMROOT') ?? ''), 'system32'));
  return !isSystemFolder && unlessRefused(() => isDirectory(home)) ? home : undefined;
}

export function homeDirectory(env: Environment): ByteString | undefined {
  if (platform.name !== 'windows') return env('HOME');
  const home = env('HOME') ?? homeShare(env) ?? env('USERPROFILE');
  return home && withSlashes(home);
}

function ownAccount(): { username: Buffer; homedir: Buffer } | undefined {
  try {
    return os().userInfo({ encoding: 'buffer' });
  } catch {
    // A container may run under an id that has no account.
    return undefined;
  }
}

/** Node can ask the system only about the current user, who on macOS or under LDAP is not in `/etc/passwd`. */
export function homeOf(user: ByteString): ByteString | undefined {
  const own = ownAccount();
  if (own?.username.toString('latin1') === user) return withSlashes(own.homedir.toString('latin1'));
  const accounts = platform.name === 'windows' ? undefined : readText('/etc/passwd')?.split('\n');
  return accounts?.find((account) => account.startsWith(`${user}:`))?.split(':')[5];
}
