import { readFileSync } from 'node:fs';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { POINTER, withRules } from '../support/lint.js';
import { PROJECT } from '../support/sandbox.js';

const ODD = 'a,b:c%\n::error::d \xc3\xa9';
const lint = (format) =>
  withRules('*.{%,x} text', {
    [`${ODD}/.gitattributes`]: '"\xc3\xa9" eol=LF\n',
    'a\n.x': '',
    'lost.zip': POINTER,
  }).gitAttrs(['lint', '--format', format]).stdout;

test('JSON has exactly the documented keys, and counts columns in characters', () => {
  const report = JSON.parse(Buffer.from(lint('json'), 'latin1'));
  expect(Object.keys(report)).toEqual(['findings']);
  for (const finding of report.findings)
    expect(Object.keys(finding)).toEqual(['rule', 'severity', 'file', 'line', 'column', 'message', 'paths', 'fixable']);
  expect(report.findings.find(({ rule }) => rule === 'invalid-value')).toMatchObject({
    file: 'a,b:c%\n::error::d é/.gitattributes',
    column: 5,
  });
});

test('each GitHub annotation is one line, whatever it quotes, and the worst come first', () => {
  const lines = lint('github').split('\n');
  expect(lines).toEqual([
    expect.stringMatching(/^::error file=.gitattributes,line=1,col=1,title=shell-glob::.*`\*\.\{%25,x\}`.*%0Aa\\n\.x$/),
    expect.stringMatching(/^::warning file=lost.zip,title=lfs-pointer-untracked::/),
    expect.stringMatching(/^::notice file=a%2Cb%3Ac%25%0A%3A%3Aerror%3A%3Ad .*,line=1,col=5,title=invalid-value::/),
    '1 error, 1 warning, 1 info in all.',
    '',
  ]);
});

test('SARIF fits the schema of version 2.1.0', () => {
  const schema = JSON.parse(
    readFileSync(`${PROJECT}/node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json`, 'utf8'),
  );
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  const log = JSON.parse(lint('sarif'));
  expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...log, runs: [{}] })).toBe(false);
  const [{ tool, results }] = log.runs;
  expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(results.map(({ ruleId }) => ruleId));
  expect(results[2].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'a%2Cb%3Ac%25%0A%3A%3Aerror%3A%3Ad%20%C3%A9/.gitattributes' },
    region: { startLine: 1, startColumn: 5 },
  });
});

test('SARIF has help for each rule, a region for each result, and no brace that opens a placeholder', () => {
  const [{ tool, results }] = JSON.parse(lint('sarif')).runs;
  expect(tool.driver.rules.find(({ id }) => id === 'shell-glob')).toMatchObject({
    fullDescription: { text: expect.stringMatching(/^Git matches braces/) },
    help: {
      text: expect.stringContaining('\n    *.{png,jpg} binary\n'),
      markdown: expect.stringContaining('```gitattributes\n*.{png,jpg} binary\n```'),
    },
  });
  expect(results[0].message.text).toContain('`*.{{%,x}}`');
  expect(results[1].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'lost.zip' },
    region: { startLine: 1 },
  });
});

test("GitLab's report has the keys that it requires", () => {
  const issue = (check_name, severity, path, begin, description) => ({
    description: expect.stringMatching(description),
    check_name,
    fingerprint: expect.stringMatching(/^[0-9a-f]{64}$/),
    severity,
    location: { path, lines: { begin } },
  });
  expect(JSON.parse(Buffer.from(lint('gitlab'), 'latin1'))).toEqual([
    issue('shell-glob', 'major', '.gitattributes', 1, /braces.* Paths: "?a\\n\.x"?$/),
    issue('lfs-pointer-untracked', 'minor', 'lost.zip', 1, /pointer/),
    issue('invalid-value', 'info', 'a,b:c%\n::error::d é/.gitattributes', 1, /eol=lf/),
  ]);
  expect(withRules('').gitAttrs(['lint', '--format', 'gitlab'])).toMatchObject({ status: 0, stdout: '[]\n' });
});

test("GitLab's fingerprints stay when lines move, and change when a finding harms one more path", () => {
  const rules = '*.a eol=LF\n*.b eol=LF\n';
  const box = withRules(rules, ['f.a', 'f.b']);
  const fingerprints = () =>
    JSON.parse(box.gitAttrs(['lint', '--format', 'gitlab']).stdout).map(({ fingerprint }) => fingerprint);
  const before = fingerprints();
  expect(new Set(before).size).toBe(2);
  box.write({ '.gitattributes': `# moved\n${rules}` });
  expect(fingerprints()).toEqual(before);
  box.commit({ 'g.b': '' });
  expect(fingerprints().filter((each) => before.includes(each))).toEqual([before[0]]);
});

test('the summary counts by level what --fix fixes, since it hides the infos', () => {
  const { stdout } = withRules('*.a eol=LF\n*.b eol=LF', ['f.a']).gitAttrs(['lint']);
  expect(stdout.match(/\(fixable\)/g)).toHaveLength(1);
  expect(stdout).toContain('`git-attrs lint --fix` fixes 1 error, 1 info in a work tree.');
});

test('a long message is wrapped to the terminal, and in a log, with all its words', () => {
  const names = [...'abcdefgh'].map((letter) => letter.repeat(8));
  const box = withRules(`*.{${names}} text eol=crlf linguist-generated -diff`, ['f.aaaaaaaa']);
  const [{ message }] = JSON.parse(box.gitAttrs(['lint', '--format', 'json']).stdout).findings;
  expect(message.length).toBeGreaterThan(600);
  const onTerminal = box.bash("script -qec 'stty cols 90; git-attrs lint --no-color' /dev/null").stdout;
  for (const [output, width] of [
    [box.gitAttrs(['lint']).stdout, 202],
    [onTerminal.replaceAll('\r', ''), 90],
  ]) {
    // The first lines quote the rule.
    const lines = output.split('\n').slice(3);
    expect(lines.filter((line) => line.length > width)).toEqual([]);
    expect(lines.map((line) => line.trim()).join(' ')).toContain(message);
  }
});

test('text sums up the infos in one line, unless they are asked for', () => {
  const box = withRules('/a x\n/b x\n*.c eol=LF');
  expect(box.gitAttrs(['lint']).stdout).toMatch(
    /^Info, which `--show-info` lists: 2 stale-path, 1 invalid-value\.\n0 errors, 0 warnings, 3 info/,
  );
  expect(box.gitAttrs(['lint', '--show-info']).stdout.match(/: info /g)).toHaveLength(3);
});

test('of very many findings the worst are listed, and the rest counted', () => {
  const box = withRules(`${Array.from({ length: 1200 }, (_, i) => `/gone${i} x`).join('\n')}\n!a x`);
  const { status, stdout } = box.gitAttrs(['lint', '--format', 'json']);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { findings: { length: 1000, 0: { severity: 'error' } }, omitted: 201 },
  ]);
  expect(box.gitAttrs(['lint']).stdout).toMatch(
    /: 1,200 stale-path\.\n1 error, 0 warnings, 1,200 info.*\n(?!Not listed)/,
  );
  expect(box.gitAttrs(['lint', '--show-info']).stdout).toMatch(/1,200 info.*\nNot listed: 201 more findings/);
});
