import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { confine, readText } from '../system/files.js';
import { Config } from './config/config.js';
import type { ConfigFile } from './config/load.js';
import { parseConfig } from './config/parse.js';
import { parseInteger } from './config/values.js';
import { type HashFormat, SHA1, SHA256 } from './hash.js';
import type { Host } from './host.js';

/** What a repository's own configuration file says about how to read it. */
export interface RepositoryFormat {
  readonly hash: HashFormat;
  readonly refStorage: 'files' | 'reftable';
  /** Where the refs are, if not in the git directory. A relative path starts from the common one. */
  readonly refLocation: ByteString | undefined;
  readonly hasWorktreeConfig: boolean;
  /** `core.bare` and `core.worktree`, where they apply. */
  readonly bare: boolean | undefined;
  readonly workTree: ByteString | undefined;
}

const EXTENSION = 'extensions.';
const VERSION_0_EXTENSIONS = ['noop', 'preciousobjects', 'partialclone', 'worktreeconfig'];
const VERSION_1_EXTENSIONS = [
  'noop-v1',
  'objectformat',
  'compatobjectformat',
  'refstorage',
  'relativeworktrees',
  'submodulepathconfig',
];

// Git follows no includes at this stage.
function readAlone(file: ConfigFile, host: Host): Config {
  confine(host, file.path, 'a configuration file');
  const settings = parseConfig(readText(file.path, 'configBytes') ?? '', file.name);
  return new Config(
    Array.from(settings, (setting) => ({ ...setting, local: true })),
    host,
  );
}

function refuseExtensions(names: ByteString[], kind: string): void {
  if (names.length === 0) return;
  throw failure('UNSUPPORTED', `${kind} extension${names.length > 1 ? 's' : ''} found:\n\t${names.join('\n\t')}`);
}

function readVersion(config: Config): number | undefined {
  const text = config.string('core.repositoryformatversion');
  if (text === undefined) return undefined;
  const version = parseInteger(text);
  if (version === undefined)
    throw failure('BAD_CONFIG', `bad numeric config value '${text}' for 'core.repositoryformatversion'`);
  if (version > 1) throw failure('UNSUPPORTED', `Expected git repo version <= 1, found ${version}`);
  const extensions = config.settings
    .filter(({ key }) => key.startsWith(EXTENSION))
    .map(({ key }) => key.slice(EXTENSION.length));
  const isKnown = (name: string): boolean => VERSION_0_EXTENSIONS.includes(name) || VERSION_1_EXTENSIONS.includes(name);
  if (version === 1)
    refuseExtensions(
      extensions.filter((name) => !isKnown(name)),
      'unknown repository',
    );
  else
    refuseExtensions(
      extensions.filter((name) => VERSION_1_EXTENSIONS.includes(name)),
      'repo version is 0, but v1-only',
    );
  return version;
}

function oneOf<Choice extends string>(config: Config, key: string, choices: readonly Choice[], ending = ''): Choice {
  const value = config.string(key) ?? choices[0];
  const choice = choices.find((known) => known + ending === value);
  if (choice === undefined) throw failure('UNSUPPORTED', `invalid value for '${key}': '${value}'`);
  return choice;
}

export function readFormat(
  host: Host,
  files: { shared: ConfigFile; worktree: ConfigFile; isLinked: boolean },
): RepositoryFormat {
  const written = readAlone(files.shared, host);
  // Without a version, git disregards the whole file at this stage.
  const config = readVersion(written) === undefined ? new Config([], host) : written;
  const hasWorktreeConfig = config.boolean('extensions.worktreeconfig') ?? false;
  // The shared file's layout is that of the main work tree, unless each work tree has a file to correct it.
  const layout = hasWorktreeConfig
    ? new Config([...config.settings, ...readAlone(files.worktree, host).settings], host)
    : files.isLinked
      ? undefined
      : config;
  const [uriEnding, refLocation] = /:\/\/(.*)/s.exec(config.string('extensions.refstorage') ?? '') ?? [];
  return {
    hash: oneOf(config, 'extensions.objectformat', ['sha1', 'sha256']) === 'sha1' ? SHA1 : SHA256,
    refStorage: oneOf(config, 'extensions.refstorage', ['files', 'reftable'], uriEnding),
    refLocation,
    hasWorktreeConfig,
    bare: layout?.boolean('core.bare'),
    workTree: layout?.string('core.worktree'),
  };
}
