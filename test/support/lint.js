import { openLibrary } from './open.js';
import { Sandbox } from './sandbox.js';

export const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'1'.repeat(64)}\nsize 12\n`;

/** A repository whose files were stored before any rule could convert them. `files` is an object, or a list of names. */
export function withRules(rules, files = []) {
  const contents = Array.isArray(files) ? Object.fromEntries(files.map((path) => [path, 'x\n'])) : files;
  const box = new Sandbox().write({ ...contents, '../rules': `${rules}\n` });
  box.sh(`git add -A && git commit -q --allow-empty -m files && mv ../rules .gitattributes || exit
    git add .gitattributes; git commit -qm rules`);
  return box;
}

export const findingsIn = async (box, options) => (await (await openLibrary(box)).lint(options)).findings;

/** The errors and warnings, as `rule:line`. */
export async function complaintsIn(box, options) {
  return (await findingsIn(box, options))
    .filter(({ severity }) => severity !== 'info')
    .map(({ rule, line }) => `${rule}:${line}`);
}
