import { expect, test } from 'vitest';
import { withRules } from '../support/lint.js';
import { Sandbox } from '../support/sandbox.js';

test("the help has the subcommands before git's global options", () => {
  expect(new Sandbox().sh('git-attrs --help').match(/^\S.*:$/gm)).toEqual([
    'Options:',
    'Commands:',
    "Git's global options:",
  ]);
});

test.each(['--help', 'lint --help', 'lint'])('git-attrs %s fits a terminal of 60 columns', (words) => {
  const box = withRules('*.{a,b} text', ['f.a']);
  const output = box.sh(`script -qc 'stty cols 60; NO_COLOR=1 git-attrs ${words}' /dev/null`);
  // An example is a command to copy, so it is never wrapped.
  const lines = output.split('Examples:')[0].split('\r\n');
  expect(lines.length).toBeGreaterThan(10);
  expect(lines.filter((line) => line.length > 60)).toEqual([]);
});
