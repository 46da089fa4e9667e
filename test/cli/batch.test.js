import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loosePath } from '../support/forge.js';
import { lowerCommandLimits } from '../support/limits.js';
import { expectRefusal, runMeasured, Sandbox, startBatch } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const withRules = () => new Sandbox().commit({ '.gitattributes': '* x\n' });
const GOOD = '{"id":"next","paths":["f"]}';
const answersTo = (box, input) =>
  box
    .gitAttrs(['batch'], { input })
    .stdout.split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const codes = (answers) => answers.map(({ id, error }) => error?.code ?? id);

test('the answer has exactly the documented shape', () => {
  const box = withRules();
  const { stdout } = box.gitAttrs(['batch'], { input: '{"id":1,"source":"main","paths":["a.c"],"attrs":["x"]}\r\n' });
  expect(stdout).toBe(
    `{"id":1,"tree":"${box.sh('git rev-parse main:')}","results":[{"path":"a.c","attrs":{"x":true}}]}\n`,
  );
});

test('every bad line gets one answer, and the process lives on', () => {
  const bad = [
    ...[
      '',
      '[]',
      'null',
      '{}',
      '{"paths":[1]}',
      '{"paths":[],"sorce":"main"}',
      '{"paths":[],"attrs":["a b"]}',
      '{"paths":[],"attrs":"x"}',
    ],
    ...[
      '{"paths":["\xff"]}',
      '{"paths":["\\ud800"]}',
      '{"paths":[{"base64":"!"}]}',
      '{"paths":[],"repo":"a"}',
      '{"paths":[],"cached":1}',
    ],
    ...['{"id":12345678901234567890,"paths":[]}', `{"id":${'['.repeat(100_000)}${']'.repeat(100_000)}}`],
  ];
  expect(codes(answersTo(withRules(), `${bad.join('\n')}\n${GOOD}`))).toEqual([
    ...bad.map(() => 'BAD_REQUEST'),
    'next',
  ]);
});

test.each([-1, 0, 1, 300_000])('a request of the largest size plus %i', (extra) => {
  const box = withRules();
  const { batchRequestBytes } = lowerCommandLimits(box, sized({ batchRequestBytes: 300 << 10 }, {}));
  const line = '{"id":"long","paths":[]}'.padEnd(batchRequestBytes + extra);
  const expected = extra > 0 ? 'BAD_REQUEST' : 'long';
  expect(codes(answersTo(box, `${GOOD}\n${line}\n${GOOD}\n${line}`))).toEqual(['next', expected, 'next', expected]);
});

test('a small request cannot ask for an answer without end', () => {
  const many = (count) => Array.from({ length: count }, (_, i) => `n${i}`);
  const box = withRules();
  const { batchValues } = lowerCommandLimits(box, sized({ batchValues: 5000 }, {}));
  const greedy = JSON.stringify({ paths: many(batchValues / 50), attrs: many(100) });
  expect(codes(answersTo(box, `${greedy}\n${GOOD}`))).toEqual(['LIMIT_EXCEEDED', 'next']);
});

test('an endless line is skipped in bounded memory', () => {
  const { stdout, peak } = runMeasured(withRules(), 'git-attrs', ['batch'], {
    input: `${'x'.repeat(sized(20, 300) << 20)}\n${GOOD}\n`,
  });
  expect(stdout).toMatch(/^\{"id":null,"error":.*batchRequestBytes.*\n\{"id":"next".*\n$/);
  expect(peak).toBeLessThan(256);
});

test('values and warnings travel as text, or as base64 if they must', async () => {
  const ask = startBatch(new Sandbox().commit({ '.gitattributes': '* a=\xff b=\x1b\xc2\x9b __proto__\n* #\n' }));
  const { results, warnings } = await ask({ cached: true, source: null, paths: ['f'] });
  expect(Object.entries(results[0].attrs)).toEqual([
    ['a', { base64: '/w==' }],
    ['b', '\x1b\x9b'],
    ['__proto__', true],
  ]);
  expect(warnings).toMatchObject([{ kind: 'invalid-name', line: 2 }]);
});

test('damage under one path fails that path alone', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n', 'd/.gitattributes': '* y\n' });
  box.sh(`rm -f ${loosePath(box.sh('git rev-parse main:d/.gitattributes'))}`);
  const { results } = await startBatch(box)({ source: 'main', paths: ['d/f', 'e/f', 'd/g'] });
  expect(results.map(({ error, attrs }) => error?.code ?? attrs)).toEqual([
    'MISSING_OBJECT',
    { x: true },
    'MISSING_OBJECT',
  ]);
});

test('a pruned commit, a changed setting and a replaced repository are seen', async () => {
  const box = withRules().commit({ '.gitattributes': 'F y\n' });
  box.sh('git gc -q');
  const ask = startBatch(box);
  const id = box.sh('git rev-parse main');
  const answer = async (source) => {
    const { error, results } = await ask({ source, paths: ['f'] });
    return error?.code ?? results[0].attrs;
  };
  expect(await answer(id)).toEqual({});
  box.sh('git config core.ignoreCase true');
  expect(await answer(id)).toEqual({ y: true });
  box.sh('git reset -q --hard HEAD~; rm .git/ORIG_HEAD; git reflog expire --expire=now --all; git gc -q --prune=now');
  expect(await answer(id)).toBe('BAD_REVISION');
  box.sh('rm -rf .git; git init -q -b main --object-format=sha256; w .gitattributes "* z"; ci one');
  expect(await answer('main')).toEqual({ z: true });
});

test('nothing that a repository points to can leave the root', async () => {
  const box = withRules();
  box.sh(`cd ..; w secret '* leaked'; w outer/.gitattributes '* leaked'; git -C repo gc -q
    for name in good info include file alternates objects pack; do git clone -q --bare --template= repo srv/$name.git; done
    git clone -q repo srv/work; git clone -q repo srv/tree; cd srv
    ln -s good.git inner.git; mkdir info.git/info; ln -s $ROOT/secret info.git/info/attributes
    git -C include.git config include.path $ROOT/repo/.git/config; git -C file.git config core.attributesFile $ROOT/secret
    w alternates.git/objects/info/alternates $ROOT/repo/.git/objects; rm -r objects.git/objects pack.git/objects/pack
    ln -s $ROOT/repo/.git/objects objects.git; ln -s $ROOT/repo/.git/objects/pack pack.git/objects
    w gitfile/.git "gitdir: $ROOT/repo/.git"; git -C tree config core.worktree $ROOT/outer; ln -s $ROOT/outer work/link; mkdir work/below
    w common/HEAD 'ref: refs/heads/main'; w common/commondir $ROOT/repo/.git`);
  const ask = startBatch(box, '--root', '../srv');
  const codeFor = async (repo) => (await ask({ repo, source: 'main', paths: ['f'] })).error?.code;
  for (const repo of ['good.git', 'inner.git', 'work', 'work/../good.git'])
    expect(await codeFor(repo), repo).toBeUndefined();
  for (const repo of [
    'info.git',
    'include.git',
    'file.git',
    'alternates.git',
    'objects.git',
    'pack.git',
    'gitfile',
    'tree',
    'common',
    '../srv/good.git',
    'work/link/none',
  ]) {
    expect(await codeFor(repo), repo).toBe('OUTSIDE_ROOT');
  }
  for (const repo of ['work/below', 'good.git/refs', '', 'none'])
    expect(await codeFor(repo), repo).toBe('NOT_A_REPOSITORY');
  expect(await codeFor(undefined)).toBe('BAD_REQUEST');
  expect((await ask({ repo: 'work', paths: ['link/f'] })).results[0].error.code).toBe('OUTSIDE_ROOT');
  expectRefusal(box.gitAttrs(['batch', '--root', 'none']), /not a directory/);
});

test('more repositories than are kept open all get their own answers, on few descriptors', () => {
  const box = withRules();
  box.sh('git gc -q');
  const count = sized(100, 300);
  for (let i = 1; i <= count; i++) {
    cpSync(box.path('.git'), box.path(`../srv/${i}`), { recursive: true });
    box.write({ [`../srv/${i}/info/attributes`]: `* n=${i}\n` });
  }
  const numbers = Array.from({ length: 2 * count }, (_, i) => String((i % count) + 1));
  const input = numbers.map((repo) => `${JSON.stringify({ repo, source: 'main', paths: ['f'] })}\n`).join('');
  const answers = box.sh('ulimit -n 80; git-attrs batch --root ../srv', { input }).split('\n');
  expect(answers.map((line) => JSON.parse(line).results[0].attrs)).toEqual(numbers.map((n) => ({ x: true, n })));
});
