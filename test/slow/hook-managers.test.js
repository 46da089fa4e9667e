import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pack, succeed } from '../support/install.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

const RECIPES = readFileSync(join(PROJECT, 'docs/adoption.md'), 'utf8').split('## lefthook and husky')[1];
const recipe = (language) => new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'ms').exec(RECIPES)[1];

const SET_UP = {
  lefthook(box, install) {
    const prefix = join(box.root, 'global');
    install('--global', '--prefix', prefix, 'lefthook@2.3.3');
    box.env.PATH = `${prefix}/bin:${box.env.PATH}`;
    box.write({ 'lefthook.yml': recipe('yaml') }).sh('lefthook install');
  },
  husky(box, install) {
    box.write({ 'package.json': '{"scripts":{"test":"true"}}', '.gitignore': 'node_modules\n' });
    install('--save-dev', 'husky@9.1.7');
    box.sh(`npx husky init\n${recipe('bash')}`);
  },
};

test.each(Object.keys(SET_UP))(
  '%s refuses a new mistake in a commit and in a push, and lets an old one pass',
  (name) => {
    const box = new Sandbox().commit({
      '.gitattributes': '*.py eol=LF\n',
      'a.py': '',
      'art/.gitattributes': '* text\n',
      'art/png/.gitattributes': '* -text\n',
      'art/png/a.png': '\x89PNG\r\n\0\0',
    });
    box.sh('git init -q --bare ../remote; git remote add origin ../remote; git push -qu origin main');
    // Without the sandbox's commands.
    box.env.PATH = process.env.PATH;
    const { tarball } = pack(box.root);
    SET_UP[name](box, (...args) =>
      succeed('npm', ['install', '--no-audit', '--ignore-scripts', ...args, tarball], box.repo),
    );

    const outcome = (script) => {
      const { status, stdout } = box.bash(`{ ${script}; } 2>&1`);
      return [status, ...(stdout.match(/(?<=: error )[\w-]+/g) ?? [])];
    };
    expect(outcome('ci hooks && git push -q')).toEqual([0]);
    // A commit that only deletes can bring a mistake too.
    expect(outcome('git rm -q art/png/.gitattributes; git commit -qm less')).toEqual([1, 'binary-as-text']);
    box.sh('git reset -q --hard');
    expect(outcome(`w b.bat; echo '*.{bat,cmd} eol=crlf' >> .gitattributes; ci more`)).toEqual([1, 'shell-glob']);
    expect(outcome('git commit -qnm more; git push -q')).toEqual([1, 'shell-glob']);
  },
);
