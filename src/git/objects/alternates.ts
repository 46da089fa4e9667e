import type { ByteString } from '../../base/bytes.js';
import { describeSystemCode, hasCode, systemCode } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { unquote } from '../../base/quoting.js';
import { confine, isDirectory, readText, realPath } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import { inside, type NamedPath } from '../git-directory.js';
import type { Host } from '../host.js';

/** Splits a list whose entries may be comments, or C-quoted to hold the separator. */
function* entriesOf(list: ByteString, separator: string): Generator<ByteString> {
  for (let start = 0; start < list.length; ) {
    const quoted = list[start] === '"' ? unquote(list, start) : undefined;
    const next = list.indexOf(separator, start);
    const end = quoted?.end ?? (next < 0 ? list.length : next);
    const entry = quoted?.value ?? list.slice(start, end);
    if (entry !== '' && list[start] !== '#') yield entry;
    start = end + 1;
  }
}

export interface ObjectDirectories {
  readonly directories: ByteString[];
  /** The refusals that may have hidden others. */
  readonly faults: unknown[];
}

/** A repository's object directory and those that it borrows from, each once. Relative entries of the environment start from `cwd`. */
export function objectDirectories(own: NamedPath, cwd: ByteString, host: Host): ObjectDirectories {
  confine(host, own.path, 'the object directory');
  const first = realPath(own.path) ?? own.path;
  const directories = new Set([first]);
  const faults: unknown[] = [];
  let entries = 0;

  const attempt = (name: ByteString, read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!hasCode(error, 'IO_ERROR')) throw error;
      faults.push(error);
      const reason = describeSystemCode(systemCode(error.cause) ?? 'EIO');
      host.notify({ level: 'warning', message: `unable to access '${name}': ${reason}` });
    }
  };
  const addDirectory = (written: ByteString, depth: number): void => {
    confine(host, written, 'an alternate object directory');
    const path = realPath(written);
    if (path === undefined) {
      host.notify({ level: 'error', message: `unable to normalize alternate object path: ${written}` });
    } else if (!isDirectory(path)) {
      host.notify({
        level: 'error',
        message: `object directory ${path} does not exist; check .git/objects/info/alternates`,
      });
    } else if (!directories.has(path)) {
      directories.add(path);
      addFileOf({ path, name: path }, depth + 1);
    }
  };
  const addList = (list: ByteString, separator: string, base: ByteString, depth: number): void => {
    for (const entry of entriesOf(list, separator)) {
      if (++entries > LIMITS.alternates) throw overLimit('the number of alternates', 'alternates');
      if (depth > LIMITS.alternateDepth) {
        host.notify({ level: 'error', message: `${base}: ignoring alternate object stores, nesting too deep` });
        return;
      }
      const written = joinPath(base, entry).replaceAll('\0', '?');
      attempt(written, () => addDirectory(written, depth));
    }
  };
  const addFileOf = (directory: NamedPath, depth: number): void => {
    const { path, name } = inside(directory, 'info/alternates');
    attempt(name, () => addList(readText(path) ?? '', '\n', directory.path, depth));
  };

  addList(host.env('GIT_ALTERNATE_OBJECT_DIRECTORIES') ?? '', host.platform.listSeparator, cwd, 0);
  addFileOf({ path: first, name: own.name }, 0);
  return { directories: [...directories], faults };
}
