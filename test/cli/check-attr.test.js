import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PROJECT, Sandbox } from '../support/sandbox.js';

const withRules = () => new Sandbox().commit({ '.gitattributes': '* x\n' });

test('help and version need no repository', () => {
  const box = new Sandbox();
  const { version } = JSON.parse(readFileSync(`${PROJECT}/package.json`, 'utf8'));
  const outside = { cwd: '../home' };
  expect(box.checkAttr(['--version'], outside)).toEqual({ status: 0, stdout: `check-attr ${version}\n`, stderr: '' });
  expect(box.checkAttr(['--help'], outside)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^usage: .*--source/s),
  });
  expect(box.checkAttr(['-h'], outside)).toMatchObject({ status: 129, stdout: expect.stringMatching(/^usage: /) });
});

test.each([
  ['--a'],
  ['-a', '--c'],
  ['-arHEAD'],
  ['-ar', 'HEAD'],
  ['-a', '--rev=HEAD'],
  ['-a', '--no-replace-objects'],
  ['-a', '-C', '.'],
])('our additions leave room for %s %s', (...args) =>
  expect(withRules().checkAttr([...args, 'f']).stdout).toBe('f: x: set\n'),
);

test('it needs no git', () => {
  expect(withRules().checkAttr(['-r', 'HEAD', 'x', 'f'], { env: { PATH: '' } }).stdout).toBe('f: x: set\n');
});

const procFile = (child, name) => readFileSync(`/proc/${child.pid}/${name}`, 'latin1');

/** Waits until the command has done all that it can: it is asleep, or has ended. */
const standstill = (child) =>
  vi.waitUntil(() => child.exitCode !== null || /\) [SZ] /.test(procFile(child, 'stat')), {
    interval: 1,
    timeout: 120_000,
  });

test('non-blocking pipes lose nothing', async () => {
  const { repo: cwd, env } = withRules();
  const nonBlocking = 'use Fcntl; fcntl($_, F_SETFL, O_NONBLOCK) for *STDIN, *STDOUT; exec @ARGV';
  const child = spawn('perl', ['-e', nonBlocking, 'check-attr', '--stdin', 'x'], { cwd, env });
  onTestFinished(() => void child.kill());
  // After its first answer it finds the input empty, and later the output full.
  child.stdin.write('f\n');
  await once(child.stdout, 'readable');
  await standstill(child);
  child.stdin.end('f\n'.repeat(100_000));
  let output = '';
  for await (const chunk of child.stdout) {
    output += chunk;
    await standstill(child);
  }
  expect(output).toBe('f: x: set\n'.repeat(100_001));
});

test('a terminal works as input and output', () => {
  expect(withRules().sh("(sleep 0.3; printf 'f\\n\\004') | script -qec 'check-attr --stdin x' /dev/null")).toContain(
    'f: x: set\r',
  );
});

test('a reader that does not read stops the command from reading', async () => {
  const [question, answer, count] = ['some/path\n', 'some/path: x: set\n', 300_000];
  const box = withRules().write({ '../input': question.repeat(count) });
  const input = openSync(box.path('../input'));
  onTestFinished(() => closeSync(input));
  const child = box.start('check-attr', ['--stdin', 'x'], { stdio: [input, 'pipe', 'ignore'] });
  // The command shares our position in the file.
  const bytesTaken = () => Number(/pos:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${input}`, 'latin1'))[1]);
  let received = 0;
  for await (const chunk of child.stdout) {
    received += chunk.length;
    await standstill(child);
    expect(bytesTaken() - (received / answer.length) * question.length).toBeLessThan(1 << 20);
  }
  expect(received).toBe(answer.length * count);
});

test('a closed pipe ends it by the signal, as it ends git', async () => {
  const child = withRules().start('check-attr', ['--stdin', 'x']);
  child.stdout.destroy();
  child.stdin.end('f\n');
  expect(await once(child, 'exit')).toEqual([null, 'SIGPIPE']);
});

test('a path longer than any buffer is answered whole', () => {
  const path = 'n'.repeat(1 << 20);
  const { stdout } = withRules().checkAttr(['--stdin', 'x', 'y'], { input: `f\n${path}\ng` });
  expect(stdout).toBe(['f', path, 'g'].map((each) => `${each}: x: set\n${each}: y: unspecified\n`).join(''));
});

const hintsOf = (box, args, input) =>
  box.checkAttr(args, { input, env: { GIT_ADVICE: undefined } }).stderr.match(/^hint: .*/gm) ?? [];

test.each([
  ['\xff\xfe*\0 \0x\0', /'d\/.gitattributes' is saved as UTF-16LE/],
  ['\0\0\0*\0\0\0 ', /UTF-32BE/],
  ['# note\r* x\r', /CR-only line ends/],
  ['\xef\xbb\xbf* x\n', /byte-order mark/],
])('one hint for the file %j, however often it is read', (content, hint) => {
  const box = new Sandbox().commit({ 'd/.gitattributes': content });
  const args = ['--cached', 'x', 'd/f', 'f', 'd/f'];
  expect(hintsOf(box, args)).toEqual([expect.stringMatching(hint)]);
  expect(box.checkAttr(args).stderr).toBe('');
});

test.each([
  [['--stdin'], 'a\r\nb\r\n', /carriage return/],
  [['--stdin'], 'a\rb\r', /carriage return/],
  [['--stdin', '-z'], '\xef\xbb\xbfa\0', /byte-order mark/],
  [['--stdin'], '\xff\xfea\0\n\0', /UTF-16LE/],
  [['--source=HEAD:.gitattributes', 'f'], '', /is a blob/],
  [[`--source=${'1'.repeat(40)}`, 'f'], '', /names no object/],
])('one hint for %j with %j', (args, input, hint) => {
  expect(hintsOf(withRules(), ['-a', ...args], input)).toEqual([expect.stringMatching(hint)]);
});

test('no hint where a byte is meant', () => {
  expect(hintsOf(withRules(), ['-a', '--stdin', '-z'], 'a\0b\0Icon\r\0')).toEqual([]);
  expect(hintsOf(withRules(), ['-a', '--stdin'], '"Icon\\r"\n')).toEqual([]);
});

test.each([
  ['caf\xe9', 'caf\xc3\xa9', [expect.stringMatching(/patterns in 'd\/.gitattributes' are not UTF-8/)]],
  ['caf\xc3\xa9', 'caf\xe9', [expect.stringMatching(/paths are not UTF-8/)]],
  ['caf\xe9', 'caf\xe9', []],
  ['caf\xe9', 'cafe', []],
  ['*', 'caf\xe9', []],
])('the pattern %j and the path %j draw a hint only if their encodings differ', (pattern, path, hints) => {
  const box = new Sandbox().write({ 'd/.gitattributes': `# \xff\n${pattern} x\n` });
  expect(hintsOf(box, ['-a', '--stdin', '-z'], `f\0d/${path}\0f\0d/${path}\0`)).toEqual(hints);
});
