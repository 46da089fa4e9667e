import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, GIT_ATTRS, printHeading, sh } from './measure.js';

const FILES = 10_000;

/** Every file is stored with CRLF under `text eol=lf`, so each must be added again and written anew. */
export function repair(scratch) {
  const cwd = join(scratch, 'repair');
  for (let i = 0; i < FILES; i++) {
    mkdirSync(join(cwd, `d${i % 200}`), { recursive: true });
    writeFileSync(join(cwd, `d${i % 200}/f${i}.txt`), `line of file ${i}\r\n`.repeat(100));
  }
  sh(
    `git init -q && git add . && echo '* text eol=lf' > .gitattributes && git add .gitattributes &&
    git -c user.name=a -c user.email=a@example.com -c gc.auto=0 commit -qm one && git repack -adq`,
    cwd,
  );
  printHeading(`${FILES.toLocaleString('en')} files that need adding again`);
  compare({
    work: 'repair',
    cwd,
    ours: `${GIT_ATTRS} repair`,
    baseline: 'git -c core.safecrlf=false add --renormalize . && rm -r d* && git checkout -q -- .',
    baselineName: 'git add --renormalize, and a checkout',
    reset: 'git reset -q --hard && rm -rf .git/objects/[0-9a-f][0-9a-f] .git/attrs-repair',
    unlike: true,
    isNew: true,
  });
}
