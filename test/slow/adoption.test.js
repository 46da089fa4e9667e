import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runStep } from '../support/action.js';
import { copyProject, succeed } from '../support/install.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';

/** The machine's PATH, without the sandbox's commands. */
const { PATH } = process.env;

test('the action builds itself from a fresh copy, and leaves the project alone', () => {
  const box = new Sandbox().commit({ '.gitattributes': '*.py eol=LF\n', 'a.py': '', '.npmrc': 'dry-run=true\n' });
  const env = { PATH, GITHUB_ACTION_PATH: join(box.root, 'the action'), NODE_ENV: 'production' };
  copyProject(env.GITHUB_ACTION_PATH);
  expect(runStep(box, 'build', { env: { ...process.env, ...env } })).toMatchObject({ status: 0 });
  expect(runStep(box, 'lint', { env })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^::error file=.gitattributes,line=1/),
  });
  expect(box.sh('git status --porcelain --ignored')).toBe('');
});

test.runIf(canRun('pre-commit'))('pre-commit installs the hook from a git URL, and it judges only what is new', () => {
  const hooks = new Sandbox();
  copyProject(hooks.repo);
  const config = readFileSync(join(PROJECT, 'docs/examples/pre-commit-config.yaml'), 'utf8')
    .replace(/https:.*/, `file://${hooks.repo}`)
    .replace('REVISION', hooks.commit().sh('git rev-parse HEAD'));
  const box = new Sandbox().write({ '.pre-commit-config.yaml': config, 'a.py': '', 'b.sh': '' });
  const PRE_COMMIT_HOME = join(box.root, 'cache');
  Object.assign(box.env, { PATH, PRE_COMMIT_HOME });
  succeed('pre-commit', ['install', '--install-hooks'], box.repo, { PRE_COMMIT_HOME });

  const outcome = (script) => {
    const { status, stdout } = box.bash(`{ ${script}; } 2>&1`);
    return [status, ...(stdout.match(/(?<=^\.gitattributes:)\d+/gm) ?? []).map((line) => `line ${line}`)];
  };
  expect(outcome(`w .gitattributes '*.py eol=LF'; ci first`)).toEqual([1, 'line 1']);
  expect(outcome('git commit -qnm debt; w c.py; ci harmless')).toEqual([0]);
  expect(outcome('git commit -q --amend -m reworded')).toEqual([0]);
  expect(outcome(`echo '*.{sh,zsh} text' >> .gitattributes; git commit -qam second`)).toEqual([1, 'line 2']);
  expect(outcome('git commit -qnam second; pre-commit run --all-files')).toEqual([1, 'line 1', 'line 2']);
  expect(outcome('pre-commit run --from-ref HEAD~1 --to-ref HEAD')).toEqual([1, 'line 2']);

  box.write({ '.pre-commit-config.yaml': config.replace(' }', ", args: [--require, '*.md text'] }") });
  expect(box.bash('w d.md; ci required')).toMatchObject({ status: 1, stderr: expect.stringContaining('requirement') });

  box.sh(`git reset -q --hard; git init -q --bare ../remote; git push -q ../remote HEAD~2:refs/heads/main
    pre-commit install -t pre-push`);
  expect(outcome('git push -q ../remote HEAD~1:main')).toEqual([0]);
  expect(outcome('git push -q ../remote main')).toEqual([1, 'line 2']);

  // With every kind of hook installed, it runs once for a commit, not for a rebase, and not with --no-verify.
  box.sh('pre-commit install -t commit-msg -t prepare-commit-msg -t post-commit -t post-checkout -t post-rewrite');
  const runs = (script) => box.sh(`{ ${script}; } 2>&1`).match(/^git-attrs lint\.\.\./gm)?.length ?? 0;
  expect(['w e; ci e', 'w f; git add f; git commit -qnm f', 'git rebase -qf HEAD~3'].map(runs)).toEqual([1, 0, 0]);

  box.write({ '.pre-commit-config.yaml': config.replace(' }', ', args: [--fix] }') }).sh('ci fixing 2>&1');
  expect(box.bash("w g.c; echo '*.{c,h} text' >> .gitattributes; ci braces")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('files were modified by this hook'),
  });
  expect(box.sh('tail -2 .gitattributes')).toBe('*.c text\n*.h text');
  expect(outcome('ci fixed')).toEqual([0]);
  expect(outcome('git push -q ../remote main')).toEqual([1, 'line 2']);
});
