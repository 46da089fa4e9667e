import { expect, test } from 'vitest';
import { UNIX } from '../../src/system/platform.js';
import { POINTER, withRules } from '../support/lint.js';
import { openLibrary, simulatePlatform } from '../support/open.js';

async function effectsOf(box, path, options) {
  const view = await (await openLibrary(box)).attributes(options);
  return (await view.explain([path]))[0].effects;
}

test.each([
  ['', 'a\n', 'core.autocrlf true', 'CRLF here, because core.autocrlf is true'],
  [
    '* text',
    'a\n',
    'core.eol crlf',
    'CRLF here, because core.eol is crlf, .gitattributes:1 takes it for text and no rule sets eol',
  ],
  ['* text=auto\nf eol=crlf', 'a\n', '', 'CRLF on every machine, by .gitattributes:2'],
  ['', 'a\n', '', 'LF here, and CRLF where core.autocrlf is true'],
  ['* text=auto eol=lf', 'a\r\n', '', 'stored that way and text=auto at .gitattributes:1 leaves a stored CRLF alone'],
  ['* crlf', 'a\r\n', '', 'modified in a fresh checkout, because .gitattributes:1 makes git convert'],
  ['* text=auto', 'a\0\n', '', 'binary to diff and merge, because it has a NUL'],
  ['* text eol=lf', 'a\0', '', 'converted although it is binary, which can corrupt it, by .gitattributes:1'],
  ['* eol=lf', 'a\0\r\n', '', 'converted although it is binary, which can corrupt it, by .gitattributes:1'],
  ['* -diff', 'a\n', '', 'binary to diff, by .gitattributes:1'],
  ['', 'abc\n', 'core.bigFileThreshold 2', 'larger than core.bigFileThreshold'],
  ['* filter=lfs', 'a\n', '', 'meant for Git LFS, by .gitattributes:1, but stored without it'],
  ['* filter=lfs', 'a\n', 'filter.lfs.clean cat', 'because it was stored without the filter of .gitattributes:1'],
  [
    'f working-tree-encoding=UTF-16',
    'a\n',
    '',
    'encoded as UTF-16 on disk and as UTF-8 in the repository, by .gitattributes:1',
  ],
  ['#\nd export-ignore\nd/f -export-ignore', 'a\n', '', 'left out of archives, by .gitattributes:2'],
])('under %j, %j with the setting %j is %s', async (rules, content, setting, phrase) => {
  const box = withRules(rules, { 'd/f': content });
  if (setting) box.sh(`git config ${setting}`);
  for (const options of [{}, { cached: true }, { source: 'HEAD' }])
    expect((await effectsOf(box, 'd/f', options)).summary.join('; ')).toContain(phrase);
});

test('on Windows, text is checked out with CRLF by default', async () => {
  const box = withRules('* text=auto', ['f']);
  simulatePlatform({ ...UNIX, nativeEol: 'crlf' });
  expect(await effectsOf(box, 'f')).toMatchObject({ checkout: 'crlf', dependsOn: ['core.autocrlf', 'core.eol'] });
});

test('no rule reaches a submodule or converts a link, and a path with no blob is taken for text', async () => {
  const box = withRules('* text eol=crlf -diff filter=lfs\n*.c eol=lf # why\nnew -filter');
  box.sh(
    `git config filter.lfs.clean cat; ln -s $'a\\n' link; git add link 2>/dev/null; git update-index --add --cacheinfo 160000,${'1'.repeat(40)},lib`,
  );
  const untouched = { checkout: 'as-stored', diff: 'text', filter: null, dependsOn: [] };
  expect(await effectsOf(box, 'lib/d/a.c')).toMatchObject({ ...untouched, exported: false, submodule: 'lib' });
  expect(await effectsOf(box, 'link')).toMatchObject({ ...untouched, exported: true });
  expect(await effectsOf(box, 'new')).toMatchObject({
    checkout: 'crlf',
    diff: 'binary',
    modifiedAfterCheckout: false,
    hasBlob: false,
  });
  expect(box.gitAttrs(['explain', 'lib/d/a.c']).stdout).toMatch(
    /^lib\/d\/a.c\n {2}in the submodule lib, where these rules do not apply\n/,
  );
});

test('a partial clone that lacks the blob gets what the rules decide', async () => {
  const box = withRules('* text=auto eol=crlf', { f: '\0' });
  box.sh(
    'git config uploadpack.allowFilter true; git clone -q --bare --filter=blob:none file://$PWD ../p.git; git -C ../p.git cat-file -p HEAD:.gitattributes',
  );
  const view = await (await openLibrary(box, '../p.git')).attributes({ source: 'HEAD' });
  expect((await view.explain(['f']))[0].effects).toMatchObject({
    checkout: 'crlf',
    hasBlob: false,
    summary: [expect.stringContaining('cannot be read'), 'CRLF on every machine, by .gitattributes:1'],
  });
});

test.each([
  ['UTF-8', 'latin1'],
  ['UTF-16LE', 'utf16le'],
  ['CP1252', 'latin1'],
])('add is predicted for the file on disk in %s, as git then does it', async (encoding, nodeName) => {
  const rules = `* text=auto eol=crlf\n[!.]* working-tree-encoding=${encoding}`;
  const box = withRules(rules, { 'was-text': 'a\n', 'was-binary': '\0', kept: 'a\r\n' });
  const files = { 'was-text': '\0\r\n', 'was-binary': 'a\r\n', kept: 'b\r\n', 'new.png': '\0\r\n', 'new.txt': 'a\r\n' };
  for (const [path, text] of Object.entries(files))
    box.write({ [path]: Buffer.from(text, nodeName).toString('latin1') });
  const predicted = [];
  for (const path of Object.keys(files)) predicted.push((await effectsOf(box, path)).add);
  box.sh('git add . 2>/dev/null');
  const done = Object.keys(files).map((path) => (box.sh(`git cat-file blob :${path}`).endsWith('\r') ? 'as-is' : 'lf'));
  expect(predicted).toEqual(done);
  expect(new Set(done).size).toBe(2);
});

test('a file under a working LFS filter is not converted', async () => {
  const box = withRules('* text eol=crlf filter=lfs', { f: POINTER });
  box.sh('git config filter.lfs.clean cat');
  expect(await effectsOf(box, 'f')).toMatchObject({
    checkout: 'as-stored',
    add: 'as-is',
    summary: ['stored in Git LFS, by .gitattributes:1'],
  });
});

test.each(['true', 'git config filter.nbstripout.clean cat'])(
  'no promise is made under an unknown filter, after %s',
  async (setUp) => {
    const box = withRules('* filter=nbstripout', ['f']);
    box.sh(setUp);
    const { summary, dependsOn } = await effectsOf(box, 'f');
    expect([summary[0], dependsOn.at(-1)]).toEqual([
      expect.stringContaining('may show as modified'),
      'filter.nbstripout.clean',
    ]);
  },
);

test('the text answers first, and then shows each rule and macro once', () => {
  const rules = '* text=auto\n*.png binary\n*.png binary export-ignore\n*.sh eol=lf\n*.bat eol=CRLF';
  const box = withRules(rules, { 'a.png': '\0', 'a.sh': 'a\n', 'a.bat': 'a\n' });
  expect(box.sh('git-attrs explain a.png').split('\n')).toEqual([
    'a.png',
    '  line ends are never converted, by .gitattributes:3',
    '  binary to diff and merge, by .gitattributes:3',
    '  left out of archives, by .gitattributes:3',
    '',
    '  .gitattributes:3  *.png binary export-ignore',
    '    binary: set, diff: unset, merge: unset, text: unset, export-ignore: set',
    '    through   [builtin]:1  [attr]binary -diff -merge -text',
    '    overrides .gitattributes:2  *.png binary',
    '    overrides .gitattributes:1  * text=auto',
  ]);
  expect(box.sh('git-attrs explain a.sh typo.c a.bat')).toMatch(
    /^a\.sh\n {2}LF on every machine.*typo\.c\n {2}not tracked.*git ignores eol=CRLF at \.gitattributes:5; write eol=crlf\n/s,
  );
  const narrow = box.sh("script -qec 'stty cols 48; NO_COLOR=1 git-attrs explain a.bat' /dev/null").split('\r\n');
  expect(narrow.filter((line) => line.length > 48)).toEqual([]);
});
