import { expect, test } from 'vitest';
import { UNIX } from '../../src/system/platform.js';
import { withRules } from '../support/lint.js';
import { openLibrary, playPlatform } from '../support/open.js';

async function effectsOf(box, path, options) {
  const view = await (await openLibrary(box)).attributes(options);
  return (await view.explain([path]))[0].effects;
}

test.each([
  ['', 'a\n', 'core.autocrlf true', 'checked out with CRLF here, because core.autocrlf is true'],
  [
    '* text',
    'a\n',
    'core.eol crlf',
    'checked out with CRLF here, because core.eol is crlf and .gitattributes:1 takes it for text',
  ],
  ['* text=auto\nf eol=crlf', 'a\n', '', 'checked out with CRLF on every machine, by .gitattributes:2'],
  ['', 'a\n', '', 'checked out as stored here, and with CRLF where core.autocrlf is true'],
  ['* text=auto eol=lf', 'a\r\n', '', 'because text=auto at .gitattributes:1 leaves a stored CRLF alone'],
  ['* crlf', 'a\r\n', '', 'modified in a fresh checkout, because .gitattributes:1 makes git convert'],
  ['* text=auto', 'a\0\n', '', 'binary to diff and merge, because it has a NUL'],
  ['* -diff', 'a\n', '', 'binary to diff, by .gitattributes:1'],
  ['', 'abc\n', 'core.bigFileThreshold 2', 'larger than core.bigFileThreshold'],
  ['* filter=lfs', 'a\n', '', 'given to the filter lfs by .gitattributes:1, but that is not set up here'],
  ['* filter=lfs', 'a\n', 'filter.lfs.clean cat', 'because it was stored without the filter of .gitattributes:1'],
  ['f working-tree-encoding=UTF-16', 'a\n', '', 'converted to UTF-16 in the work tree, by .gitattributes:1'],
  ['#\nd export-ignore\nd/f -export-ignore', 'a\n', '', 'left out of archives by .gitattributes:2'],
])('under %j, %j with the setting %j is %s', async (rules, content, setting, phrase) => {
  const box = withRules(rules, { 'd/f': content });
  if (setting) box.sh(`git config ${setting}`);
  for (const options of [{}, { cached: true }, { source: 'HEAD' }])
    expect((await effectsOf(box, 'd/f', options)).summary.join('; ')).toContain(phrase);
});

test('on Windows, text is checked out with CRLF by default', async () => {
  const box = withRules('* text=auto', ['f']);
  playPlatform({ ...UNIX, nativeEol: 'crlf' });
  expect(await effectsOf(box, 'f')).toMatchObject({ checkout: 'crlf', dependsOn: ['core.autocrlf', 'core.eol'] });
});

test('no rule reaches a submodule or converts a link, and a path with no blob is taken for text', async () => {
  const box = withRules('* text eol=crlf -diff filter=lfs\n*.c eol=lf # why');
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
    / {2}effect {2}in the submodule lib, where these rules do not apply\n$/,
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
    summary: [expect.stringContaining('cannot be read')],
  });
});
