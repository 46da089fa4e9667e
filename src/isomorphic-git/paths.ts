// Paths on the caller's `fs`, which may be Windows's or one in memory.

const WINDOWS_ROOT = /^(?:[A-Za-z]:[\\/]|\\\\)/;

const { process } = globalThis as { process?: { platform?: string; cwd?(): string } };

export const IS_WINDOWS = process?.platform === 'win32';

export const resolveFrom = (base: string, path: string): string =>
  path.startsWith('/') || WINDOWS_ROOT.test(path) ? path : `${base}/${path}`;

/** One spelling for all that a caller or isomorphic-git makes of a path. It is absolute, and ends in a slash. */
function normalised(given: string): string {
  const path = resolveFrom(process?.cwd?.() ?? '', given);
  const names: string[] = [];
  for (const name of path.split(IS_WINDOWS || WINDOWS_ROOT.test(path) ? /[\\/]/ : '/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return `${['', ...names].join('/')}/`;
}

/** `path` from `directory`; `undefined` if it does not lie in there. */
export function pathBelow(directory: string, path: string): string | undefined {
  const [outer, inner] = [normalised(directory), normalised(path)];
  return inner !== outer && inner.startsWith(outer) ? inner.slice(outer.length, -1) : undefined;
}
