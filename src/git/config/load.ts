import type { ByteString } from '../../base/bytes.js';
import { CheckAttrError, failure, systemCode } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { directoryOf } from '../../base/paths.js';
import { confine, readText } from '../../system/files.js';
import { homeDirectory } from '../../system/homes.js';
import { findInstallation } from '../../system/installation.js';
import { isAbsolute, joinPath, withSlashes } from '../../system/paths.js';
import type { Environment, Host } from '../host.js';
import { conditionHolds, type IncludeFacts, REMOTE_URL_CONDITION } from './conditions.js';
import { Config, type ScopedSetting } from './config.js';
import { badParameter, commandSettings } from './parameters.js';
import { parseConfig, type Setting } from './parse.js';
import { environmentFlag, expandPath, userFile } from './values.js';

export interface ConfigFile {
  readonly path: ByteString;
  /** As git would print it. */
  readonly name: ByteString;
}

/** The repository's part in the configuration. */
export interface LocalConfig extends Omit<IncludeFacts, 'remoteUrls'> {
  readonly files: readonly ConfigFile[];
}

const NO_REPOSITORY: LocalConfig = { files: [], gitDirs: () => [], workTree: () => undefined, branch: () => undefined };
const isRemoteUrl = (key: ByteString): boolean => /^remote\..*\.url$/s.test(key);

function systemFiles(env: Environment): (ByteString | undefined)[] {
  if (environmentFlag(env, 'GIT_CONFIG_NOSYSTEM')) return [];
  const { vendorFolder, systemFolder } = findInstallation(env);
  return [
    vendorFolder && `${vendorFolder}/gitconfig`,
    env('GIT_CONFIG_SYSTEM') ?? (systemFolder && `${systemFolder}/gitconfig`),
  ];
}

function hostFiles({ env, cwd, readsHostFiles }: Host): { file: ConfigFile; mayBeDenied: boolean }[] {
  if (!readsHostFiles) return [];
  const home = homeDirectory(env);
  const chosen = env('GIT_CONFIG_GLOBAL');
  const system = systemFiles(env);
  const user =
    chosen === undefined ? [userFile(env, 'config'), home === undefined ? '' : `${home}/.gitconfig`] : [chosen];
  return [...system, ...user].flatMap((name, i) =>
    name ? [{ file: { name, path: joinPath(cwd, name) }, mayBeDenied: i >= system.length }] : [],
  );
}

/** Where a setting was found. */
interface Context {
  readonly file?: ConfigFile;
  readonly local: boolean;
  readonly depth: number;
  /** Below an include that depends on the remotes, which therefore may not add one. */
  readonly dependsOnRemotes: boolean;
}

class ConfigLoader {
  bytesRead = 0;
  private readonly settings: ScopedSetting[] = [];
  private includes = 0;
  private urls: ByteString[] | undefined;

  constructor(
    private readonly host: Host,
    private readonly repository: LocalConfig,
    /** The pass that only collects the remotes takes every condition on them as true. */
    private readonly collectsRemotes: boolean,
  ) {}

  load(): ScopedSetting[] {
    const context: Context = { local: false, depth: 0, dependsOnRemotes: false };
    for (const { file, mayBeDenied } of hostFiles(this.host))
      this.addFile(file, mayBeDenied ? this.readUnlessDenied(file) : this.read(file, false), context);
    for (const file of this.repository.files) this.addFile(file, this.read(file, true), { ...context, local: true });
    for (const setting of commandSettings(this.host)) this.add(setting, context);
    return this.settings;
  }

  /** Git passes over a user's file that it may not read, as when a server has kept the `HOME` of root. */
  private readUnlessDenied(file: ConfigFile): ByteString | undefined {
    try {
      return this.read(file, false);
    } catch (error) {
      const code = error instanceof CheckAttrError ? systemCode(error.cause) : undefined;
      if (code === 'EACCES' || (code === 'EPERM' && this.host.platform.name === 'windows')) return undefined;
      throw error;
    }
  }

  private read(file: ConfigFile, local: boolean): ByteString | undefined {
    if (local) confine(this.host, file.path, 'a configuration file');
    const content = readText(file.path, 'configBytes', { waits: !local });
    this.bytesRead += content?.length ?? 0;
    if (this.bytesRead > LIMITS.configBytes) throw overLimit('the size of the configuration', 'configBytes');
    return content;
  }

  private addFile(file: ConfigFile, content: ByteString | undefined, context: Context): void {
    const inFile = { ...context, file };
    for (const setting of parseConfig(content ?? '', file.name)) this.add(setting, inFile);
  }

  private add(setting: Setting, context: Context): void {
    const { key, value, origin } = setting;
    if (context.dependsOnRemotes && isRemoteUrl(key)) {
      throw failure(
        'BAD_CONFIG',
        'remote URLs cannot be configured in file directly or indirectly included by includeIf.hasconfig:remote.*.url',
      );
    }
    this.settings.push({ key, value, origin, local: context.local });
    if (this.settings.length > LIMITS.configSettings) throw overLimit('the number of settings', 'configSettings');
    const condition = /^includeif\.(.*)\.path$/s.exec(key)?.[1];
    if (condition === undefined && key !== 'include.path') return;
    if (++this.includes > LIMITS.includeFiles) throw overLimit('the number of includes', 'includeFiles');
    if (condition === undefined) {
      this.include(setting, context);
      return;
    }
    const onRemotes = condition.startsWith(REMOTE_URL_CONDITION);
    const facts = { ...this.repository, remoteUrls: () => this.remoteUrls() };
    if ((onRemotes && this.collectsRemotes) || conditionHolds(condition, context.file?.path, facts, this.host)) {
      this.include(setting, { ...context, dependsOnRemotes: context.dependsOnRemotes || onRemotes });
    }
  }

  private remoteUrls(): ByteString[] {
    this.urls ??= new ConfigLoader(this.host, this.repository, true)
      .load()
      .flatMap(({ key, value }) => (isRemoteUrl(key) && value !== null ? [value] : []));
    return this.urls;
  }

  private include({ value, origin }: Setting, context: Context): void {
    const refuse = (message: ByteString): CheckAttrError => {
      if (!origin) return badParameter(this.host, message);
      this.host.notify({ level: 'error', message });
      return failure('BAD_CONFIG', `bad config line ${origin.line} in file ${origin.file}`);
    };
    if (value === null) throw refuse("missing value for 'include.path'");
    const path = expandPath(value, this.host.env);
    if (path === undefined) throw refuse(`could not expand include path '${value}'`);
    let file: ConfigFile = { path: joinPath(this.host.cwd, path), name: path };
    if (!isAbsolute(path)) {
      if (!context.file) throw refuse('relative config includes must come from files');
      file = { path: directoryOf(context.file.path) + withSlashes(path), name: directoryOf(context.file.name) + path };
    }
    const content = this.read(file, context.local);
    if (content !== undefined && context.depth >= LIMITS.includeDepth) {
      throw failure(
        'LIMIT_EXCEEDED',
        `exceeded maximum include depth (${LIMITS.includeDepth}) while including\n\t${file.name}\nfrom\n` +
          `\t${context.file?.name ?? 'the command line'}\nThis might be due to circular includes.`,
      );
    }
    this.addFile(file, content, { ...context, depth: context.depth + 1 });
  }
}

/** Reads every scope, with includes. Without a repository, this is the configuration that git trusts. */
export function loadConfig(host: Host, repository: LocalConfig = NO_REPOSITORY): Config {
  const loader = new ConfigLoader(host, repository, false);
  return new Config(loader.load(), host, loader.bytesRead);
}
