import type { ByteString } from '../../base/bytes.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { unquote } from '../../base/quoting.js';
import { confine, isDirectory, readText, realPath } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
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

/** A repository's object directory and those that it borrows from, each once. Relative entries of the environment start from `cwd`. */
export function objectDirectories(own: ByteString, cwd: ByteString, host: Host): ByteString[] {
  confine(host, own, 'the object directory');
  const directories = new Set([realPath(own) ?? own]);
  let entries = 0;

  const addList = (list: ByteString, separator: string, base: ByteString, depth: number): void => {
    for (const entry of entriesOf(list, separator)) {
      if (++entries > LIMITS.alternates) throw overLimit('the number of alternates', 'alternates');
      if (depth > LIMITS.alternateDepth) {
        host.notify({ level: 'error', message: `${base}: ignoring alternate object stores, nesting too deep` });
        return;
      }
      const written = joinPath(base, entry).replaceAll('\0', '?');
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
        addFileOf(path, depth + 1);
      }
    }
  };
  const addFileOf = (directory: ByteString, depth: number): void =>
    addList(readText(joinPath(directory, 'info/alternates')) ?? '', '\n', directory, depth);

  addList(host.env('GIT_ALTERNATE_OBJECT_DIRECTORIES') ?? '', host.platform.listSeparator, cwd, 0);
  addFileOf([...directories][0], 0);
  return [...directories];
}
