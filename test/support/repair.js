import { expect } from 'vitest';
import { Sandbox } from './sandbox.js';

export const PNG = '\x89PNG\r\n\x1a\n\0\0\n';
export const LFS = 'filter=lfs diff=lfs merge=lfs -text';
export const CRYPT = 'filter=git-crypt diff=git-crypt';
export const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1');

const NO_CONVERSION = '* -text !eol !filter !ident !working-tree-encoding\n';

/** Commits the files byte for byte, whatever the rules say. `before` is a script to run first. */
export function storedAsIs(rules, files, before = ':') {
  const box = new Sandbox().write({
    ...files,
    ...(rules !== undefined && { '.gitattributes': `${rules}\n` }),
    '.git/info/attributes': NO_CONVERSION,
  });
  box.write({ '../home/.gitconfig': `[lfs]\nstorage = ${box.root}/lfs\n[maintenance]\nauto = false\n` });
  box.sh(`{ ${before}; git add -A; git commit -qm one; } 2>&1; rm .git/info/attributes`);
  return box;
}

/** Runs `repair` or `init`, and returns its JSON with its `status`. */
export function run(box, command, ...words) {
  const { status, stdout, stderr } = box.gitAttrs([command, '--format', 'json', ...words]);
  expect(stderr).toBe('');
  return { status, ...JSON.parse(stdout) };
}

export const staged = (box, path) => box.run('git', ['cat-file', 'blob', `:0:${path}`]).stdout;

// A file that has just been written is not looked at again unless its time changes.
export const LOOK_AGAIN = 'git ls-files -z | xargs -0 touch -chd tomorrow --';

/** What differs between the index and the disk, by content. */
export const unstaged = (box) => box.sh(`${LOOK_AGAIN}; git status --porcelain 2>/dev/null | grep -v '^. ' || true`);

/** Commits, and clones into a folder whose name it returns. The clone must be clean, and git must have no complaint. */
export function expectCleanClone(box, { autocrlf = false } = {}) {
  const clone = `../clone-${autocrlf}`;
  const { stdout, stderr } = box.bash(
    `git commit -qm next --allow-empty 2>/dev/null; rm -rf ${clone}
    git clone -q -c core.autocrlf=${autocrlf} -c core.safecrlf=false . ${clone}; cd ${clone}
    [ ! -e ../key ] || git-crypt unlock ../key; ${LOOK_AGAIN}; git status --porcelain`,
  );
  expect({ stdout, stderr }).toEqual({ stdout: '', stderr: '' });
  return clone;
}
