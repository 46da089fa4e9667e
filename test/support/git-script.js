import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './sandbox.js';

/** Installs docs/examples/git as its page says, and returns its path. */
export function installGitScript(box, checkAttr = box.launcher('check-attr')) {
  const script = readFileSync(join(PROJECT, 'docs/examples/git'), 'latin1')
    .replace(/^git=.*/m, `git='${box.sh('command -v git')}'`)
    .replace(/^node=.*/m, `node='${process.execPath}'`)
    .replace(/^check_attr=.*/m, `check_attr='${checkAttr}'`);
  const path = box.write({ '../swap/git': script }).path('../swap/git');
  chmodSync(path, 0o755);
  return path;
}
