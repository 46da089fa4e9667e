import { readdirSync, readlinkSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { describe, expect, test, vi } from 'vitest';
import { demoRepository } from '../support/demo.js';
import { Sandbox } from '../support/sandbox.js';

const asLines = (requests) => requests.map((request) => `${JSON.stringify(request)}\n`).join('');

function answersTo(box, requests, args = [], options = {}) {
  const { stdout, stderr, status } = box.gitAttrs(['batch', ...args], { input: asLines(requests), ...options });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout.split('\n').slice(0, -1).map(JSON.parse);
}

/** A running `batch`. `send` writes requests in one piece, and `next` reads one answer. */
function converse(box, args, options) {
  const child = box.start('git-attrs', ['batch', ...args], options);
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    child,
    send: (...requests) => child.stdin.write(asLines(requests)),
    next: async () => JSON.parse((await answers.next()).value),
  };
}

/** `main` has one file. `wide` has a million, in a few small trees. */
function withWideBranch() {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  box.sh(`id=$(git rev-parse main:.gitattributes) kind='100644 blob'
    for level in 1 2 3; do id=$(printf "$kind $id\\tf%s\\n" $(seq 100) | git mktree) kind='040000 tree'; done
    git branch wide $(git commit-tree -m wide $id)`);
  return box;
}
const SLOW = { id: 'slow', op: 'ls', source: 'wide' };
const QUICK = { id: 'quick', source: 'main', paths: ['f'] };
const outcome = ({ id, error }) => [id, error?.code];

describe.each([[[]], [['--workers', '2']]])('with the options %j', (args) => {
  test('each operation gives what its command prints as JSON', () => {
    const box = demoRepository().write({ '../strict.json': '{"rules":{"shell-glob":"off"}}' });
    const pairs = [
      [{ op: 'explain', source: 'main', paths: ['run.bat', 'docs/logo.png'] }, 'explain -r main run.bat docs/logo.png'],
      [{ op: 'explain', cached: true, since: 'main~', attrs: ['text'] }, 'explain --cached --attr text .gitattributes'],
      [{ op: 'ls', source: 'main', pathspecs: [':(attr:lockable)'] }, "ls -r main ':(attr:lockable)'"],
      [{ op: 'ls', exported: true, summary: true }, 'ls --exported --summary'],
      [{ op: 'ls', source: 'main', since: 'main~' }, 'ls -r main --since main~'],
      [{ op: 'diff', since: 'main~', source: 'main', attrs: ['text'] }, 'diff --attr text main~ main'],
      [{ op: 'diff', since: 'main~', pathspecs: ['src'] }, 'diff main~ -- src'],
      [{ op: 'lint', source: 'main', content: false, inlineIgnores: false }, 'lint -r main --no-content'],
      [{ op: 'lint', since: 'main', require: ['*.c eol=lf'] }, "lint --since main --require '*.c eol=lf'"],
      [
        { op: 'lint', paths: ['docs'], config: { rules: { 'shell-glob': 'off' } } },
        'lint --config ../strict.json docs',
      ],
    ];
    const answers = answersTo(
      box,
      pairs.map(([request], id) => ({ id, ...request })),
      args,
    ).sort((a, b) => a.id - b.id);
    const printed = box.sh(
      pairs.map(([, command]) => `git-attrs ${command.replace(' ', ' --format json ')} || :`).join('\n'),
    );
    expect(answers.map(({ result, error }) => result ?? error)).toEqual(printed.split('\n').map(JSON.parse));
  });

  test('a timeout ends its own request alone, and beats the default', () => {
    const requests = [
      SLOW,
      { ...QUICK, timeout: 1e12 },
      { ...SLOW, id: 'since', op: 'check', since: 'main', timeout: 5 },
    ];
    expect(
      answersTo(withWideBranch(), requests, [...args, '--timeout', '1'])
        .map(outcome)
        .sort(),
    ).toEqual([
      ['quick', undefined],
      ['since', 'TIMEOUT'],
      ['slow', 'TIMEOUT'],
    ]);
  });

  test('no pack stays open while it waits, so a deleted repository frees its space', async () => {
    const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
    box.sh('git gc -q; git clone -q --bare . ../srv/a.git');
    const { child, send, next } = converse(box, [...args, '--root', '../srv']);
    send({ ...QUICK, repo: 'a.git' });
    expect((await next()).results[0].attrs).toEqual({ x: true });
    box.sh('rm -rf ../srv/a.git');
    const open = () => readdirSync(`/proc/${child.pid}/fd`).map((fd) => readlinkSync(`/proc/${child.pid}/fd/${fd}`));
    await vi.waitFor(() => expect(open().join()).not.toContain('a.git'), 10_000);
    send({ ...QUICK, repo: 'a.git' });
    expect((await next()).error.code).toBe('NOT_A_REPOSITORY');
  });
});

test('a field that is wrong, or belongs to another operation, is refused', () => {
  const bad = [
    ...['nope', 'constructor', 1, ['ls']].map((op) => ({ op })),
    ...[0, -1, '5', true].map((timeout) => ({ paths: [], timeout })),
    { paths: [], since: 'main' },
    { since: 1 },
    { op: 'explain' },
    { op: 'ls', paths: [] },
    { op: 'ls', pathspecs: 'a' },
    { op: 'ls', exported: 1 },
    { op: 'diff', source: 'main' },
    { op: 'diff', since: 'main', cached: true },
    { op: 'lint', require: [1] },
  ];
  const others = [
    { since: 'nope' },
    { op: 'ls', pathspecs: [':(x)'] },
    { op: 'lint', config: [] },
    { op: 'ls', paths: null },
  ];
  expect(answersTo(new Sandbox().commit(), [...bad, ...others]).map(({ error }) => error?.code)).toEqual([
    ...bad.map(() => 'BAD_REQUEST'),
    ...['BAD_REVISION', 'BAD_PATHSPEC', 'BAD_LINT_CONFIG', undefined],
  ]);
});

test("a pathspec that leads outside tells nothing of the server's disk", () => {
  const box = new Sandbox().commit();
  const requests = ['../x', '/no/such/place', '/etc/x'].flatMap((path) => [
    { op: 'ls', pathspecs: [path] },
    { op: 'lint', paths: [path] },
  ]);
  for (const { error } of answersTo(box, requests))
    expect(error).toEqual({ code: 'OUTSIDE_REPOSITORY', message: expect.not.stringContaining(box.root) });
});

test('since names the changed files, as bytes where it must', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n', old: '' }).commit({ '\xff': '', 'd/new': '' });
  expect(answersTo(box, [{ source: 'main', since: 'main~' }])[0].results).toEqual([
    { path: 'd/new', attrs: { x: true } },
    { path: { base64: '/w==' }, attrs: { x: true } },
  ]);
});

test('a bare repository warns when no source is named, and the advice works', () => {
  const requests = [{ paths: ['a.png'] }, { op: 'ls' }, { paths: ['a.c'], source: 'HEAD' }];
  const [check, ls, named] = answersTo(demoRepository(), requests, [], { cwd: '../demo.git' });
  const warnings = [{ kind: 'repository', file: null, line: null, message: expect.stringContaining("'HEAD'") }];
  expect(check).toEqual({ id: null, tree: null, results: [{ path: 'a.png', attrs: {} }], warnings });
  expect(ls).toEqual({ id: null, tree: null, result: { paths: [] }, warnings });
  expect([named.results[0].attrs, named.warnings]).toEqual([{ text: 'auto' }, undefined]);
});

test('requests that arrive together get the answers that each would get alone', async () => {
  const box = new Sandbox()
    .commit({ '.gitattributes': '* v=1\n', 'bad/.gitattributes': '!a\n' })
    .commit({ '.gitattributes': '* v=2 w\n' })
    .write({ '.gitattributes': '* v=3\n' });
  const ways = [{}, { cached: true }, { source: 'main' }, { source: 'main~' }, { source: 'main~', attrs: ['w'] }];
  const requests = ways.flatMap((way) => ['a', 'bad/a', 'b', '../x', 'c'].map((path) => ({ ...way, paths: [path] })));
  const { send, next } = converse(box, []);
  const alone = [];
  for (const request of requests) {
    send(request);
    alone.push(await next());
  }
  expect(alone.filter(({ warnings }) => warnings)).toHaveLength(ways.length);
  expect(answersTo(box, requests)).toEqual(alone);
  const interleaved = (items) => items.map((_, i) => items[(i * 6) % items.length]);
  expect(answersTo(box, interleaved(requests))).toEqual(interleaved(alone));
});

test('an answer does not wait for a slow request behind it', async () => {
  const { child, send } = converse(withWideBranch(), []);
  const pieces = [];
  child.stdout.on('data', (piece) => pieces.push(String(piece)));
  send(...Array(50).fill(QUICK), { ...SLOW, pathspecs: ['*.none'] });
  await vi.waitFor(() => expect(pieces.join('')).toContain('slow'), 60_000);
  expect(pieces.at(-1)).toMatch(/^\{"id":"slow"/);
});

test('invisible characters leave as escapes', () => {
  const path = 'a\u061c\u2060\u{e0041}\u00ad\u3164é';
  const input = Buffer.from(asLines([{ id: '\u202e', paths: [path] }])).toString('latin1');
  const text = Buffer.from(new Sandbox().gitAttrs(['batch'], { input }).stdout, 'latin1').toString();
  expect(text).toMatch(/^[ -~é]*\n$/);
  expect(JSON.parse(text)).toMatchObject({ id: '\u202e', results: [{ path }] });
});

describe('workers', () => {
  test("have git's global options, and answer bad lines too", () => {
    const box = new Sandbox().commit({ '.gitattributes': 'F x\n' });
    const args = ['-C', 'repo', '-c', 'core.ignoreCase=true', 'batch', '--workers=1'];
    const { stdout } = box.gitAttrs(args, { cwd: '..', input: `{\n{"id":1,"timeout":0}\n${JSON.stringify(QUICK)}` });
    expect(stdout.trim().split('\n').map(JSON.parse)).toMatchObject([
      { id: null, error: { code: 'BAD_REQUEST' } },
      { id: 1, error: { code: 'BAD_REQUEST' } },
      { id: 'quick', results: [{ attrs: { x: true } }] },
    ]);
  });

  /** Runs `fault` in a worker that is sent a request with the id `fault`. */
  function withFault(fault) {
    const preload = `const { parentPort } = require('node:worker_threads');
      const on = parentPort?.on;
      if (on) parentPort.on = function (event, listener) {
        return on.call(this, event, (line) => { if (String(line).includes('"fault"')) { ${fault} } listener(line); });
      };`;
    const box = new Sandbox().commit({ '.gitattributes': '* x\n' }).write({ '../fault.cjs': preload });
    box.env.NODE_OPTIONS = `--max-old-space-size=48 --require ${box.path('../fault.cjs')}`;
    return box;
  }
  const HANG = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';

  test('a request that hangs holds up no other', async () => {
    const { send, next } = converse(withFault(HANG), ['--workers=2']);
    send({ ...QUICK, id: 'fault' }, QUICK, QUICK, QUICK);
    expect([await next(), await next(), await next()].map(outcome)).toEqual(Array(3).fill(['quick', undefined]));
  });

  test.each([
    ['throws', 'throw new Error("broken")', 'IO_ERROR'],
    ['exits', 'process.exit(1)', 'IO_ERROR'],
    ['runs out of memory', 'for (const all = []; ; ) all.push(Array(1000).fill(0))', 'LIMIT_EXCEEDED'],
    ['hangs past the timeout', HANG, 'TIMEOUT'],
  ])('one that %s costs one request', (_, fault, code) => {
    const faulty = { ...QUICK, id: 'fault', timeout: code === 'TIMEOUT' ? 1 : null };
    expect(answersTo(withFault(fault), [QUICK, faulty, QUICK], ['--workers=1']).map(outcome)).toEqual([
      ['quick', undefined],
      ['fault', code],
      ['quick', undefined],
    ]);
  });

  test('end quietly when the reader has gone', () => {
    const script = `yes '${JSON.stringify(QUICK)}' | git-attrs batch --workers=2 | head -1 >/dev/null; echo \${PIPESTATUS[1]}`;
    expect(new Sandbox().commit().bash(script)).toMatchObject({ stdout: '141\n', stderr: '' });
  });
});
