import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, GIT_ATTRS, quote, sh } from './measure.js';

const AUTHOR = '-c user.name=A -c user.email=a@example.com';

/** A new branch of one commit, sent to a server that has all the refs of the original repository. */
export function push(clone, scratch) {
  const text = (script, cwd) => sh(script, cwd).toString().trim();
  const cwd = mkdtempSync(join(scratch, 'server-'));
  sh(`git clone -q --mirror --shared "$(git remote get-url origin)" ${quote(cwd)}`, clone);
  // As a link and not an alternate, whose refs would count a second time.
  sh('objects=$(cat objects/info/alternates) && rm -r objects && ln -s "$objects" objects', cwd);
  const incoming = join(cwd, 'incoming');
  mkdirSync(incoming);
  const apart = `export GIT_OBJECT_DIRECTORY=${quote(incoming)} GIT_ALTERNATE_OBJECT_DIRECTORIES=${quote(join(cwd, 'objects'))};`;
  const entry = `printf '100644 blob %s\\tbenchmark.txt\\n' $(echo new | git hash-object -w --stdin)`;
  const refs = Number(text('git for-each-ref | wc -l', cwd)).toLocaleString('en');
  const line = text('git rev-list --first-parent HEAD', cwd).split('\n');
  for (const [age, start] of [
    ['a recent', line[30]],
    ['an early', line[Math.floor(line.length * 0.9)]],
  ]) {
    const tree = `$({ git ls-tree ${start}; ${entry}; } | git mktree)`;
    const id = text(`${apart} git ${AUTHOR} commit-tree -p ${start} -m new ${tree}`, cwd);
    writeFileSync(join(cwd, 'updates'), `${'0'.repeat(id.length)} ${id} refs/heads/benchmark\n`);
    compare({
      work: `\`pre-receive\`, a new branch from ${age} commit, beside ${refs} refs`,
      cwd,
      ours: `${apart} GIT_QUARANTINE_PATH=${quote(incoming)} ${GIT_ATTRS} pre-receive < updates`,
      baseline: `${apart} git rev-list ${id} --not --all`,
      baselineName: '`git rev-list NEW --not --all`',
      unlike: true,
    });
  }
}
