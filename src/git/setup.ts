import type { ByteString } from '../base/bytes.js';
import { confine, realPath, unlessRefused } from '../system/files.js';
import { joinPath, withSlashes } from '../system/paths.js';
import { precompose } from '../system/precompose.js';
import type { Config } from './config/config.js';
import { loadConfig } from './config/load.js';
import { discover, type Location } from './discovery.js';
import { inside } from './git-directory.js';
import type { Host } from './host.js';
import { Refs } from './refs/refs.js';

/** Git checks these at every start, so a bad value stops it even where they do not matter. */
const CHECKED_BOOLEANS = [
  'core.filemode',
  'core.trustctime',
  'core.symlinks',
  'core.ignorestat',
  'core.bare',
  'core.sparsecheckout',
];

/** What git works out before it starts on a command. */
export interface Setup {
  readonly location: Location;
  /** Where git would run: the top of the work tree if there is one. Relative names of files start here. */
  readonly base: ByteString;
  readonly refs: Refs;
  readonly config: Config;
  readonly ignoreCase: boolean;
  readonly quotesHighBytes: boolean;
  /** Whether accents in arguments are joined with their letters, as on macOS under `core.precomposeUnicode`. */
  readonly precomposes: boolean;
}

// A condition may name the repository through the link by which the user entered it.
function spellingsOfGitDir({ own: { path, name } }: Location, base: ByteString, { env }: Host): ByteString[] {
  const entered = env('PWD');
  const isBase = entered && unlessRefused(() => realPath(entered)) === base;
  return [realPath(path) ?? path, isBase ? joinPath(withSlashes(entered), name) : path];
}

export function readSetup(host: Host): Setup {
  const location = discover(host);
  const base = location.workTree ?? host.cwd;
  const bounds = { root: host.root };
  const refs = new Refs(location, location.format, (path) => confine(bounds, path, 'a ref'));
  const config = loadConfig(host, {
    files: [
      inside(location.common, 'config'),
      ...(location.format.hasWorktreeConfig ? [inside(location.own, 'config.worktree')] : []),
    ],
    gitDirs: () => spellingsOfGitDir(location, base, host),
    workTree: () => location.workTree,
    branch: () => refs.currentBranch(),
  });
  for (const key of CHECKED_BOOLEANS) config.boolean(key);
  const precomposes = host.platform.name === 'macos' && config.boolean('core.precomposeunicode') === true;
  return {
    location: precomposes ? { ...location, prefix: precompose(location.prefix) } : location,
    base,
    refs,
    config,
    ignoreCase: config.boolean('core.ignorecase') ?? false,
    quotesHighBytes: config.boolean('core.quotepath') ?? true,
    precomposes,
  };
}
