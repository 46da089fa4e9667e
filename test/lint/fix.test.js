import { expect, test } from 'vitest';
import { withRules } from '../support/lint.js';

const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').toString('latin1');

test.each([
  ['*.{png,jpg}   binary\n*.c           text\n', '*.png         binary\n*.jpg         binary\n*.c           text\n'],
  ['  *.{a,b}\teol = LF # why\r\n# last', '  # why\r\n  *.a\teol=lf\r\n  *.b\teol=lf\r\n# last'],
  ['# crlf\r\n*.{a,b} text', '# crlf\r\n*.a text\r\n*.b text'],
  ['My File.psd   lockable\n', '"My File.psd" lockable\n'],
  ['./a.c text\ndocs\\f text\n', '/a.c text\ndocs/f text\n'],
  [
    'docs/ export-ignore linguist-documentation\n',
    'docs/ export-ignore\ndocs/** export-ignore linguist-documentation\n',
  ],
  ['*.c text\n* text=auto\n*.c  text\n', '* text=auto\n*.c  text\n'],
  ['\xef\xbb\xbf*.a eol=LF # caf\xe9\n', '# caf\xe9\n*.a eol=lf\n'],
  [wide('# é\r\n*.a eol=LF\r\n'), '# \xc3\xa9\r\n*.a eol=lf\r\n'],
  ['*.a text\r*.b text\r', '*.a text\n*.b text\n'],
])('%j is mended once, and the patch does the same', (before, after) => {
  const box = withRules('', ['a.c', 'docs/f', 'My File.psd']).write({ '.gitattributes': before });
  box.sh('{ git-attrs lint --fix --dry-run || true; } > ../patch');
  expect(box.read('.gitattributes')).toBe(before);
  expect(box.gitAttrs(['lint', '--fix']).status).toBe(0);
  expect(box.read('.gitattributes')).toBe(after);
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(/^Mended 0 findings in 0 files/);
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
  '# gitattrs-ignore: shell-glob\n*.{c,h} text',
])('%j has more than one reading, or is meant, and is left alone', (rules) => {
  const box = withRules(rules, ['docs/f', 'lib/docs/f']);
  box.gitAttrs(['lint', '--fix']);
  expect(box.read('.gitattributes')).toBe(`${rules}\n`);
});

test('it keeps the mode, replaces the file whole, and counts the paths that change', () => {
  const box = withRules('*.{c,h} text', ['a.c', 'b.h', 'c.md']);
  box.sh('chmod 750 .gitattributes; ln .gitattributes ../old');
  expect(box.gitAttrs(['lint', '--fix']).stdout).toMatch(
    /^Mended 1 finding in 1 file; the attributes of 2 paths changed\./,
  );
  expect(box.sh('stat -c %a .gitattributes; cat ../old; git ls-files -o')).toBe('750\n*.{c,h} text');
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
  expect(box.gitAttrs(['lint', '--fix'])).toMatchObject({ status: 1, stdout: expect.stringMatching(/^Mended 0/) });
  expect(box.sh('cat ../outside/.gitattributes; readlink link/.gitattributes; ls')).toBe(
    `${wrong}../../outside/.gitattributes\nfolder\nlink`,
  );
});

test('a patch of very many changes still applies', () => {
  const box = withRules(Array.from({ length: 1500 }, (_, i) => `*.${i} eol=LF`).join('\n'));
  box.sh('{ git-attrs lint --fix --dry-run || true; } | git apply');
  expect(box.gitAttrs(['lint']).status).toBe(0);
});
