import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compare, NODE, packageFolder, printHeading, quote, sh } from './measure.js';

const FILES = 10_000;
const RULES = '* text=auto\n*.bat eol=crlf\n*.png binary\n*.psd filter=lfs -text\n';
const MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const PROGRAM = `
  const [fs, dir, entry] = [require('node:fs'), '.', process.argv[1]];
  require('isomorphic-git')
    .statusMatrix({ fs: entry ? require(entry).withAttributes(fs, { dir }) : fs, dir, refresh: false })
    .then((rows) => console.log(rows.length, rows.filter((row) => row[2] !== 1).length));`;

export function status(scratch) {
  const origin = join(scratch, 'status-origin');
  for (let i = 0; i < FILES; i++) {
    const folder = join(origin, `d${i % 20}`, `e${i % 500}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `f${i}.c`), `line of file ${i}\n`.repeat(100));
  }
  writeFileSync(join(origin, '.gitattributes'), RULES);
  const commit = 'git -c user.name=A -c user.email=a@example.com -c gc.auto=0 commit -qm one';
  sh(`git init -q && git add . && ${commit} && git clone -q . ../status`, origin);
  const cwd = join(scratch, 'status');
  const baseline = `NODE_PATH=${quote(MODULES)} ${NODE} -e ${quote(PROGRAM)}`;
  const ours = `${baseline} ${quote(join(packageFolder, 'dist/isomorphic-git.js'))}`;
  const row = (work) => compare({ work, cwd, ours, baseline, baselineName: 'the plain `fs`', isNew: true });
  printHeading(`isomorphic-git, ${FILES.toLocaleString('en')} files`);
  row('`statusMatrix` of a clean clone');
  sh('git ls-files -z | xargs -0 touch', cwd);
  row('`statusMatrix` that must read every file');
}
