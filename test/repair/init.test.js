import { expect, test } from 'vitest';
import { expectCleanClone, PNG, run, staged, storedAsIs, utf16 } from '../support/repair.js';
import { canRun, Sandbox } from '../support/sandbox.js';

const EXACT = {
  'logo.png': PNG,
  'doc.pdf': '%PDF-1.4\nx\n',
  'fix.patch': '@@\n+a\n',
  'app.rc': utf16('x\r\n'),
  'keys.reg': 'a\r\n',
  'test/data/crlf.txt': 'a\r\n',
  'run.sh': '#!/bin/sh\nx\n',
};

test('it names only what is there, with a comment for each group, and harms nothing', () => {
  const box = storedAsIs(undefined, { ...EXACT, 'a.c': 'a\r\n', 'b.c': 'a\nb\r\n', 'make.bat': 'goto a\n:a\n' });
  expect(run(box, 'init')).toMatchObject({
    status: 0,
    added: ['a.c', 'app.rc', 'b.c'],
    notes: [expect.stringContaining('.git-blame-ignore-revs')],
  });
  expect(box.read('.gitattributes')).toMatchInlineSnapshot(`
    "# Text is stored with LF, and checked out with each machine's line end.
    * text=auto

    # These need LF on every machine.
    *.sh text=auto eol=lf

    # These need CRLF on every machine.
    *.bat text=auto eol=crlf

    # UTF-16 text is stored as UTF-8, so that git can diff and merge it.
    /app.rc text eol=crlf working-tree-encoding=UTF-16LE-BOM

    # These must keep every byte.
    *.pdf -text
    *.patch -text
    "
  `);
  for (const autocrlf of [false, true]) {
    const clone = expectCleanClone(box, { autocrlf });
    for (const [path, content] of Object.entries(EXACT)) expect(box.read(`${clone}/${path}`), path).toBe(content);
    expect(box.read(`${clone}/make.bat`)).toBe('goto a\r\n:a\r\n');
  }
  expect(box.gitAttrs(['init']).stdout).toBe('Nothing to do.\n');
});

test('the lines that are there keep their text and their meaning', () => {
  const old = '# ours\nraw/** -text\n*.sh eol=crlf\n*.md text\n';
  const box = storedAsIs(undefined, {
    '.gitattributes': old,
    'raw/a.c': 'a\r\nb\n',
    'run.sh': '#!/bin/sh\n',
    'a.md': 'a\r\n',
    'a.c': 'x\n',
  });
  expect(run(box, 'init').added).toEqual(['a.md']);
  expect(box.read('.gitattributes')).toMatch(/^# Text.*\n\* text=auto\n\n# ours/);
  expect(box.read('.gitattributes').endsWith(old)).toBe(true);
  expect(staged(box, 'raw/a.c')).toBe('a\r\nb\n');
});

test('a dry run changes nothing, and it works before the first commit', () => {
  const box = new Sandbox().write({ 'a.c': 'a\r\n' });
  box.sh('git add .');
  expect(box.gitAttrs(['init', '--dry-run']).stdout).toMatch(
    /^Would create .gitattributes:\n.*\n {2}\+ \* text=auto\n/,
  );
  expect(box.sh('ls -A')).toBe('.git\na.c');
  expect(run(box, 'init').added).toEqual(['a.c']);
});

test.runIf(canRun('git-lfs'))('large files go into Git LFS only with --lfs', () => {
  const box = storedAsIs(undefined, { 'a.mov': '\0'.repeat(1 << 20), 'logo.png': PNG }, 'git lfs install --skip-repo');
  expect(run(box, 'init').added).toEqual([]);
  expect(run(box, 'init', '--lfs').added).toEqual(['a.mov']);
  box.sh(`cmp a.mov ${expectCleanClone(box)}/a.mov`);
});

test('history gives back a damaged file with --unsafe, but never over a later edit', () => {
  const [sound, edited] = ['F\0a\r\nb', 'F\0c\r\nd'];
  const box = new Sandbox().commit({ 'font.xyz': sound, 'edited.xyz': edited });
  box.sh("w .gitattributes '* text'; git add .; git add --renormalize . 2>/dev/null; git commit -qm damage");
  const damagedBy = box.sh('git rev-parse HEAD');
  box.sh('rm *.xyz; git checkout -q .');
  box.commit({ 'edited.xyz': 'F\0later\n' });
  expect(run(box, 'repair')).toMatchObject({ restored: [], guesses: [{ file: 'font.xyz' }] });
  box.sh('git commit -qm rules');
  expect(run(box, 'repair', '--unsafe').restored).toEqual([{ path: 'font.xyz', damagedBy }]);
  expect([staged(box, 'font.xyz'), box.read('font.xyz'), box.read('edited.xyz')]).toEqual([sound, sound, 'F\0later\n']);
});
