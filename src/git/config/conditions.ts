import type { ByteString } from '../../base/bytes.js';
import { directoryOf } from '../../base/paths.js';
import { compileGlob, escapeGlob, matchesGlob } from '../../pattern/glob.js';
import { realPath, unlessRefused } from '../../system/files.js';
import { homeDirectory } from '../../system/homes.js';
import { isAbsolute } from '../../system/paths.js';
import { type Host, withVariables } from '../host.js';
import { expandPath } from './values.js';

/** What the conditions of `includeIf` ask about. */
export interface IncludeFacts {
  /** The git directory, in each of its spellings. */
  gitDirs(): ByteString[];
  /** Resolved. */
  workTree(): ByteString | undefined;
  branch(): ByteString | undefined;
  remoteUrls(): ByteString[];
}

export const REMOTE_URL_CONDITION = 'hasconfig:remote.*.url:';

function matchesAny(pattern: ByteString, texts: ByteString[], ignoreCase = false): boolean {
  const glob = compileGlob(pattern, { ignoreCase, subject: 'path' });
  return texts.some((text) => matchesGlob(glob, text));
}

const withContents = (pattern: ByteString): ByteString => (pattern.endsWith('/') ? `${pattern}**` : pattern);

function directoryPattern(written: ByteString, file: ByteString | undefined, host: Host): ByteString | undefined {
  const home = written.startsWith('~') ? homeDirectory(host.env) : undefined;
  const env = home ? withVariables(host.env, { HOME: unlessRefused(() => realPath(home)) ?? home }) : host.env;
  const pattern = expandPath(written, env) ?? written;
  if (!pattern.startsWith('./')) return withContents(isAbsolute(pattern) ? pattern : `**/${pattern}`);
  if (file !== undefined) return withContents(escapeGlob(directoryOf(realPath(file) ?? file)) + pattern.slice(2));
  host.notify({ level: 'error', message: 'relative config include conditionals must come from files' });
  return undefined;
}

/** Tests the condition of an `includeIf` that stands in `file`. An unknown condition is false. */
export function conditionHolds(
  condition: ByteString,
  file: ByteString | undefined,
  facts: IncludeFacts,
  host: Host,
): boolean {
  if (condition.startsWith(REMOTE_URL_CONDITION))
    return matchesAny(condition.slice(REMOTE_URL_CONDITION.length), facts.remoteUrls());
  const colon = condition.indexOf(':');
  const [kind, argument] = [condition.slice(0, colon + 1), condition.slice(colon + 1)];
  if (kind === 'onbranch:') {
    const branch = facts.branch();
    return branch !== undefined && matchesAny(withContents(argument), [branch]);
  }
  const [, subject, ignoreCase] = /^(gitdir|worktree)(\/i)?:$/.exec(kind) ?? [];
  if (!subject) return false;
  const paths = subject === 'gitdir' ? facts.gitDirs() : [facts.workTree() ?? []].flat();
  const pattern = paths.length > 0 ? directoryPattern(argument, file, host) : undefined;
  return pattern !== undefined && matchesAny(pattern, paths, ignoreCase !== undefined);
}
