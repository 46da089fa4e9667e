import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { ACTION, runStep } from './support/action.js';
import { PROJECT, Sandbox } from './support/sandbox.js';

const read = (name) => readFileSync(join(PROJECT, name), 'utf8');
const GUIDE = read('docs/adoption.md');

// Each mistake is in a folder of its own. `fixed` is one that the base branch loses after the topic has left it.
const origin = new Sandbox(afterAll);
const mistakeIn = (folder) => ({ [`${folder}/.gitattributes`]: `*.${folder} eol=LF\n`, [`${folder}/f.${folder}`]: '' });
origin.commit({ ...mistakeIn('old'), ...mistakeIn('fixed') }).sh('git branch topic; git rm -qr fixed; ci fix');
origin.sh('git tag event-base');
origin.commit(mistakeIn('later')).sh('git checkout -q topic');
origin.commit(mistakeIn('new')).commit({ more: '' });
origin.sh(`git checkout -q --detach main; git merge -q -m merge topic; git update-ref refs/pull/1/merge HEAD
  git checkout -q -b caught-up topic; git merge -q -m 'catch up' main
  git checkout -q -b harmless main; w readme; ci readme; git checkout -q main`);

const pullRequest = (head, base = 'event-base') => {
  const [headId, baseId] = origin.sh(`git rev-parse ${head} ${base}`).split('\n');
  return { pull_request: { head: { sha: headId }, base: { sha: baseId } } };
};

/** A clone as actions/checkout makes it. */
function checkOut(ref, depth = '--depth=1') {
  const box = new Sandbox();
  box.sh(`git remote add origin 'file://${origin.repo}'; git fetch -q --no-tags ${depth} origin ${ref}
    git checkout -q FETCH_HEAD`);
  return box;
}

function lint(box, options) {
  const { status, stdout, stderr } = runStep(box, 'lint', options);
  return { status, stderr, folders: (stdout.match(/(?<=^::error file=)\w+/gm) ?? []).sort() };
}
const reports = (...folders) => ({ status: folders.length ? 1 : 0, stderr: '', folders });
const refuses = (cause) => ({ status: 2, stderr: expect.stringMatching(cause), folders: [] });

describe('the action', () => {
  test.each([
    ['the trial merge', 'refs/pull/1/merge', 'topic', 'event-base'],
    ['its head', 'topic', 'topic', 'event-base'],
    ['a head that merges the base', 'caught-up', 'caught-up', 'main'],
  ])('reports only what a pull request brings, from a checkout of %s', (_, ref, head, base) => {
    const event = pullRequest(head, base);
    expect(lint(checkOut(ref), { event })).toEqual(reports('new'));
    const whole = checkOut(ref, '');
    expect(lint(whole, { event })).toEqual(reports('new'));
    expect(whole.sh('git rev-parse --is-shallow-repository; git status --porcelain')).toBe('false');
  });

  test('passes a harmless pull request, and one in a merge queue', () => {
    expect(lint(checkOut('harmless'), { event: pullRequest('harmless', 'main') })).toEqual(reports());
    const event = { merge_group: { base_sha: origin.sh('git rev-parse main') } };
    expect(lint(checkOut('refs/pull/1/merge'), { event })).toEqual(reports('new'));
  });

  test('says what it checked when it passes', () => {
    const { status, stdout } = runStep(checkOut('harmless'), 'lint', { event: pullRequest('harmless', 'main') });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^No findings in \d+ attribute files?, 1 path and 1 blob\.\n$/),
    ]);
  });

  test('pins every action by commit id, and so does the example', () => {
    const { steps } = parse(read('docs/examples/github-workflow.yml')).jobs.lint;
    const used = [...ACTION.runs.steps, ...steps].flatMap(({ uses }) => uses ?? []);
    expect(used.filter((name) => !/@[0-9a-f]{40}$/.test(name))).toEqual(['OWNER/check-attr@REVISION']);
  });

  test('reports everything on a push, unless told since when', () => {
    const box = checkOut('main');
    expect(lint(box)).toEqual(reports('later', 'old'));
    expect(lint(box, { inputs: { since: 'event-base' } })).toEqual(reports('later'));
  });

  test('judges the commits of a range, for which it fetches the history', () => {
    const box = checkOut('topic');
    expect(lint(box, { inputs: { commits: 'origin/main..HEAD' } })).toEqual(reports('new'));
    expect(lint(box, { inputs: { commits: 'main..harmless' } })).toEqual(reports());
    expect(lint(box, { inputs: { commits: `${'0'.repeat(40)}..HEAD` } })).toEqual(reports('fixed', 'new', 'old'));
    expect(lint(box, { inputs: { commits: 'main...HEAD' } })).toEqual(refuses(/must be a range/));
    expect(lint(box, { inputs: { commits: '--upload-pack=touch made..HEAD' } })).toEqual(refuses(/cannot be fetched/));
  });

  test('never passes what it did not see', () => {
    expect(lint(checkOut('main'), { event: pullRequest('topic') })).toEqual(refuses(/does not hold the pull request/));
    expect(lint(new Sandbox(), { cwd: '../home' })).toEqual(refuses(/^::error::.*actions\/checkout/));
  });

  test('says what to do where it cannot fetch, and that works', () => {
    const [shallow, whole] = ['--depth=1', ''].map((depth) => {
      const box = checkOut('refs/pull/1/merge', depth);
      box.sh('git remote set-url origin ../nowhere');
      return lint(box, { event: pullRequest('topic') });
    });
    expect([shallow, whole]).toEqual([refuses(/^::error::.*fetch-depth: 0/m), reports('new')]);
  });

  test('takes a path, a configuration and strictness', () => {
    const box = checkOut('main').write({ '../soft ones.json': '{"rules":{"invalid-value":"warning"}}' });
    const inputs = { path: 'repo', config: '../soft ones.json' };
    const status = (strict) => lint(box, { cwd: '..', inputs: { ...inputs, strict } }).status;
    expect(['false', 'true', 'yes'].map(status)).toEqual([0, 1, 2]);
  });

  test.runIf(process.getuid() === 0)('reads a checkout of another user, as in a container', () => {
    const box = checkOut('refs/pull/1/merge', '--depth=2');
    box.sh('chown -R 12345 .');
    expect(lint(box, { event: pullRequest('topic') })).toEqual(reports('new'));
  });

  test('keeps values out of its scripts, and takes none for code or an option', () => {
    expect(ACTION.runs.steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
    const box = checkOut('main');
    for (const value of ['$(touch made)', '--upload-pack=touch made', 'main:made']) {
      for (const name of Object.keys(ACTION.inputs)) expect(lint(box, { inputs: { [name]: value } }).status).toBe(2);
    }
    expect(box.sh('git status --porcelain; git branch --list made')).toBe('');
  });

  test('asks for Node only where there is none, or an old one', () => {
    const box = new Sandbox();
    const isAsked = (PATH) => {
      box.sh('rm -f ../output');
      expect(runStep(box, 'node', { env: { PATH } }).status).toBe(0);
      return existsSync(box.path('../output')) && box.read('../output');
    };
    box.write({ '../old/18.cjs': "Object.defineProperty(process.versions, 'node', { value: '18.20.0' });" });
    box.sh(`w ../old/node '#!/bin/sh' 'exec "${process.execPath}" -r ../old/18.cjs "$@"'; chmod +x ../old/node`);
    expect([box.env.PATH, box.root, `${box.root}/old:${box.env.PATH}`].map(isAsked)).toEqual([
      false,
      'missing=true\n',
      'missing=true\n',
    ]);
  });
});

describe('the guide', () => {
  test('shows what the examples hold, and every input', () => {
    const [workflow, repos] = Array.from(GUIDE.matchAll(/^```yaml\n(.*?)^```/gms), (match) => parse(match[1]));
    expect(parse(read('docs/examples/github-workflow.yml')).jobs.lint.steps).toEqual(workflow.steps);
    expect(parse(read('docs/examples/pre-commit-config.yaml'))).toEqual({ repos });
    expect(GUIDE.match(/(?<=^\| `)\w+(?=` \|)/gm)).toEqual(Object.keys(ACTION.inputs));
  });

  test('has the workflow that the README shows, which names this version', () => {
    const tag = `v${JSON.parse(read('package.json')).version}`;
    expect(read('README.md')).toContain(read('docs/examples/github-workflow.yml').replace('REVISION', tag));
    expect(new Set(read('README.md').match(/(?<=check-attr(\.git#|@))v[\d.]+/g))).toEqual(new Set([tag]));
  });

  test("git's own hook refuses a new mistake, in the first commit too, and lets old ones pass", () => {
    const box = new Sandbox().write({ 'f.a': '' });
    box.sh(`mkdir .git/hooks; cp '${PROJECT}/docs/examples/pre-commit' .git/hooks`);
    const commit = (rules) => box.write({ '.gitattributes': rules }).bash('git add -A; git commit -qm rules').status;
    expect(['*.a eol=LF\n', '*.a eol=lf\n', '*.a eol=CRLF\n'].map(commit)).toEqual([1, 0, 1]);
    box.sh('git commit -qnm debt');
    expect(commit('*.a eol=CRLF\n*.b text\n')).toBe(0);
  });

  describe("GitLab's job", () => {
    const { attributes: job } = parse(read('docs/examples/gitlab-ci.yml'));
    const mergeRequest = (ref) => ({ CI_MERGE_REQUEST_DIFF_BASE_SHA: origin.sh(`git merge-base main ${ref}`) });

    /** As GitLab's runner does it, where a depth of 0 means the whole history. */
    function runJob(ref, env, depth = job.variables.GIT_DEPTH) {
      const box = checkOut(ref, depth === '0' ? '' : `--depth=${depth}`);
      const { status, stdout, stderr } = box.run('/bin/bash', ['-eo', 'pipefail', '-c', job.script.join('\n')], {
        env: { ...env, GIT_ADVICE: '1' },
      });
      return { status, log: stdout + stderr, report: box.read(job.artifacts.reports.codequality) };
    }

    test('reports what a merge request brings, in the log and in the report', () => {
      const { status, log, report } = runJob('topic', mergeRequest('topic'));
      expect([status, log]).toEqual([1, expect.stringContaining('new/.gitattributes:1')]);
      expect(JSON.parse(report)).toMatchObject([
        { check_name: 'invalid-value', location: { path: 'new/.gitattributes' } },
      ]);
    });

    test('passes a harmless one, and the default branch, with an empty report', () => {
      for (const { status, report } of [runJob('harmless', mergeRequest('harmless')), runJob('main', {})])
        expect([status, JSON.parse(report)]).toEqual([0, []]);
    });

    test('takes a shallow clone that reaches the base, and refuses one that does not', () => {
      expect(runJob('topic', mergeRequest('topic'), 3).status).toBe(1);
      const { status, log } = runJob('topic', mergeRequest('topic'), 2);
      expect([status > 1, log]).toEqual([true, expect.stringContaining('--unshallow')]);
    });
  });

  test('each way of living with an old finding lets it pass, and a new one fail', () => {
    const ways = [...GUIDE.split('## Living with')[1].matchAll(/^\| [^|]+ \| `(.*?)`/gm)].map(([, way]) => way);
    expect(ways).toHaveLength(4);
    for (const way of ways.map((each) => each.replace('RULE', 'invalid-value'))) {
      const rules = `${way.startsWith('#') ? way : ''}\n*.c eol=LF\n`;
      const config = way.startsWith('"') ? `{${way}}` : '{}';
      const box = new Sandbox().commit({ 'vendor/.gitattributes': rules, 'vendor/a.c': '', '.gitattrs.json': config });
      const options = way.startsWith('--') ? way.replace('COMMIT', box.sh('git rev-parse HEAD')).split(' ') : [];
      const status = () => box.gitAttrs(['lint', ...options]).status;
      expect(status(), way).toBe(0);
      box.commit({ '.gitattributes': '*.{bat,cmd} eol=crlf\n', 'a.bat': '' });
      expect(status(), way).toBe(1);
    }
  });

  test("git's own hook lets the commit that ends a merge pass for the other side's mistakes, and for no others", () => {
    const box = new Sandbox().commit({ f: '0', 'a.c': '' });
    box.sh(`git branch other; w f 1; ci ours; git checkout -q other; w f 2; w a.sh; w .gitattributes '*.sh eol=LF' '*.h eol=LF'
      ci theirs; git checkout -q main; mkdir .git/hooks; cp '${PROJECT}/docs/examples/pre-commit' .git/hooks
      git merge other > /dev/null || w f 3`);
    expect(box.bash("echo '*.c eol=LF' >> .gitattributes; ci merge")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^\.gitattributes:3:.*^1 error/ms),
    });
    expect(box.bash("sed -i '$d' .gitattributes; w new.h; ci merge").status).toBe(0);
  });

  test('the pre-push hook refuses what a server would, and nothing that the remote holds', () => {
    const box = new Sandbox().commit({ '.gitattributes': '*.psd filter=lfs -text\n' });
    box.sh(`git init -q --bare ../s.git; git remote add origin ../s.git; git checkout -qb debt; w old.psd raw; ci debt
      git push -q --all; git checkout -q main; mkdir .git/hooks; cp '${PROJECT}/docs/examples/pre-push' .git/hooks`);
    const outcomes = [
      'w a; ci a; git merge -q -m merge debt; git push -q origin main main:new :debt',
      'w b; ci b; git push -q ../s.git main main:newer',
      'w new.psd more; ci add; git rm -q new.psd; ci remove; git push -q origin main',
    ].map((script) => box.bash(script));
    expect(outcomes.map(({ status, stdout }) => [status, stdout.match(/\w+\.psd$/gm)])).toEqual([
      [0, null],
      [0, null],
      [1, ['new.psd']],
    ]);
  });

  test('the command for any other CI reports what a branch brings', () => {
    const box = new Sandbox();
    box.sh(`git remote add origin '${origin.repo}'; git fetch -q; git checkout -q topic`);
    const { status, stdout } = box.bash(/^```sh\n(.*)/m.exec(GUIDE)[1]);
    expect([status, stdout.match(/^\w+(?=\/\.gitattributes:)/gm)]).toEqual([1, ['new']]);
  });
});
