// Paths on the caller's `fs`, which may be Windows's or one in memory.

const WINDOWS_ROOT = /^(?:[A-Za-z]:[\\/]|\\\\)/;

export const IS_WINDOWS = (globalThis as { process?: { platform?: string } }).process?.platform === 'win32';

export const resolveFrom = (base: string, path: string): string =>
  path.startsWith('/') || WINDOWS_ROOT.test(path) ? path : `${base}/${path}`;

/** One spelling for all that isomorphic-git makes of a path. It ends in a slash, unless it is the current directory. */
function normalised(path: string): string {
  const separator = IS_WINDOWS || WINDOWS_ROOT.test(path) ? /[\\/]/ : '/';
  const [first, ...rest] = path.split(separator);
  const names: string[] = [];
  for (const name of [first, ...rest]) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return (first === '' && rest.length > 0 ? '/' : '') + names.map((name) => `${name}/`).join('');
}

/** `path` from `directory`; `undefined` if it does not lie in there. */
export function pathBelow(directory: string, path: string): string | undefined {
  const [outer, inner] = [normalised(directory), normalised(path)];
  const rest = inner.startsWith(outer) ? inner.slice(outer.length, -1) : '';
  return rest === '' || /^(?:\/|\.\.(?:\/|$))/.test(rest) ? undefined : rest;
}
