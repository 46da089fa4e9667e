import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { runStep } from '../support/action.js';
import { copyProject, succeed } from '../support/install.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';

const read = (name) => readFileSync(join(PROJECT, name), 'utf8');
const { version } = JSON.parse(read('package.json'));
const TAG = `v${version}`;
const TARBALL = `check-attr-${version}.tgz`;
const MISTAKE = { '.gitattributes': '*.py eol=LF\n', 'a.py': '' };

/** A repository of its own, so that the tag is never made in the project's. */
const owner = new Sandbox(afterAll);
const release = () => succeed('npm', ['run', 'release'], owner.repo, owner.env);
let source;

beforeAll(() => {
  copyProject(owner.repo);
  symlinkSync(join(PROJECT, 'node_modules'), owner.path('node_modules'));
  source = owner.write({ '.git/info/exclude': 'node_modules\n' }).commit().sh('git rev-parse HEAD');
  release();
});

/** A user whose npm has an empty cache and no network, so that any build would fail for want of its tools. */
function offlineUser() {
  const box = new Sandbox();
  // Without the sandbox's commands. From version 12, npm refuses git URLs by default.
  const settings = { PATH: process.env.PATH, npm_config_offline: 'true', npm_config_allow_git: 'none' };
  Object.assign(box.env, settings, { npm_config_prefix: join(box.root, 'global') });
  return box;
}

test('the tag holds the files of the tarball, and the branch stays as it was', () => {
  expect(owner.sh(`git rev-parse HEAD ${TAG}^; git status --porcelain; git ls-files dist`)).toBe(
    `${source}\n${source}`,
  );
  owner.sh(`mkdir ../tag; git archive ${TAG} | tar -xC ../tag; tar -xzf ${TARBALL} -C ..`);
  expect(owner.bash('cd ..; diff -qr package tag').stdout.trim().split('\n')).toEqual([
    'Only in tag: .gitattributes',
    'Only in tag: .pre-commit-hooks.yaml',
    'Only in tag: action.yml',
    'Files package/package.json and tag/package.json differ',
  ]);
});

test('no release is made twice, or of what is not committed', () => {
  expect(release).toThrow(`the tag ${TAG} exists`);
  owner.write({ 'docs/draft.md': '' });
  expect(release).toThrow('not committed');
  owner.sh('rm docs/draft.md');
});

test('the action runs from the tag without a build', () => {
  const box = offlineUser().commit(MISTAKE);
  box.sh(`mkdir ../action; git -C '${owner.repo}' archive ${TAG} | tar -xC ../action`);
  const env = { GITHUB_ACTION_PATH: join(box.root, 'action') };
  expect(runStep(box, 'build', { env })).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(runStep(box, 'lint', { env })).toMatchObject({ status: 1, stdout: expect.stringMatching(/^::error file=/) });
});

test.runIf(canRun('pre-commit'))('pre-commit installs the hook from the tag without a build', () => {
  const config = read('docs/examples/pre-commit-config.yaml')
    .replace(/https:.*/, `file://${owner.repo}`)
    .replace('REVISION', TAG);
  const box = offlineUser().write({ ...MISTAKE, '.pre-commit-config.yaml': config });
  box.sh('pre-commit install --install-hooks');
  expect(box.bash('ci first')).toMatchObject({ status: 1, stderr: expect.stringContaining('invalid-value') });
});

test("GitLab's job installs from the tag without a build", () => {
  const [install] = parse(read('docs/examples/gitlab-ci.yml')).attributes.before_script;
  const box = offlineUser();
  box.sh(install.replace(/https:.*REVISION/, `file://${owner.repo}#${TAG}`));
  expect(box.sh('../global/bin/git-attrs --version')).toContain(version);
});

test("the README's commands install from the tag without a build", () => {
  const commands = read('README.md').match(/^npm install .*git\+https.*/gm);
  expect(commands).toHaveLength(2);
  const box = offlineUser().commit({ '.gitattributes': '*.c text\n', 'package.json': '{}' });
  for (const command of commands) box.sh(command.replace(/https:\S+/, `file://${owner.repo}#${TAG}`));
  expect(box.sh('../global/bin/check-attr -a a.c')).toBe('a.c: text: set');
  box.write({
    'use.mjs': `import { openRepository } from 'check-attr';
      const at = await (await openRepository('.')).attributes();
      console.log((await at.check(['a.c']))[0].attrs);`,
  });
  expect(box.sh('node use.mjs; ls node_modules')).toBe('{ text: true }\ncheck-attr');
});
