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

    # Test data keeps every byte.
    /test/data/** -text

    # UTF-16 text is stored as UTF-8, so that git can diff and merge it.
    /app.rc text eol=crlf working-tree-encoding=UTF-16LE-BOM

    # These need LF on every machine.
    *.sh text=auto eol=lf

    # These need CRLF on every machine.
    *.bat text=auto eol=crlf
    *.reg eol=crlf

    # These must keep every byte.
    *.patch -text
    *.pdf -text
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

const [SCRIPT, BATCH] = ['#!/bin/sh\nx\n', 'goto a\n:a\n'];
const rulesOf = (box) => box.read('.gitattributes').match(/^[^#\n].*/gm);

/** Runs `init`, after which every machine must get these files as they were. */
function expectKept(files, others) {
  const box = storedAsIs(undefined, { ...files, ...others });
  expect(run(box, 'init').status).toBe(0);
  for (const autocrlf of [false, true]) {
    const clone = expectCleanClone(box, { autocrlf });
    for (const [path, content] of Object.entries(files)) expect(box.read(`${clone}/${path}`), path).toBe(content);
  }
  expect(box.gitAttrs(['init']).stdout).toBe('Nothing to do.\n');
  return box;
}

test('patches of any name, test data and formats that need CRLF keep their bytes', () => {
  const patch = '@@ -1 +1 @@\n-a\r\n+b\r\n';
  const files = {
    'debian/patches/fix': patch,
    'a.dpatch': patch,
    'B.PATCH': patch,
    'spec/fixtures/mail.txt': 'a\n',
    'spec/fixtures/lf.bat': BATCH,
    'a/testdata/in': 'a\n',
    'tests/sample.csv': 'a\n',
    'signed.ps1': 'a\r\n# SIG # Begin signature block\r\n',
  };
  expectKept(files, { 'make.bat': BATCH, 'a.c': 'a\n' });
});

test('a section of .editorconfig for all files takes no CRs from those that need them, or from `!text`', () => {
  expectKept({ 'a.reg': 'a\r\n', 'a.sln': 'a\r\n' }, { '.editorconfig': '[*]\nend_of_line = lf\n' });
  expectKept(
    { 'raw/a.c': 'a\r\n', 'raw/b.c': 'a\r\nb\n' },
    { '.editorconfig': '[*]\nend_of_line = lf\n', '.gitattributes': 'raw/** !text\n', 'a.c': 'a\n' },
  );
});

test('a new wildcard does not undo the line ends that a line has chosen', () => {
  const box = storedAsIs(undefined, {
    '.gitattributes': 'unix/** eol=lf\nwin/** eol=crlf\n',
    'unix/a.bat': 'echo\n',
    'win/env.sh': 'A=1\n',
    'make.bat': BATCH,
    'run.sh': SCRIPT,
  });
  run(box, 'init');
  expect(box.sh("git check-attr eol unix/a.bat win/env.sh make.bat run.sh | cut -d' ' -f3 | xargs")).toBe(
    'lf crlf crlf lf',
  );
});

test('the exception that scripts need takes no other source with it', () => {
  const box = storedAsIs(undefined, {
    '.gitattributes': '* text=auto eol=crlf\n',
    'a.py': SCRIPT,
    'b.py': SCRIPT,
    'module.py': 'x\n',
  });
  run(box, 'init');
  expect(box.sh("git check-attr eol a.py module.py | cut -d' ' -f3 | xargs")).toBe('lf crlf');
});

test('one line stands for each kind of file', () => {
  const box = storedAsIs(undefined, {
    Dockerfile: 'COPY start.sh /\n',
    'start.sh': SCRIPT,
    'tool.sh': SCRIPT,
    other: SCRIPT,
    'a/gradlew': SCRIPT,
    'b/gradlew': SCRIPT,
    'a.py': SCRIPT,
    'b.py': SCRIPT,
    'module.py': 'x\n',
    'lf.diff': '+a\n',
    'mixed.diff': '@@\n+a\r\n',
    'cr.diff': '+a\rb\n',
  });
  run(box, 'init');
  expect(rulesOf(box).sort()).toEqual([
    '* text=auto',
    '*.diff -text',
    ...['*.py', '*.sh', '/other', 'gradlew'].map((pattern) => `${pattern} text=auto eol=lf`),
  ]);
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
  const large = '\0'.repeat(1 << 20);
  const files = { 'a.mov': large, 'test/model.bin': large, 'logo.png': PNG };
  const box = storedAsIs(undefined, files, 'git lfs install --skip-repo');
  expect(run(box, 'init').added).toEqual([]);
  expect(run(box, 'init', '--lfs').added).toEqual(['a.mov', 'test/model.bin']);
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
