import { afterAll, describe, expect, test } from 'vitest';
import { expectRefusal, Sandbox } from '../support/sandbox.js';

const box = new Sandbox(afterAll);
box.commit({ 'a*': '', ab: '', Cd: '', 'd/ab': '', ':x': '' });
box.commit({ '.gitattributes': '* x\n' });

test.each([
  '--literal-pathspecs --no-literal-pathspecs',
  '--glob-pathspecs --noglob-pathspecs --icase-pathspecs',
  '-p --paginate -P --no-pager',
  '--namespace x --namespace=y',
  '--no-optional-locks --exec-path=/nowhere',
])('%s change no answer', (options) => {
  expect(box.expectSameAsGit(`GLOBAL(${options}) CHECK x ab`).stdout).toBe('ab: x: set\n');
  expect(box.sh(`git-attrs ${options} explain ab`)).toBe(box.sh('git-attrs explain ab'));
});

test('--no-advice silences the hints', () => {
  const hinted = (...options) =>
    box.checkAttr([...options, '--stdin', 'x'], { input: 'ab\r\n', env: { GIT_ADVICE: undefined } }).stderr;
  expect(hinted('--no-lazy-fetch')).toMatch(/^hint: /);
  expect(hinted('--no-advice')).toBe('');
});

test('--shallow-file cuts the history', () => {
  box.sh('git rev-parse HEAD > ../shallow');
  expect(box.bash('git --shallow-file ../shallow rev-parse --verify HEAD~').status).toBe(128);
  expectRefusal(box.checkAttr(['--shallow-file', '../shallow', '-r', 'HEAD~', 'x', 'ab']), /HEAD~/);
});

describe.each([
  '--literal-pathspecs',
  '--literal-pathspecs --no-literal-pathspecs',
  '--literal-pathspecs --noglob-pathspecs',
  '--glob-pathspecs',
  '--noglob-pathspecs',
  '--icase-pathspecs',
  '--icase-pathspecs --noglob-pathspecs',
])('%s', (given) => {
  const options = given.split(' ');
  const pathspecs = ['a*', '*b', 'cd', ':x', ':(glob)C?'];
  const listed = (pathspec) => box.run('git', [...options, 'ls-files', '--', pathspec]).stdout;

  test('holds for ls', () => {
    for (const pathspec of pathspecs) expect(box.gitAttrs([...options, 'ls', pathspec]).stdout).toBe(listed(pathspec));
  });

  test('holds for diff and batch', () => {
    for (const pathspec of pathspecs) {
      const paths = listed(pathspec).match(/.+/g) ?? [];
      const diff = box.gitAttrs([...options, 'diff', '--format', 'json', 'HEAD~', 'HEAD', '--', pathspec]);
      expect(JSON.parse(diff.stdout).paths.map(({ path }) => path)).toEqual(paths);
      const input = JSON.stringify({ op: 'ls', pathspecs: [pathspec] });
      expect(JSON.parse(box.gitAttrs([...options, 'batch'], { input }).stdout).result.paths).toEqual(paths);
    }
  });
});

test('a pathspec option holds for lint', () => {
  const broken = new Sandbox().commit({ 'a*': '', ab: 'raw', '.gitattributes': 'ab filter=lfs\n' });
  expect(broken.gitAttrs(['lint', 'a*']).status).toBe(1);
  expect(broken.gitAttrs(['--literal-pathspecs', 'lint', 'a*']).status).toBe(0);
});

test.each([
  ['--glob-pathspecs', '--noglob-pathspecs'],
  ['--literal-pathspecs', '--glob-pathspecs'],
  ['--literal-pathspecs', '--icase-pathspecs'],
])('%s and %s are refused together, as by git', (...options) => {
  expect(box.run('git', [...options, 'ls-files', 'ab']).status).toBe(128);
  expectRefusal(box.gitAttrs([...options, 'ls', 'ab']), new RegExp(options.join(' and ')));
});
