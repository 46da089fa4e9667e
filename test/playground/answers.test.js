import { expect, test } from 'vitest';
import { findingsOf } from '../../src/lint/report/report.js';
import { RULES } from '../../src/lint/rules/index.js';
import { explainInput, lintInput } from '../../src/playground/answers.js';
import { findingsIn } from '../support/lint.js';
import { Sandbox } from '../support/sandbox.js';

const EMPTY = { rules: '', directory: '', nested: '', paths: '', ignoreCase: false };
const PATHS = ['A.PNG', 'a.bat', 'a.c', 'a.json', 'a.psd', 'a.sh', 'docs/a/b.md', 'my file.txt', 'src/lib/a.c'];

test("the findings are those of lint without content, for every rule's wrong example", async () => {
  const nested = '[attr]mine text\n*.c eol=CRLF\n# gitattrs-ignore: shell-glob\n*.{c,h} text';
  const box = new Sandbox().write({ '.gitattributes': '', 'src/.gitattributes': nested });
  box.commit(Object.fromEntries(PATHS.map((path) => [path, 'x\n'])));
  const found = new Set();
  for (const rules of RULES.flatMap(({ example }) => example.wrong.attributes ?? [])) {
    const ours = findingsOf(await lintInput({ ...EMPTY, rules, directory: 'src/', nested, paths: PATHS.join('\n') }));
    box.write({ '.gitattributes': Buffer.from(rules) });
    expect(ours, rules).toEqual(await findingsIn(box, { content: false }));
    for (const { rule } of ours) found.add(rule);
  }
  expect([...found]).toEqual(expect.arrayContaining(['invalid-line', 'nested-macro', 'shell-glob', 'stale-path']));
});

test('a path outside the repository spoils no other answer', async () => {
  const input = { ...EMPTY, rules: 'd/ text', paths: '../out\n\n./d/f\nd/' };
  expect(await explainInput(input)).toMatchObject([
    { path: '../out', error: expect.stringContaining('outside') },
    { path: 'd/f' },
    { path: 'd/', attributes: [{ name: 'text' }] },
  ]);
  expect(findingsOf(await lintInput(input))).toMatchObject([{ rule: 'directory-pattern', paths: ['d/f'] }]);
});

test('a second attribute file cannot take the place of the first', async () => {
  await expect(explainInput({ ...EMPTY, directory: '.', nested: '* text' })).rejects.toThrow('needs a directory');
});
