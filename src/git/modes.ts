/** The modes that git gives to the entries of a tree or an index. */
export const MODE = {
  tree: 0o040000,
  file: 0o100644,
  executable: 0o100755,
  link: 0o120000,
  submodule: 0o160000,
} as const;

const TYPE_BITS = 0o170000;

export const isRegularFile = (mode: number): boolean => (mode & TYPE_BITS) === 0o100000;

/** Reduces any mode to one of git's five. */
export function canonicalMode(mode: number): number {
  if (isRegularFile(mode)) return mode & 0o100 ? MODE.executable : MODE.file;
  const type = mode & TYPE_BITS;
  return type === MODE.tree || type === MODE.link ? type : MODE.submodule;
}
