import { onTestFinished, vi } from 'vitest';
import { Repository, RepositoryCache } from '../../src/git/repository.js';
import { Resources } from '../../src/git/resources.js';
import { openRepository } from '../../src/index.js';
import * as platforms from '../../src/system/platform.js';

/** Makes all the code in this process act as on `WINDOWS` or `MACOS`, until the test ends. The disk stays what it is. */
export function simulatePlatform(platform) {
  const spy = vi.spyOn(platforms, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => spy.mockRestore());
}

/** The sandbox's repository through the git layer, with what it would print in `notices`. */
export function openInProcess(box, { cwd = box.repo, env, uid = process.geteuid(), cacheBytes } = {}) {
  const variables = { ...box.env, ...env };
  const notices = [];
  const resources = new Resources(cacheBytes);
  onTestFinished(() => resources.release());
  const host = {
    cwd,
    env: (name) => variables[name],
    uid,
    platform: platforms.platform,
    notify: (notice) => notices.push(notice),
    readsHostFiles: true,
  };
  return Object.assign(new Repository(host, new RepositoryCache(resources)), { notices });
}

/** Bytes in memory, as the binary readers take a file. */
export const inMemory = (bytes) => ({
  name: 'memory',
  size: bytes.length,
  readInto: (target, position) => bytes.copy(target, 0, position),
  read: (position, length) =>
    position < 0 ? Buffer.alloc(0) : bytes.subarray(position, position + Math.max(0, length)),
});

/** The sandbox's repository, or another of its folders, through the library. */
export async function openLibrary(box, folder = '.', options = {}) {
  const repository = await openRepository(box.path(folder), { env: box.env, ...options });
  onTestFinished(() => repository.close());
  return repository;
}
