import { type Command, Option } from 'commander';
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { formatParameter, splitAssignment } from '../git/config/parameters.js';
import { type Host, withVariables } from '../git/host.js';
import { checkCanEnter, realPath } from '../system/files.js';
import { joinPath } from '../system/paths.js';

type Effect = (host: Host, value: ByteString) => Host;

const setting = (host: Host, variables: Record<string, ByteString>): Host => ({
  ...host,
  env: withVariables(host.env, variables),
});

const changeDirectory: Effect = (host, path) => {
  if (path === '') return host;
  const target = joinPath(host.cwd, path);
  checkCanEnter(target, path);
  return { ...host, cwd: realPath(target) ?? target };
};

function addParameter(host: Host, key: ByteString, value: ByteString | null): Host {
  const earlier = host.env('GIT_CONFIG_PARAMETERS');
  return setting(host, { GIT_CONFIG_PARAMETERS: (earlier ? `${earlier} ` : '') + formatParameter(key, value) });
}

const addParameterFromEnvironment: Effect = (host, text) => {
  const equals = text.lastIndexOf('=');
  if (equals < 0) throw failure('BAD_CONFIG', `invalid config format: ${text}`);
  const [key, name] = [text.slice(0, equals), text.slice(equals + 1)];
  if (name === '') throw failure('BAD_CONFIG', `missing environment variable name for configuration '${key}'`);
  const value = host.env(name);
  if (value === undefined)
    throw failure('BAD_CONFIG', `missing environment variable '${name}' for configuration '${key}'`);
  return addParameter(host, key, value);
};

// As in git, each only changes the working directory or the environment.
const GLOBAL_OPTIONS: readonly [flags: string, description: string, effect: Effect][] = [
  ['-C <path>', 'run as if started in <path>', changeDirectory],
  ['-c <name=value>', 'set a configuration value', (host, text) => addParameter(host, ...splitAssignment(text))],
  ['--config-env <name=envvar>', 'set a configuration value from an environment variable', addParameterFromEnvironment],
  ['--git-dir <path>', 'use this git directory', (host, GIT_DIR) => setting(host, { GIT_DIR })],
  ['--work-tree <path>', 'use this work tree', (host, GIT_WORK_TREE) => setting(host, { GIT_WORK_TREE })],
  [
    '--attr-source <tree-ish>',
    'read attribute files from this tree by default',
    (host, GIT_ATTR_SOURCE) => setting(host, { GIT_ATTR_SOURCE }),
  ],
  [
    '--bare',
    'take the working directory as a bare repository',
    (host) => setting(host, { GIT_DIR: host.env('GIT_DIR') ?? host.cwd, GIT_IMPLICIT_WORK_TREE: '0' }),
  ],
  ['--no-replace-objects', 'do not use replacement refs', (host) => setting(host, { GIT_NO_REPLACE_OBJECTS: '1' })],
];

export const GLOBAL_HEADING = "Git's global options:";

/** Gives a command git's global options. The result applies those that were parsed, in their order. */
export function addGlobalOptions(command: Command): (host: Host) => Host {
  const given: [Effect, ByteString][] = [];
  for (const [flags, description, effect] of GLOBAL_OPTIONS) {
    const option = new Option(flags, description).helpGroup(GLOBAL_HEADING);
    command.addOption(option).on(`option:${option.name()}`, (value?: ByteString) => given.push([effect, value ?? '']));
  }
  return (start) => given.reduce((host, [effect, value]) => effect(host, value), start);
}
