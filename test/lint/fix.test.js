import { once } from 'node:events';
import { watch } from 'node:fs';
import { expect, test } from 'vitest';
import { withRules } from '../support/lint.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1');

test.each([
  ['*.{png,jpg}   binary\n*.c           text\n', '*.png         binary\n*.jpg         binary\n*.c           text\n'],
  ['  *.{a,b}\teol = LF # why\r\n# last', '  # why\r\n  *.a\teol=lf\r\n  *.b\teol=lf\r\n# last'],
  ['# crlf\r\n*.{a,b} text', '# crlf\r\n*.a text\r\n*.b text'],
  ['My File.psd   lockable\n', 'My[[:space:]]File.psd lockable\n'],
  ['./a.c text\ndocs\\f text\n', '/a.c text\ndocs/f text\n'],
  [
    'docs/ export-ignore linguist-documentation\n',
    'docs/ export-ignore\ndocs/** export-ignore linguist-documentation\n',
  ],
  ['*.c text\n* text=auto\n*.c  text\n', '* text=auto\n*.c  text\n'],
  ['\xef\xbb\xbf*.a eol=LF # caf\xe9\n', '# caf\xe9\n*.a eol=lf\n'],
  [wide('# é\r\n*.a eol=LF\r\n'), '# \xc3\xa9\r\n*.a eol=lf\r\n'],
  ['*.a text\r*.b text\r', '*.a text\n*.b text\n'],
])('%j is fixed once, and the patch does the same', (before, after) => {
  const box = withRules('', ['a.c', 'docs/f', 'My File.psd']).write({ '.gitattributes': before });
  box.sh('{ git-attrs lint --fix --dry-run || true; } > ../patch');
  expect(box.read('.gitattributes')).toBe(before);
  expect(box.gitAttrs(['lint', '--fix']).status).toBe(0);
  expect(box.read('.gitattributes')).toBe(after);
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(/^Fixed 0 findings in 0 files/);
  box.write({ '.gitattributes': before }).sh('git apply ../patch 2>/dev/null');
  expect(box.read('.gitattributes')).toBe(after);
});

test.each([
  '*.c *.h text',
  '!*.c text',
  'docs/ linguist-documentation',
  '*.+(c|h) text',
  '*.[ch text',
  '*.c eol=native',
  'docs f linguist-generated',
  '*.c filter = diff=lfs',
  'My #1.c text',
  '# a\n*.c text\reol=lf',
  '# gitattrs-ignore: shell-glob\n*.{c,h} text',
])('%j is ambiguous, or is meant, and is left alone', (rules) => {
  const box = withRules(rules, ['docs/f', 'lib/docs/f']);
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(/^\w+ 0 findings in 0 files/);
  expect(box.read('.gitattributes')).toBe(`${rules}\n`);
});

test('it keeps the mode, replaces the file whole, and counts the paths that change', () => {
  const box = withRules('*.{c,h} text', ['a.c', 'b.h', 'c.md']);
  box.sh('chmod 750 .gitattributes; ln .gitattributes ../old');
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(
    /^Fixed 1 finding in 1 file; the attributes of 2 paths changed\./,
  );
  expect(box.sh('stat -c %a .gitattributes; cat ../old; git ls-files -o')).toBe('750\n*.{c,h} text');
});

test('it counts findings as lint does, where one stands in several files', () => {
  const wrong = '*.a eol=LF\n';
  const box = withRules('', { 'd/.gitattributes': wrong, 'd/f.a': '', 'e/.gitattributes': wrong, 'e/f.a': '' });
  expect(box.gitAttrs(['lint']).stdout).toMatch(/^1 error, 0 warnings, 0 info/m);
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(/^\w+ 1 finding in 2 files/);
});

test('it never writes through a link, and creates no file that the work tree lacks', () => {
  const wrong = '*.a eol=LF\n';
  const box = withRules('', {
    'link/.gitattributes': wrong,
    'folder/.gitattributes': wrong,
    'gone/.gitattributes': wrong,
  });
  box.sh(
    'mv folder ../outside; ln -s ../outside folder; ln -sf ../../outside/.gitattributes link/.gitattributes; rm -r gone',
  );
  expect(box.gitAttrs(['lint', '--fix'])).toMatchObject({ status: 1, stdout: expect.stringMatching(/^Fixed 0/) });
  expect(box.sh('cat ../outside/.gitattributes; readlink link/.gitattributes; ls')).toBe(
    `${wrong}../../outside/.gitattributes\nfolder\nlink`,
  );
});

test('a patch of very many changes still applies', () => {
  const box = withRules(Array.from({ length: 1500 }, (_, i) => `*.${i} eol=LF`).join('\n'));
  box.sh('{ git-attrs lint --fix --dry-run || true; } | git apply');
  expect(box.read('.gitattributes')).not.toContain('LF');
});

test('it says why it skips a file', () => {
  const wrong = '*.a eol=LF\n';
  const box = withRules('', { 'in/.gitattributes': wrong, 'out/.gitattributes': wrong, 'link/f': '' });
  box.sh(`ln -s x link/.gitattributes; ci link 2>/dev/null; git sparse-checkout set in link 2>/dev/null
    chmod a-w in/.gitattributes; rm link/.gitattributes; w link/.gitattributes '*.a eol=LF'`);
  expect(box.gitAttrs(['lint', '--fix'])).toMatchObject({
    stdout: expect.stringMatching(/^Fixed 0/),
    stderr: expect.stringMatching(
      /'in\/.gitattributes': it is read-only.*\n.*'link\/.gitattributes': .*symbolic link\n.*'out\/.gitattributes': .*sparse checkout\n$/,
    ),
  });
});

test('a fix that would put a binary file under text is carried on until it does not', () => {
  const box = withRules('*.{png,txt} text', { 'a.png': '\0\r\n' });
  expect(box.gitAttrs(['lint', '--fix']).status).toBe(0);
  expect(box.read('.gitattributes')).toBe('*.png text=auto\n*.txt text\n');
});

test.each([
  ['*.txt eol=LF', 'a\r\n', /withholds .gitattributes:1 invalid-value: .*raise crlf-in-text-blob \(error\) for a.txt/],
  ['*.txt eol=crlf', '\0\n', /withholds .gitattributes:1 binary-as-text: .*a.txt, which would look modified/],
])('%j is withheld while files must change too, and says why', (rules, content, reason) => {
  const box = withRules(rules, { 'a.txt': content });
  box.sh('rm a.txt; git checkout -q a.txt');
  for (const more of [[], ['--no-content'], ['--since', 'HEAD~']]) box.gitAttrs(['lint', '--fix', '--unsafe', ...more]);
  expect(box.gitAttrs(['lint', '--fix'])).toMatchObject({ status: 1, stderr: expect.stringMatching(reason) });
  expect(box.read('.gitattributes')).toBe(`${rules}\n`);
  expect(box.gitAttrs(['repair']).status).toBe(0);
});

test('--unsafe also takes a guess, and nothing is staged', () => {
  const box = withRules('*.c eof=lf', ['a.c']);
  box.sh('git-attrs lint --fix --unsafe');
  expect([box.read('.gitattributes'), box.sh('git status --porcelain')]).toEqual(['*.c eol=lf\n', ' M .gitattributes']);
});

test('a file with the markers of a conflict is left alone', () => {
  const rules = '<<<<<<< HEAD\n*.txt -text\n=======\n*.txt text\n>>>>>>> other';
  const box = withRules(rules, { 'a.txt': 'x\r\n' });
  expect(box.gitAttrs(['lint', '--fix', '--unsafe']).stderr).toMatch(/skips .*conflict/);
  expect(box.read('.gitattributes')).toBe(`${rules}\n`);
});

test('a patch can create the attribute file', () => {
  const box = new Sandbox().commit({ 'a.pdf': '%PDF-1.4\n' });
  box.sh('git-attrs lint --fix --dry-run 2>/dev/null | git apply');
  expect(box.read('.gitattributes')).toBe('*.pdf -text\n');
  box.sh('rm .gitattributes; git-attrs lint --fix');
  expect(box.read('.gitattributes')).toBe('*.pdf -text\n');
});

test('the count of changed paths is true for a commit too', () => {
  const box = withRules('\xef\xbb\xbf*.c text', ['a.c', 'b.c', 'c.md']);
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(/the attributes of 2 paths changed/);
  expect(box.sh('ci fixed; git-attrs diff --name-only HEAD~ HEAD')).toBe('a.c\nb.c');
});

test.each(['SIGINT', 'SIGTERM'])(
  'after %s no temporary file is left, and the changed files are named',
  async (signal) => {
    const box = withRules(
      '',
      Object.fromEntries(
        Array.from({ length: sized(150, 400) }, (_, i) => [`d${1000 + i}/.gitattributes`, '*.a eol=LF\n']),
      ),
    );
    const child = box.start('git-attrs', ['lint', '--fix']);
    const watcher = watch(box.path('d1000'), () => {
      child.kill(signal);
      watcher.close();
    });
    const [stderr, [, endedBy]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
    expect(endedBy).toBe(signal);
    expect(box.sh('git ls-files -o')).toBe('');
    expect(
      stderr
        .join('')
        .match(/d\d+\/.gitattributes/g)
        .join('\n'),
    ).toBe(box.sh('git diff --name-only'));
  },
);
