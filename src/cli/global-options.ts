import { type Command, Option } from 'commander';
import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { formatParameter, splitAssignment } from '../git/config/parameters.js';
import { type Host, withVariables } from '../git/host.js';
import { checkCanEnter, realPath } from '../system/files.js';
import { joinPath } from '../system/paths.js';

type Effect = (host: Host, value: ByteString) => Host;
type GlobalOption = readonly [flags: string, description: string, effect: Effect];

const setting = (host: Host, variables: Record<string, ByteString>): Host => ({
  ...host,
  env: withVariables(host.env, variables),
});

/** Sets a variable to `fixed`, or else to the option's value. */
const sets =
  (variable: string, fixed?: ByteString): Effect =>
  (host, value) =>
    setting(host, { [variable]: fixed ?? value });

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
const GLOBAL_OPTIONS: readonly GlobalOption[] = [
  ['-C <path>', 'run as if started in <path>', changeDirectory],
  ['-c <name=value>', 'set a configuration value', (host, text) => addParameter(host, ...splitAssignment(text))],
  ['--config-env <name=envvar>', 'set a configuration value from an environment variable', addParameterFromEnvironment],
  ['--git-dir <path>', 'use this git directory', sets('GIT_DIR')],
  ['--work-tree <path>', 'use this work tree', sets('GIT_WORK_TREE')],
  ['--attr-source <tree-ish>', 'read attribute files from this tree by default', sets('GIT_ATTR_SOURCE')],
  [
    '--bare',
    'take the working directory as a bare repository',
    (host) => setting(host, { GIT_DIR: host.env('GIT_DIR') ?? host.cwd, GIT_IMPLICIT_WORK_TREE: '0' }),
  ],
  ['--no-replace-objects', 'do not use replacement refs', sets('GIT_NO_REPLACE_OBJECTS', '1')],
  ['--no-advice', 'print no hints', sets('GIT_ADVICE', '0')],
];

const PATHSPEC_OPTIONS: readonly GlobalOption[] = [
  ['--literal-pathspecs', 'give pathspecs no wildcards and no magic', sets('GIT_LITERAL_PATHSPECS', '1')],
  ['--no-literal-pathspecs', 'undo --literal-pathspecs', sets('GIT_LITERAL_PATHSPECS', '0')],
  ['--glob-pathspecs', 'give every pathspec the magic glob', sets('GIT_GLOB_PATHSPECS', '1')],
  ['--noglob-pathspecs', 'give every pathspec the magic literal', sets('GIT_NOGLOB_PATHSPECS', '1')],
  ['--icase-pathspecs', 'give every pathspec the magic icase', sets('GIT_ICASE_PATHSPECS', '1')],
];

/** About what we never do: paging, fetching, locking, serving refs and starting git's programs. */
const IGNORED_FLAGS = [
  '-p, --paginate',
  '-P, --no-pager',
  '--no-lazy-fetch',
  '--no-optional-locks',
  '--namespace <name>',
  '--exec-path <path>',
];

/** Programs that start git pass these, and people need not see them in the help. */
const UNLISTED_OPTIONS: readonly GlobalOption[] = [
  ['--shallow-file <path>', '', sets('GIT_SHALLOW_FILE')],
  ...IGNORED_FLAGS.map((flags): GlobalOption => [flags, '', (host) => host]),
];

export const GLOBAL_HEADING = "Git's global options:";

/** Gives a command git's global options. The result applies those that were parsed, in their order. */
export function addGlobalOptions(command: Command, { hasPathspecs }: { hasPathspecs: boolean }): (host: Host) => Host {
  const given: [Effect, ByteString][] = [];
  const add = (options: readonly GlobalOption[], isListed: boolean): void => {
    for (const [flags, description, effect] of options) {
      const option = new Option(flags, description).helpGroup(GLOBAL_HEADING).hideHelp(!isListed);
      command
        .addOption(option)
        .on(`option:${option.name()}`, (value?: ByteString) => given.push([effect, value ?? '']));
    }
  };
  add(GLOBAL_OPTIONS, true);
  add(PATHSPEC_OPTIONS, hasPathspecs);
  add(UNLISTED_OPTIONS, false);
  return (start) => given.reduce((host, [effect, value]) => effect(host, value), start);
}
