import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseConfig } from '../../src/git/config/parse.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

test('random text parses, or fails on the same line, as in git', () => {
  const box = new Sandbox();
  const piece = fc.constantFrom(
    ...[
      '[a]',
      '[A.b]',
      '[a "B"]',
      '[a "\\"x"]',
      '\nk = ',
      '\nK-1=',
      '\nk\n',
      '\n',
      '\n',
      '\r\n',
      'v',
      'v',
      ' ',
      ' ',
      '"v ;"',
    ],
    ...['\\n', '\\\n', '\\"', '#c', ';c', '\xe9', '"', '\\', '[', ']', '=', '[a '],
  );
  const compare = (pieces) => {
    const text = `[s]\nk=${pieces.join('')}`;
    const gits = box.write({ f: text }).run('git', ['config', '-f', 'f', '-lz']);
    let ours;
    try {
      ours = Array.from(
        parseConfig(text, 'f'),
        ({ key, value }) => `${key}${value === null ? '' : `\n${value}`}\0`,
      ).join('');
    } catch (error) {
      ours = `fatal: ${error.message}\n`;
    }
    expect(ours).toBe(gits.status === 0 ? gits.stdout : gits.stderr);
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 10 }), compare), seeded(sized(120, 600)));
});

test.each([
  ...[
    'core.attributesfile',
    'foo',
    'foo.=1',
    "'a b.c=1'",
    '=1',
    'include.path=x',
    'include.path',
    'core.attributesfile=~nobody-here/x',
  ].map((setting) => `GLOBAL(-c ${setting}) CHECK -a f`),
  ...['0x10', '1k', '-1', '0', 'YES', '1x', '08'].map((value) => `GLOBAL(-c core.ignorecase=${value}) CHECK -a F`),
  ...['a.b=UNSET', 'a.b', 'a.b='].map((setting) => `GLOBAL(--config-env=${setting}) CHECK -a f`),
  ...[
    'GIT_CONFIG_COUNT=x',
    'GIT_CONFIG_COUNT=1',
    'GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=a.b',
    'GIT_CONFIG_PARAMETERS=x',
    'GIT_ATTR_NOSYSTEM=x',
  ].map((variables) => `${variables} CHECK -a f`),
  'GLOBAL(-c core.filemode=maybe) CHECK -a f',
  'GLOBAL(-c core.ignorecase=maybe -c core.ignorecase=true) CHECK -a f',
  `w "it's!" '* quoted' && GLOBAL(-c "core.attributesfile=it's!") CHECK -a f`,
  `w ~/.gitconfig '[core]' attributesFile && CHECK -a f`,
  `w ~/.gitconfig '[include]' path=.gitconfig && CHECK -a f`,
  `w .git/config '[x' && mkdir -p d && cd d && CHECK -a f`,
  `w ../inc '[core]ignorecase' && w ../all '[includeIf "gitdir:./repo/"]' path=inc && GIT_CONFIG_GLOBAL=$ROOT/all CHECK -a F`,
  `w ~/inc '[core]ignorecase' && w ~/.gitconfig '[includeIf "gitdir:alias/"]' path=inc && ln -sfn repo ../alias && cd ../alias && CHECK -a F`,
  `w ~/inc '[remote "o"]url=x' && w ~/.gitconfig '[includeIf "hasconfig:remote.*.url:y"]' path=inc && CHECK -a f`,
])('%s', (script) => {
  new Sandbox().write({ '.gitattributes': 'f x\n' }).expectSameAsGit(script);
});
