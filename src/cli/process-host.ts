import { failure } from '../base/errors.js';
import type { Host } from '../git/host.js';
import { realPath } from '../system/files.js';
import { platform } from '../system/platform.js';
import { processEnvironment, userId } from '../system/process.js';

export { processArguments } from '../system/process.js';

export function processHost(notify: Host['notify']): Host {
  const cwd = realPath('.');
  if (cwd === undefined)
    throw failure('IO_ERROR', 'Unable to read current working directory: No such file or directory');
  return { cwd, env: processEnvironment(), uid: userId(), platform, notify, readsHostFiles: true };
}
