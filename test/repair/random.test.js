import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { expectCleanClone, LFS, PNG, run, storedAsIs, unstaged, utf16 } from '../support/repair.js';
import { canRun } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const BINARY = [PNG, '\0\n', '\0\r\n', '\x01\xff\r\x02\n\r\n', '\0$Id$', '%PDF-1.4\r\nx\n', '%PDF-1.4\nx\n'];
const TEXT = ['', 'a\n', 'a\r\n', 'a\r\nb\n', 'caf\xc3\xa9\r\n', 'caf\xe9\n', '$Id: 1 $\n', '#!/bin/sh\r\nx\r\n'];
const WIDE = [utf16('caf\xe9\n'), utf16('a\r\nb\r\n')];
const PATHS = ['a.x', 'b.y', 'c.x', 'D.X', 'd/a.x', 'd/e.y', 'd/e/f.x', 'my dir/g.y'];
const PATTERNS = ['*', '*.x', '*.y', 'd/', 'd/*', 'd/**', '*.{x,y}', './a.x', '.y', 'my dir/**', '/c.x'];
const WORDS = [
  ...['text', 'text=auto', '-text', 'binary', 'eol=lf', 'eol=crlf', 'text eol=CRLF', 'text=auto eol=lf', 'text=lf'],
  ...['eof=lf', 'ident', LFS, LFS, 'diff=lfs -text', 'filter=lfs text'],
  ...['UTF-16LE-BOM', 'UTF-16LE', 'CP1252'].map((name) => `text working-tree-encoding=${name}`),
];

const scene = fc.record({
  contents: fc.array(fc.constantFrom(...BINARY, ...TEXT, ...WIDE), {
    minLength: PATHS.length,
    maxLength: PATHS.length,
  }),
  lines: fc.array(fc.tuple(fc.constantFrom(...PATTERNS), fc.constantFrom(...WORDS)), { minLength: 1, maxLength: 4 }),
  autocrlf: fc.boolean(),
  isClone: fc.boolean(),
  flags: fc.constantFrom(['repair'], ['repair', '--unsafe'], ['repair', '--unsafe'], ['init']),
});

/** Text may have other line ends and another `$Id$`, and be in its encoding or in UTF-8. */
function gist(bytes) {
  const buffer = Buffer.from(bytes, 'latin1');
  const isWide = buffer.includes(0);
  const text = buffer.toString(isWide ? 'utf16le' : bytes.includes('\xc3') ? 'utf8' : 'latin1');
  return text.replace(/\r|\ufeff|(?<=\$Id):[^$]*/g, '');
}

test.runIf(canRun('git-lfs'))('random rules over random contents: nothing is altered, and a clone is clean', () => {
  let [succeeded, changed] = [0, 0];
  fc.assert(
    fc.property(scene, ({ contents, lines, autocrlf, isClone, flags }) => {
      const files = Object.fromEntries(PATHS.map((path, i) => [path, contents[i]]));
      const box = storedAsIs(lines.map((line) => line.join(' ')).join('\n'), files);
      box.sh(`git lfs install --skip-repo > /dev/null; git config core.autocrlf ${autocrlf}
        ${isClone ? `cd ..; mv repo first; git clone -q -c core.autocrlf=${autocrlf} first repo 2>/dev/null` : ''}`);
      const { status, added, edited, findings } = run(box, ...flags);
      changed += added.length + edited.length > 0;
      for (const path of PATHS) {
        const stored = box.run('sh', ['-c', 'git cat-file blob ":$0" | git lfs smudge 2>/dev/null', path]).stdout;
        if (BINARY.includes(files[path]) || !added.includes(path)) expect(stored, path).toBe(files[path]);
        else expect(gist(stored), path).toBe(gist(files[path]));
      }
      expect(run(box, ...flags)).toMatchObject({ status, added: [], edited: [], refreshed: [] });
      if (status !== 0) return;
      succeeded++;
      const clone = expectCleanClone(box, { autocrlf });
      if (findings.length > 0) return;
      expect(unstaged(box)).toBe('');
      for (const path of PATHS) {
        const found = box.read(`${clone}/${path}`);
        if (BINARY.includes(files[path])) expect(found, path).toBe(files[path]);
        else expect(gist(found), path).toBe(gist(files[path]));
      }
    }),
    seeded(sized(4, 60)),
  );
  expect(Math.min(succeeded, changed)).toBeGreaterThan(sized(0, 20));
});
