// Where the user's git keeps its system files, told from where the program lies. It is never run.
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { failure } from '../base/errors.js';
import type { Environment } from './environment.js';
import { isDirectory, isFile, readText, realPath, stat, unlessRefused } from './files.js';
import { isAbsolute, joinPath, parentOf, withSlashes } from './paths.js';
import { platform } from './platform.js';

export interface Installation {
  /** What `%(prefix)/` stands for. */
  readonly prefix: ByteString | undefined;
  /** The folder of `gitconfig` and `gitattributes`. */
  readonly systemFolder: ByteString | undefined;
  /** Apple's git reads those two in this folder first. */
  readonly vendorFolder?: ByteString;
}

/** Names the git program, or the folder that git is installed in. */
const CHOICE = 'CHECK_ATTR_GIT';

const PROGRAM_FOLDER = /\/(?:bin|cmd|lib(?:exec)?\/git(?:-core)?)\/[^/]+$/i;
/** What tells an installation from a folder that only holds a wrapper called `git`. */
const MARKS = ['libexec/git-core', 'lib/git-core', 'share/git-core', 'etc/gitconfig', 'etc/gitattributes'];
/** Git for Windows keeps its programs in one of these, and `etc` beside it. */
const WINDOWS_BUILDS = ['mingw64', 'clangarm64', 'ucrt64', 'mingw32', 'usr'];
const APPLE_TOOLS = ['/Applications/Xcode.app/Contents/Developer', '/Library/Developer/CommandLineTools'];

const exists = (path: ByteString): boolean => unlessRefused(() => stat(path)) !== undefined;

function onWindows(folder: ByteString): Installation {
  const isBuild = WINDOWS_BUILDS.some((name) => folder.toLowerCase().endsWith(`/${name}`));
  const root = isBuild ? parentOf(folder) : folder;
  const prefix = isBuild ? folder : WINDOWS_BUILDS.map((name) => joinPath(root, name)).find(exists);
  return { prefix: prefix ?? joinPath(root, WINDOWS_BUILDS[0]), systemFolder: joinPath(root, 'etc') };
}

/** On macOS, `/usr/bin/git` only starts the git of the developer tools that `xcode-select` has chosen. */
function developerTools(env: Environment): ByteString | undefined {
  const chosen = env('DEVELOPER_DIR');
  const folders = [chosen && `${chosen}/Contents/Developer`, chosen, '/var/db/xcode_select_link', ...APPLE_TOOLS];
  const found = folders.find((folder) => folder && exists(`${folder}/usr`));
  return found && realPath(`${found}/usr`);
}

function installedIn(folder: ByteString, env: Environment): Installation {
  if (platform.name === 'windows') return onWindows(folder);
  const isPackaged = folder === '/usr' || folder === '/';
  if (platform.name === 'macos' && (isPackaged || /\/(?:CommandLineTools|Developer)\/usr$/.test(folder))) {
    const prefix = isPackaged ? developerTools(env) : folder;
    if (prefix) return { prefix, systemFolder: '/etc', vendorFolder: `${prefix}/share/git-core` };
  }
  if (isPackaged) return { prefix: '/usr', systemFolder: '/etc' };
  if (folder.startsWith('/nix/store/')) return { prefix: folder, systemFolder: '/etc' };
  const homebrew = /^(.*)\/Cellar\/git\/[^/]+$/s.exec(folder)?.[1];
  return { prefix: folder, systemFolder: `${homebrew ?? folder}/etc` };
}

/** The folder that a program was installed into. Links count, and the small files by which Scoop's stand-ins find theirs. */
function folderOf(program: ByteString): ByteString | undefined {
  const shim = platform.name === 'windows' ? readText(program.replace(/(?:\.exe)?$/i, '.shim')) : undefined;
  const target = shim && /^path\s*=\s*"?([^"\r\n]+)/m.exec(shim)?.[1];
  const real = realPath(target || program);
  return real !== undefined && PROGRAM_FOLDER.test(real) ? real.replace(PROGRAM_FOLDER, '') || '/' : undefined;
}

const programName = (): ByteString => (platform.name === 'windows' ? 'git.exe' : 'git');

function* programs(env: Environment): Generator<ByteString> {
  const isWindows = platform.name === 'windows';
  for (const entry of env('PATH')?.split(platform.listSeparator) ?? []) {
    const folder = isWindows ? withSlashes(entry.replaceAll('"', '')) : entry;
    // A relative entry would let the repository in which we run choose the files.
    if (isAbsolute(folder)) yield joinPath(folder, programName());
  }
  if (!isWindows) return;
  // The installer can be told to leave the PATH alone.
  for (const [variable, below] of [
    ['PROGRAMW6432', 'Git'],
    ['PROGRAMFILES', 'Git'],
    ['LOCALAPPDATA', 'Programs/Git'],
  ]) {
    const folder = env(variable);
    if (folder) yield joinPath(withSlashes(folder), `${below}/cmd/git.exe`);
  }
}

function installationOf(program: ByteString, env: Environment): Installation | undefined {
  const folder = isFile(program) ? folderOf(program) : undefined;
  if (folder === undefined) return undefined;
  const found = installedIn(folder, env);
  const isReal =
    found.prefix === '/usr' ||
    found.vendorFolder !== undefined ||
    MARKS.some((mark) => exists(`${found.prefix}/${mark}`)) ||
    ['gitconfig', 'gitattributes'].some(
      (name) => found.systemFolder !== '/etc' && exists(`${found.systemFolder}/${name}`),
    );
  return isReal ? found : undefined;
}

function chosenInstallation(chosen: ByteString, env: Environment): Installation {
  const path = isAbsolute(chosen) ? realPath(chosen) : undefined;
  const program = path !== undefined && isDirectory(path) ? joinPath(path, programName()) : path;
  const folder =
    (program !== undefined && isFile(program) ? folderOf(program) : undefined) ?? (program === path ? undefined : path);
  if (folder !== undefined) return installedIn(folder, env);
  throw failure(
    'BAD_CONFIG',
    `${CHOICE} must be the full path of git, or of the folder it is installed in: '${chosen}'`,
  );
}

function search(env: Environment): Installation {
  const chosen = env(CHOICE);
  if (chosen) return chosenInstallation(chosen, env);
  for (const program of programs(env)) {
    const found = unlessRefused(() => installationOf(program, env));
    if (found) return found;
  }
  return platform.name === 'windows' ? { prefix: undefined, systemFolder: undefined } : installedIn('/usr', env);
}

const known = new WeakMap<Environment, Installation>();

/** The git that this environment would run. It is looked for once. */
export const findInstallation = (env: Environment): Installation => getOrCreate(known, env, () => search(env));
