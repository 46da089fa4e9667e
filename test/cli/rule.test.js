import { afterAll, expect, test } from 'vitest';
import { RULES } from '../../src/lint/rules/index.js';
import { POINTER, withRules } from '../support/lint.js';
import { Sandbox } from '../support/sandbox.js';

const shared = new Sandbox(afterAll);
const rule = (...args) => shared.gitAttrs(['rule', ...args], { cwd: '../home' });
const decoded = (output) => Buffer.from(output, 'latin1').toString();

test('with no id it lists every rule on a line of its own, and needs no repository', () => {
  const rows = decoded(rule().stdout)
    .match(/.+/g)
    .map((line) => line.split(/ {2,}/));
  expect(rows.map(([id]) => id)).toEqual(RULES.map(({ id }) => id).sort());
  expect(rows).toContainEqual(['shell-glob', 'error', expect.stringMatching(/^A pattern with braces/)]);
});

test('it prints the explanation and both examples of each rule', () => {
  const words = (text) => text.replace(/\s+/g, ' ');
  for (const { id, explanation, example } of RULES) {
    const text = words(decoded(rule(id).stdout));
    for (const part of [explanation, ...Object.values(example.wrong), ...Object.values(example.right)])
      expect(text).toContain(words(part));
  }
});

test.each([
  ['shel-glob', 'did you mean "shell-glob"?'],
  ['SHELL_GLOB', 'did you mean "shell-glob"?'],
  ['misspelled-attribute', 'did you mean "misspelt-attribute"?'],
  ['pointer', 'did you mean "lfs-pointer-untracked" or "lfs-not-pointer"?'],
  ['nonsense', '`git-attrs rule` lists them'],
])('the id %s is answered with: %s', (id, help) => {
  const message = `unknown rule "${id}"; ${help}\n`;
  expect(rule(id)).toEqual({ status: 129, stdout: '', stderr: `error: ${message}` });
  expect(shared.gitAttrs(['lint', '--paths-of', id])).toEqual({ status: 2, stdout: '', stderr: `error: ${message}` });
  const configured = new Sandbox().write({ '.gitattrs.json': JSON.stringify({ rules: { [id]: 'off' } }) });
  expect(configured.gitAttrs(['lint'])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('a misspelt id in a comment is pointed out in the finding that it fails to silence', () => {
  const lint = (id) => withRules(`# gitattrs-ignore: ${id}\n*.{a,b} text`, ['f.a']).gitAttrs(['lint']).stdout;
  expect(lint('shel-glob')).toContain('names `shel-glob`, which is no rule; did you mean `shell-glob`?');
  expect(lint('stale-paht')).toMatch(/shell-glob(?!.*no rule)/s);
});

test("what lint's summary and the rule's text say of silencing works", () => {
  const box = withRules('*.{a,b} text', ['f.a']);
  const { stdout } = box.gitAttrs(['lint']);
  const help = box.sh(/`(git-attrs rule .*?)`/.exec(stdout)[1]);
  for (const text of [stdout, help]) {
    box.write({ '.gitattributes': `${/`(# .*?)`/.exec(text)[1]}\n*.{a,b} text\n` });
    expect(box.sh('git-attrs lint')).toMatch(/^No findings.*$/);
  }
  box.write({ '.gitattributes': '*.{a,b} text\n', '.gitattrs.json': /`(\{ "rules".*?)`/.exec(help)[1] });
  expect(box.sh('git-attrs lint')).toMatch(/^No findings.*$/);
});

test('the summary offers no comment where no line is at fault', () => {
  const { stdout } = withRules('', { 'lost.zip': POINTER }).gitAttrs(['lint']);
  expect(stdout).toMatch(/`git-attrs rule lfs-pointer-untracked`.*\nTo silence a finding, turn its rule off/);
});
