import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeEntry as decodeFile, encodeEntry } from '../../src/bundle/cache-entry.js';
import { inMemory } from '../support/open.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

const decodeEntry = (source, bytes) => decodeFile(source, inMemory(bytes));
const FOLDER = `check-attr-cache-${process.geteuid()}`;
const answer = (word) => ({ status: 0, stdout: `a.c: text: ${word}\n`, stderr: '' });
const TRUE_ANSWER = answer('unspecified');

/** A copy of the command, with a temporary folder of its own. */
function install() {
  const box = new Sandbox();
  box.sh(`mkdir ../tmp; cp -r '${PROJECT}/bin' '${PROJECT}/dist' ..`);
  box.env.TMPDIR = join(box.root, 'tmp');
  const folder = join(box.env.TMPDIR, FOLDER);
  const bundle = join(box.root, 'dist/check-attr.js');
  const run = (args = ['text', 'a.c'], env = {}) =>
    box.run(process.execPath, ['../bin/check-attr.js', ...args], { env });
  const file = () => join(folder, fs.readdirSync(folder)[0]);
  const edit = (from, to) => fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replaceAll(from, to));

  /** Leaves a cache that is whole and claims this source, but gives another answer. So its use can be seen. */
  function plant() {
    const source = fs.readFileSync(bundle);
    edit('unspecified', 'UNSPECIFIED');
    run();
    fs.writeFileSync(file(), encodeEntry(source, decodeEntry(fs.readFileSync(bundle), fs.readFileSync(file()))));
    fs.writeFileSync(bundle, source);
    expect(run()).toEqual(answer('UNSPECIFIED'));
  }
  return { box, folder, run, file, edit, plant };
}

test('an entry is refused for any flipped bit, any cut, and any other source', () => {
  const source = Buffer.from('source');
  const entry = { features: ['-a', 'lint'], bytecode: Buffer.from('byte\ncode') };
  const file = encodeEntry(source, entry);
  expect(decodeEntry(source, file)).toEqual(entry);
  const flipped = Array.from({ length: 8 * file.length }, (_, bit) =>
    Buffer.from(file.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))),
  );
  const cut = Array.from(file, (_, length) => file.subarray(0, length));
  expect([...flipped, ...cut].filter((damaged) => decodeEntry(source, damaged))).toEqual([]);
  expect(['sourcE', 'sour', 'source-a'].filter((other) => decodeEntry(Buffer.from(other), file))).toEqual([]);
});

test('the cache is private, and is written again only for a run with a new option', () => {
  const { folder, run, file } = install();
  run();
  expect([folder, file()].map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  const rewrites = (args) => {
    const before = fs.statSync(file()).ino;
    run(args);
    return fs.statSync(file()).ino !== before;
  };
  const runs = [['eol', 'b'], ['-a', 'b'], ['-a', '--', '-z'], ['--unknown']];
  expect(runs.map(rewrites)).toEqual([false, true, false, false]);
});

test('an edit of the same length takes effect', () => {
  const { run, edit } = install();
  expect(run()).toEqual(TRUE_ANSWER);
  edit('unspecified', 'UNSPECIFIED');
  expect(run()).toEqual(answer('UNSPECIFIED'));
});

test('a flipped bit changes no answer, and the cache is made anew', () => {
  const { run, file } = install();
  run();
  const damaged = fs.readFileSync(file());
  const source = fs.readFileSync(join(PROJECT, 'dist/check-attr.js'));
  damaged[damaged.indexOf('unspecified')] ^= 0x20;
  fs.writeFileSync(file(), damaged);
  expect(run()).toEqual(TRUE_ANSWER);
  expect(decodeEntry(source, fs.readFileSync(file()))).toBeDefined();
});

test('no cache is used that another user could have written', () => {
  const { box, folder, run, plant } = install();
  plant();
  box.sh('cp -a ../tmp ../planted');
  const changes = [
    `chmod o+w ${folder}`,
    `chmod g+w ${folder}`,
    `chmod 1777 ${folder}`,
    `chmod o+w ${folder}/*`,
    'chmod o+w ../tmp',
    'chmod o+w ..',
    `mv ${folder} ../tmp/elsewhere; ln -s elsewhere ${folder}`,
    `mv ${folder}/* ../tmp; ln -s "$ROOT"/tmp/*.cache ${folder}`,
    ...(process.geteuid() === 0 ? ['../tmp', folder, `${folder}/*`].map((path) => `chown 12345 ${path}`) : []),
  ];
  const after = (change) => {
    box.sh(`chmod 700 ..; rm -rf ../tmp; cp -a ../planted ../tmp; ${change}`);
    return run();
  };
  for (const change of changes) expect(after(change), change).toEqual(TRUE_ANSWER);
  expect(after('chmod 1777 ../tmp')).toEqual(answer('UNSPECIFIED'));
  expect(run(undefined, { NODE_DISABLE_COMPILE_CACHE: '1' })).toEqual(TRUE_ANSWER);
});

test('the command works where nothing can be written', () => {
  const { box, folder, run } = install();
  for (const TMPDIR of ['/proc', '/dev/null', join(box.root, 'missing')])
    expect(run(undefined, { TMPDIR })).toEqual(TRUE_ANSWER);
  expect(box.bash('ulimit -f 1; node ../bin/check-attr.js text a.c')).toEqual(TRUE_ANSWER);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('old caches are removed', () => {
  const { box, folder, run } = install();
  box.sh(`mkdir -m 700 ${folder}; touch -d 2020-01-01 ${folder}/old{1..40}`);
  run();
  const names = fs.readdirSync(folder);
  expect([names.length, names.filter((name) => name.endsWith('.cache')).length]).toEqual([24, 1]);
});

test('a run that changes flags of V8 leaves a cache that the next run accepts', () => {
  const { box, file } = install();
  const runLong = () => {
    box.run(process.execPath, ['../bin/check-attr.js', '--stdin', 'text'], { input: 'a.c\n'.repeat(10_000) });
    return fs.statSync(file()).ino;
  };
  expect(runLong()).toBe(runLong());
});
