import { describe, expect, test } from 'vitest';
import { CRYPT, expectCleanClone, LFS, PNG, run, staged, storedAsIs, unstaged, utf16 } from '../support/repair.js';
import { canRun, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

test('it fixes the rule before it adds anything, and a second run has nothing to do', () => {
  const box = storedAsIs('# ours\n* text eol=lf', { 'a.txt': 'a\r\n', 'logo.png': PNG, 'ok.txt': 'ok\n' });
  const planned = run(box, 'repair', '--dry-run');
  expect(box.sh('git diff --cached --name-only; cat .gitattributes')).toBe('# ours\n* text eol=lf');
  const done = run(box, 'repair');
  expect(done).toMatchObject({ status: 0, edited: ['.gitattributes'], added: ['a.txt'], refreshed: ['a.txt'] });
  expect(planned).toEqual({ ...done, dryRun: true, undo: null });
  expect(box.read('.gitattributes')).toBe('# ours\n* text=auto eol=lf\n');
  expect([staged(box, 'a.txt'), box.read('a.txt'), staged(box, 'logo.png')]).toEqual(['a\n', 'a\n', PNG]);
  expect([unstaged(box), box.sh('git rev-list --count HEAD')]).toEqual(['', '1']);
  expect(box.gitAttrs(['repair'])).toMatchObject({ status: 0, stdout: 'Nothing to do.\n' });
});

test('it says what changed, what Windows gets, and how to undo it, which is harmless twice', () => {
  const box = storedAsIs('* text\n*.{bat,cmd} eol=crlf', { 'a.txt': 'a\r\n', 'run.bat': 'x\n', other: 'x\n' });
  box.write({ 'logo.png': PNG, '.gitattribute': '*.c -diff\n', 'a.c': '' });
  box.sh('w other y; git add other logo.png .gitattribute a.c 2>/dev/null; chmod +x a.txt');
  const STATE = 'git ls-files -s; git ls-files -z | xargs -0 sha1sum; git ls-files -z | xargs -0 stat -c %a; ls -A';
  const before = box.sh(STATE);
  const { stdout } = box.gitAttrs(['repair', '--unsafe']);
  expect(stdout).toMatch(/^Edited .gitattributes:\n {2}- \* text\n.*^Added 2 files again: a.txt, logo.png\n/ms);
  expect(stdout).toMatch(/on Windows now gets \d files with CRLF, 1 file byte for byte/);
  const [, undo] = /`(.*)` puts everything back/.exec(stdout);
  box.sh(`git-attrs repair; ${undo}; ${undo}`);
  expect(box.sh(STATE)).toBe(before);
  expect(box.sh('ls .git')).not.toContain('attrs');
});

test('undoing never writes over a later edit, and does nothing after a commit', () => {
  const box = storedAsIs('*.txt text eol=lf', { 'a.txt': 'a\r\n', 'b.txt': 'b\r\n' });
  run(box, 'repair');
  box.write({ 'a.txt': 'mine\n' });
  expect(run(box, 'repair', '--undo')).toEqual({ status: 1, undone: ['b.txt'], skipped: ['a.txt'] });
  expect(box.read('a.txt')).toBe('mine\n');
  box.sh('git-attrs repair; git commit -qm next');
  expect(run(box, 'repair', '--undo')).toEqual({ status: 0, undone: [], skipped: [] });
  expect(box.sh('ls .git')).not.toContain('attrs');
});

test('a note in an `$Id$` on disk stays', () => {
  const box = storedAsIs('f ident', { f: '$Id$\n' }).write({ f: '$Id: my note $\n' });
  expect(run(box, 'repair').refreshed).toEqual([]);
});

test('a guess is shown, and taken only with --unsafe', () => {
  const box = storedAsIs('*.sh eof=lf', { 'a.sh': 'a\r\n' });
  expect(run(box, 'repair')).toMatchObject({
    edited: [],
    guesses: [{ rule: 'misspelt-attribute', line: 1, message: expect.stringContaining('`*.sh eol=lf`') }],
  });
  expect(run(box, 'repair', '--unsafe')).toMatchObject({ added: ['a.sh'], findings: [] });
});

test('a file whose rule is in doubt keeps its bytes', () => {
  const box = storedAsIs('raw/*.txt -text\n*.txt text', { 'raw/a.txt': 'a\r\n', 'b.txt': 'b\r\n' });
  expect(run(box, 'repair')).toMatchObject({ status: 1, added: ['b.txt'], skipped: [{ path: 'raw/a.txt' }] });
  expect(run(box, 'repair', '--unsafe')).toMatchObject({ status: 0, added: [] });
  expect(staged(box, 'raw/a.txt')).toBe('a\r\n');
});

test('one harmful cure among many is found and withheld', () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const box = storedAsIs(
    names.map((name) => `*.${name} eol=LF`).join('\n'),
    Object.fromEntries(names.map((name) => [`f.${name}`, 'x\r\n'])),
  );
  box.write({ 'f.d': 'mine\r\n' });
  expect(run(box, 'repair')).toMatchObject({
    status: 1,
    added: ['f.a', 'f.b', 'f.c', 'f.e'],
    withheld: [{ line: 4, message: expect.stringMatching(/crlf-in-text-blob.* f\.d\. That file has edits/) }],
  });
});

test('rules that are off, and paths that are ignored, do not hide harm', () => {
  for (const config of ['{"rules":{"binary-as-text":"off"}}', '{"ignore":["*.png"]}']) {
    const box = storedAsIs('*.{png,md} text', { 'a.png': PNG, 'a.md': 'x\n', '.gitattrs.json': config });
    expect(run(box, 'repair', '--unsafe')).toMatchObject({ edited: [], withheld: [{ rule: 'shell-glob' }] });
  }
});

test('pathspecs limit it, also from a subdirectory', () => {
  const box = storedAsIs('* text eol=lf', { 'a/x': 'x\r\n', 'b/y': 'y\r\n' });
  expect(box.gitAttrs(['repair', '.'], { cwd: 'a' }).status).toBe(0);
  expect(box.sh('git diff --cached --name-only')).toBe('a/x');
  expect(box.read('b/y')).toBe('y\r\n');
});

test('a gap in a pattern is closed before any line is taken for a conflict, and what is no rule becomes a comment', () => {
  const rules = '* .c text\n* .c++ text\n* README * text\n* .png binary\n{ "endOfLine": "lf" }';
  const box = storedAsIs(rules, { 'a.c': 'x\n', 'a.png': PNG });
  expect(run(box, 'repair', '--unsafe').findings).toEqual([]);
  expect(box.read('.gitattributes')).toBe(
    '*.c text\n*.c++ text\n*README* text\n*.png binary\n# { "endOfLine": "lf" }\n',
  );
});

test('no file is stored by a rule that only this clone has', () => {
  const box = storedAsIs('', { 'a.txt': 'a\r\n' }).write({ '.git/info/attributes': '*.txt text\n' });
  expect(run(box, 'repair')).toMatchObject({
    status: 1,
    added: [],
    skipped: [{ path: 'a.txt' }],
    notes: [expect.stringContaining('info/attributes')],
  });
});

test('it says so where nothing is tracked', () => {
  expect(run(new Sandbox().write({ f: 'x' }), 'repair').notes).toEqual([expect.stringContaining('`git add` first')]);
});

test('no file is written with two BOMs', () => {
  const rules = '*.rc text eol=crlf working-tree-encoding=UTF-16LE-BOM';
  const box = storedAsIs(rules, { 'a.rc': '\xef\xbb\xbfa\r\n', 'b.rc': '\xef\xbb\xbfb\n' });
  expect(run(box, 'repair')).toMatchObject({ added: ['a.rc'], skipped: [{ path: 'b.rc' }] });
  expect([box.read('a.rc'), box.read('b.rc')]).toEqual([utf16('a\r\n'), '\xef\xbb\xbfb\n']);
});

test('rules between committed markers of a conflict stay', () => {
  const box = storedAsIs('<<<<<<< HEAD\n*.txt -text\n=======\n*.txt text\n>>>>>>> other', { 'a.txt': 'x\r\n' });
  expect(run(box, 'repair', '--unsafe')).toMatchObject({ status: 1, edited: [], added: [] });
});

test('undoing never stages a blob that git has pruned', () => {
  const box = storedAsIs('*.txt text eol=lf', { 'a.txt': 'x\n' }).write({ 'a.txt': 'staged\r\n' });
  box.sh(
    'git update-index --cacheinfo 100644,$(git hash-object -w --no-filters a.txt),a.txt; git-attrs repair; git prune',
  );
  expect(run(box, 'repair', '--undo')).toEqual({ status: 1, undone: [], skipped: ['a.txt'] });
  expect(staged(box, 'a.txt')).toBe('staged\n');
});

test('odd names are taken literally', () => {
  const names = ['*.txt', '-f.txt', ':(top)a.txt', 'a "b"\n.txt', 'caf\xe9.txt', 'cr\r.txt', '\x1b[31m.txt'];
  const box = storedAsIs('*.txt text eol=lf', Object.fromEntries(names.map((name) => [name, 'a\r\n'])));
  box.write({ 'untracked.txt': 'a\r\n' });
  const { status, stdout } = box.gitAttrs(['repair']);
  expect({ status, hasEscape: stdout.includes('\x1b') }).toEqual({ status: 0, hasEscape: false });
  expect(box.sh('git ls-files -z "*.txt" | xargs -0 cat --')).toBe(names.map(() => 'a').join('\n'));
  expect(unstaged(box)).toBe('?? untracked.txt');
});

test('each file is converted from its encoding once, also in a clone that has garbled it', () => {
  const files = { 'a.rc': utf16('caf\xe9\n'), 'b.rc2': utf16('two\r\n'), 'c.l1': 'caf\xe9\n', 'd.rc': 'done\r\n' };
  const wide = 'text eol=crlf working-tree-encoding=UTF-16LE-BOM';
  const box = storedAsIs(`*.rc ${wide}\n*.rc2 ${wide}\n*.l1 working-tree-encoding=CP1252`, files);
  box.sh('cd ..; mv repo first; git clone -q first repo 2>/dev/null');
  expect(run(box, 'repair').status).toBe(0);
  expect(Object.keys(files).map((name) => staged(box, name))).toEqual([
    'caf\xc3\xa9\n',
    'two\n',
    'caf\xc3\xa9\n',
    'done\n',
  ]);
  expect([box.read('a.rc'), box.read('c.l1'), unstaged(box)]).toEqual([utf16('caf\xe9\r\n'), 'caf\xe9\n', '']);
});

test('an attribute file is taken out of an encoding that git cannot read it in', () => {
  const box = storedAsIs('* working-tree-encoding=UTF-16LE-BOM', { f: 'a\n' });
  expect(run(box, 'repair')).toMatchObject({ status: 0, refreshed: ['f'] });
  expect(box.read(`${expectCleanClone(box)}/.gitattributes`)).toMatch(/^\.gitattributes !working-tree-encoding$/m);
});

describe('a file on disk from before its rule', () => {
  test.each([
    ['', 'true', '* text eol=lf', 'a\n', 'a\n'],
    ['', 'false', '* text eol=crlf', 'a\n', 'a\r\n'],
    ['', 'true', 'f -text', '%PDF-1.4\nx\n', '%PDF-1.4\nx\n'],
    ['f ident', 'false', '', '$Id$\n', '$Id$\n'],
    ['f working-tree-encoding=UTF-16', 'false', '', 'a\n', 'a\n'],
    ['', 'false', 'f working-tree-encoding=UTF-16LE-BOM', 'a\n', utf16('a\n')],
  ])('%j with autocrlf %s, then %j', (before, autocrlf, after, blob, expected) => {
    const box = storedAsIs(before, { f: blob });
    box.sh(`git config core.autocrlf ${autocrlf}; git config core.safecrlf false; rm f; git checkout -q f
      touch -d yesterday f; git update-index -q --refresh; w .gitattributes '${after}'; git add .gitattributes`);
    expect(run(box, 'repair')).toMatchObject({ added: [], refreshed: expect.arrayContaining(['f']) });
    expect([box.read('f'), unstaged(box)]).toEqual([expected, '']);
  });

  test('is left where its CRs may be the only ones', () => {
    const box = new Sandbox().commit({ '.gitattributes': '* text=auto\n', f: 'a\r\n' });
    box.sh("touch -d yesterday f; git update-index -q --refresh; w .gitattributes 'f -text'; git add .gitattributes");
    expect(run(box, 'repair')).toMatchObject({ refreshed: [], skipped: [{ path: 'f' }] });
    box.sh('git add --renormalize f');
    expect(staged(box, 'f')).toBe('a\r\n');
  });
});

test('the sound copy of a binary file that a rule has damaged is staged', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* text\n', 'a.png': PNG });
  expect(run(box, 'repair')).toMatchObject({ status: 0, added: ['a.png'] });
  expect([staged(box, 'a.png'), box.read('a.png')]).toEqual([PNG, PNG]);
});

test('a file that is older than its blob is not written over, even where a checkout would give the same', () => {
  const box = new Sandbox().write({ '.gitattributes': '* text eol=crlf\n', f: '\0a\r\nb\r\n' });
  box.sh('ci one 2>/dev/null');
  expect(run(box, 'repair')).toMatchObject({ refreshed: [], skipped: [{ path: 'f' }] });
  box.sh('git add --renormalize f');
  expect(staged(box, 'f')).toBe('\0a\r\nb\r\n');
});

test('a damaged file comes back after it was copied, or moved', () => {
  const box = new Sandbox().commit({ 'a.png': PNG, 'b.png': `${PNG}b` });
  box.sh(`w .gitattributes '* text'; cp a.png copy.png; git add -A 2>/dev/null; git add --renormalize . 2>/dev/null
    git commit -qm damage; mkdir d; git mv b.png d; git commit -qm move; rm *.png d/*; git checkout -q .`);
  const damagedBy = box.sh('git rev-parse HEAD~');
  const { restored, findings } = run(box, 'repair', '--unsafe');
  expect([restored.map(({ path }) => path).sort(), findings]).toEqual([['a.png', 'copy.png', 'd/b.png'], []]);
  expect([restored[0].damagedBy, box.read('d/b.png')]).toEqual([damagedBy, `${PNG}b`]);
});

test('a batch file keeps its CRLF, and a file that would get a new finding holds up no other', () => {
  const files = { 'a.txt': 'a\r\n', 'a.bat': 'goto a\r\n:a\r\n', 'b.cmd': 'goto a\r\n:a\r\n' };
  const box = storedAsIs('* text eol=lf\n*.cmd text eol=lf', files);
  expect(run(box, 'repair')).toMatchObject({ added: ['a.bat', 'a.txt'], skipped: [{ path: 'b.cmd' }] });
  expect(box.read('a.bat')).toBe(files['a.bat']);
});

test('an attribute file keeps its stored line ends, and its unstaged rules are obeyed', () => {
  const box = storedAsIs('* text=auto\r\n*.c eol=LF\r', { 'a.c': 'x\n', 'sub/b.md': 'x\r\n' });
  box.write({ 'sub/.gitattributes': '*.md text\n' });
  expect(run(box, 'repair')).toMatchObject({
    added: ['sub/b.md'],
    notes: expect.arrayContaining([expect.stringMatching(/not staged/)]),
  });
  expect(staged(box, '.gitattributes')).toBe('* text=auto\r\n*.c eol=lf\r\n');
});

test('the number of git processes does not grow with the files', () => {
  const [few, many] = [2, 60].map((count) => {
    const files = Object.fromEntries(Array.from({ length: count }, (_, i) => [`d${i}/f`, `${i}\r\n`]));
    const box = storedAsIs('* text eol=lf', files);
    box.gitAttrs(['repair'], { env: { GIT_TRACE: box.path('../trace') } });
    return box.read('../trace').match(/built-in: git/g).length;
  });
  expect(many).toBe(few);
});

describe.runIf(canRun('git-lfs'))('Git LFS', () => {
  const install = 'git lfs install --skip-repo > /dev/null';

  test('files are left until it is set up, and then go in', () => {
    // At full size it is more than we convert in memory.
    const large = '\0\r\n'.repeat(sized(1 << 16, 11 << 20));
    const box = storedAsIs(`*.psd ${LFS}`, { 'a.psd': PNG, 'large.psd': large });
    expect(run(box, 'repair')).toMatchObject({
      status: 1,
      added: [],
      skipped: [{ reason: expect.stringContaining('`git lfs install`') }, {}],
    });
    box.sh(install);
    expect(run(box, 'repair')).toMatchObject({ status: 0, notes: [expect.stringContaining('git lfs migrate import')] });
    box.sh(`cmp large.psd ${expectCleanClone(box)}/large.psd`);
    expect(staged(box, 'a.psd')).toMatch(/^version /);
  });

  test('a pointer gets its rule and its content back, if its object is at hand', () => {
    const toPointer = 'git lfs clean < a.zip > ../p; mv ../p a.zip';
    const box = storedAsIs('', { 'a.zip': PNG }, `${install}; ${toPointer}`);
    box.sh('mv ../lfs ../away');
    expect(run(box, 'repair', '--unsafe').withheld).toMatchObject([
      { message: expect.stringContaining('git lfs fetch') },
    ]);
    box.sh('rm -rf ../lfs; mv ../away ../lfs');
    expect(run(box, 'repair', '--unsafe')).toMatchObject({ refreshed: ['a.zip'], findings: [] });
    expect([box.read('a.zip'), unstaged(box)]).toEqual([PNG, '']);
  });
});

test.runIf(canRun('git-crypt'))('a secret is left while git-crypt is locked, and then encrypted from its blob', () => {
  const box = storedAsIs(`*.key ${CRYPT}`, { 'a.key': 'short\n' }, 'git-crypt init; git-crypt export-key ../key');
  box.sh('cd ..; mv repo first; git clone -q first repo');
  expect(run(box, 'repair')).toMatchObject({
    status: 1,
    skipped: [{ reason: expect.stringContaining('git-crypt unlock') }],
  });
  box.sh('git-crypt unlock ../key 2>/dev/null');
  expect(run(box, 'repair')).toMatchObject({
    status: 0,
    notes: [expect.stringMatching(/history.*a.key.*Change that secret/)],
  });
  expect(staged(box, 'a.key')).toMatch(/^\0GITCRYPT/);
  expect([box.read('a.key'), box.read(`${expectCleanClone(box)}/a.key`)]).toEqual(['short\n', 'short\n']);
});
