import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, Sandbox } from '../support/sandbox.js';

test.each(['check-attr', 'git-attrs'])('%s says in one line that Node is too old', (name) => {
  const box = new Sandbox().write({
    'old.cjs': "Object.defineProperty(process.versions, 'node', { value: '18.20.0' });",
  });
  expect(box.run(process.execPath, ['-r', './old.cjs', join(PROJECT, 'bin', `${name}.js`), '--version'])).toEqual({
    status: 128,
    stdout: '',
    stderr: `fatal: ${name} needs Node 20 or later, but ${process.execPath} is 18.20.0\n`,
  });
});
