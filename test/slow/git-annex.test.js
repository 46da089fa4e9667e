import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { installGitScript } from '../support/git-script.js';
import { canRun, Sandbox } from '../support/sandbox.js';

const FILES = {
  '.gitattributes': '* annex.largefiles=nothing\n*.bin annex.largefiles=anything annex.backend=SHA1\n',
  'd/.gitattributes': '*.bin annex.backend=MD5 annex.numcopies=2\n',
  'a.txt': 'a\n',
  'b*.bin': 'b\n',
  'd/c \xc3\xa9.bin': 'c\n',
};

/** What git-annex stores, and which files it finds to lack a copy. */
function annex(box, env) {
  box.write(FILES).sh('git-annex init -q && git-annex add -q .', { env });
  return box.sh(
    `git ls-files -s; git-annex find --format='\${backend} \${file}\\n'; git-annex find --lackingcopies=1`,
    { env },
  );
}

test.runIf(canRun('git-annex'))('git-annex does the same through docs/examples/git', () => {
  const box = new Sandbox();
  const noteCall = `require('fs').appendFileSync(process.env.ROOT + '/calls', process.argv.slice(2).join(' ') + '\\n')`;
  box.write({ '../noting.js': `${noteCall}; require(${JSON.stringify(box.launcher('check-attr'))})` });
  const swapped = annex(box, { PATH: `${dirname(installGitScript(box, box.path('../noting.js')))}:${box.env.PATH}` });
  expect(swapped).toMatch(/^SHA1 b\*\.bin\nMD5 d\/c .*\n.*d\/c .*$/m);
  expect(swapped).toBe(annex(new Sandbox()));
  expect(box.read('../calls')).toMatch(/--literal-pathspecs .*--stdin .*annex\.backend/);
});
