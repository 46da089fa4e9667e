import { afterAll, expect, test } from 'vitest';
import { installGitScript } from '../support/git-script.js';
import { Sandbox } from '../support/sandbox.js';

const box = new Sandbox(afterAll).commit({ '.gitattributes': '* x\n', 'check-attr/f': '' }, 'check-attr');

test('it needs no PATH, and passes on input and status', () => {
  const git = installGitScript(box);
  expect(box.sh(`env -i PATH= '${git}' check-attr --version`)).toMatch(/^check-attr \d/);
  expect(box.run(git, ['check-attr', '--stdin', 'x'], { input: 'f\n../f\n', env: { PATH: undefined } })).toMatchObject({
    status: 128,
    stdout: 'f: x: set\n',
  });
});

test('every word but the command reaches check-attr as it is, with the real git named', () => {
  box.write({ '../echo.js': 'console.log(JSON.stringify([process.env.CHECK_ATTR_GIT, ...process.argv.slice(2)]))' });
  const git = installGitScript(box, box.path('../echo.js'));
  const before = [
    '-C',
    'check-attr',
    '-c',
    'a.b="$(exit 1)" `x` \'*\n',
    '-C',
    '',
    '--namespace',
    'log',
    '--git-dir=a b',
  ];
  const flags = ['-P', '--bare', '--no-advice', '--literal-pathspecs'];
  const after = ['x', '--', 'check-attr', '', '*', '$HOME'];
  expect(JSON.parse(box.run(git, [...before, ...flags, 'check-attr', ...after]).stdout)).toEqual([
    box.sh('command -v git'),
    ...before,
    ...flags,
    ...after,
  ]);
});

test.each([
  '',
  '-C',
  '-C check-attr ls-files',
  'log --format=%s -- check-attr',
  '--version check-attr',
  '--exec-path check-attr',
  '--nope check-attr x f',
])('git %s goes to git', (line) => {
  const args = line.match(/\S+/g) ?? [];
  expect(box.run(installGitScript(box), args)).toEqual(box.run('git', args));
});
