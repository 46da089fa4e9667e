import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BlobScanner } from '../../src/effects/blob-scanner.js';
import { isLfsPointer } from '../../src/effects/lfs-pointer.js';
import { POINTER, withRules } from '../support/lint.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { canRun, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const many = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });
const pieces = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 6 }).map((parts) => parts.join(''));

// Long runs of text put a control character on both sides of one in 128, and a NUL on both sides of 8,000 bytes.
const content = fc.oneof(
  { weight: 2, arbitrary: pieces('a', '\n', '\n', '\r\n', '$Id$', '$Id: x $', '\xc3\xa9') },
  {
    weight: 3,
    arbitrary: pieces(
      'a',
      '\n',
      '\n',
      '\r\n',
      '\r',
      '\0',
      '\x01',
      '\x1a',
      '\x1b',
      '\x7f',
      'x'.repeat(127),
      'y'.repeat(7999),
    ),
  },
);
const optional = (...words) => fc.constantFrom('', ...words);
const words = fc
  .tuple(
    optional('', 'text', '-text', 'text=auto', 'text=auto', 'text=input', 'text=other', 'binary'),
    optional('', '', '', 'crlf', '-crlf', 'crlf=input', 'crlf=auto'),
    optional('', 'eol=lf', 'eol=crlf', 'eol=other'),
    optional('', '', 'diff', '-diff', 'diff=cpp', 'diff=blind'),
    optional('', '', '', 'ident'),
  )
  .map((parts) => parts.join(' '));

const MACHINES = ['false', 'true', 'input'].flatMap((autocrlf) =>
  ['lf', 'crlf'].map((eol) => ({ 'core.autocrlf': autocrlf, 'core.eol': eol })),
);

/** Files `f0`, `f1` and so on, each stored as it is and then given its words. */
function repositoryOf(cases) {
  const names = cases.map((_, i) => `f${i}`);
  const box = withRules(
    cases.map(([own], i) => `f${i} ${own}`).join('\n'),
    Object.fromEntries(cases.map(([, bytes], i) => [names[i], bytes])),
  );
  return { box, names };
}

async function effectsIn(box, names) {
  const view = await (await openLibrary(box)).attributes({ source: 'HEAD' });
  return (await view.explain(names, [])).map(({ effects }) => effects);
}

/** Checks everything out afresh, and tells of each file its bytes and whether adding it stores the same blob. */
function roundTrip(box, names) {
  const lines = box
    .sh(`rm -f f*; git checkout-index -fa 2>/dev/null; git rev-parse ${names.map((name) => `HEAD:${name}`).join(' ')}
    git hash-object ${names.join(' ')} 2>/dev/null`)
    .split('\n');
  return names.map((name, i) => ({ bytes: box.read(name), isModified: lines[i] !== lines[i + names.length] }));
}

test('checkout, add and diff are what git does, under each setting', async () => {
  await fc.assert(
    fc.asyncProperty(many(fc.tuple(words, content), sized(30, 150)), async (cases) => {
      const { box, names } = repositoryOf(cases);
      const numstat = box.sh(
        'git config diff.blind.binary true; git diff --numstat $(git hash-object -t tree /dev/null) HEAD',
      );
      const seen = new Map();
      for (const machine of MACHINES) {
        box.sh(
          Object.entries(machine)
            .map(([key, value]) => `git config ${key} ${value}`)
            .join(';'),
        );
        const effects = await effectsIn(box, names);
        // `hash-object` does not look into the index, as `add` does for a stored CRLF.
        const modified = box
          .sh(
            'rm -f f*; git checkout-index -fa; touch -d tomorrow f*; git add f* 2>/dev/null; git diff --cached --name-only; git read-tree HEAD',
          )
          .split('\n');
        const gits = names.map((name, i) => ({
          case: cases[i],
          checkout: box.read(name).split('\r').length > cases[i][1].split('\r').length ? 'crlf' : 'as-stored',
          modifiedAfterCheckout: modified.includes(name),
          diff: numstat.includes(`-\t-\t${name}\n`) || numstat.endsWith(`-\t-\t${name}`) ? 'binary' : 'text',
        }));
        expect(
          effects.map(({ checkout, modifiedAfterCheckout, diff }, i) => ({
            case: cases[i],
            checkout,
            modifiedAfterCheckout,
            diff,
          })),
          JSON.stringify(machine),
        ).toEqual(gits);
        seen.set(machine, effects);
      }
      for (const [machine, effects] of seen) {
        for (const [setting, other] of [
          ['core.autocrlf', 'core.eol'],
          ['core.eol', 'core.autocrlf'],
        ]) {
          const neighbours = MACHINES.filter((each) => each[other] === machine[other]).map((each) => seen.get(each));
          expect(effects.map(({ dependsOn }) => dependsOn.includes(setting))).toEqual(
            effects.map(({ checkout }, i) => neighbours.some((each) => each[i].checkout !== checkout)),
          );
        }
      }
    }),
    seeded(1),
  );
});

test('what the next add does with a CRLF is what git does', async () => {
  await fc.assert(
    fc.asyncProperty(
      many(fc.tuple(words, fc.constantFrom('a\n', 'a\r\n', '\0\n')), sized(25, 80)),
      fc.constantFrom('false', 'true', 'input'),
      async (cases, autocrlf) => {
        const { box, names } = repositoryOf(cases);
        box.sh(`git config core.autocrlf ${autocrlf}`);
        const effects = await effectsIn(box, names);
        box.write(Object.fromEntries(cases.map(([, bytes], i) => [names[i], `${bytes}more\r\n`])));
        const withCr = box.sh("git add f* 2>/dev/null; git grep --cached -al $'more\\r' || true").split('\n');
        expect(effects.map(({ add }) => add)).toEqual(names.map((name) => (withCr.includes(name) ? 'as-is' : 'lf')));
      },
    ),
    seeded(3),
  );
});

test('an encoding fails for just the blobs for which it fails in git', async () => {
  const encodings = [
    'UTF-8',
    'UTF-16',
    'UTF-16LE',
    'UTF-16LE-BOM',
    'UTF-16BE-BOM',
    'UTF-32BE',
    'ASCII',
    'ISO-8859-1',
    'CP1252',
    'CP1251',
    'SHIFT-JIS',
  ];
  const utf8 = (text) => Buffer.from(text).toString('latin1');
  const contents = [
    '',
    'a\n',
    ...['é\n', '€\n', 'ж\n', 'あ\n', '한\n', '\ufeffa\n'].map(utf8),
    '\xe9\n',
    '\xff\xfea\0\n\0',
  ];
  const cases = encodings
    .flatMap((name) => contents.map((bytes) => [`working-tree-encoding=${name}`, bytes]))
    // Systems disagree on the symbols of this encoding, so the model holds none against it.
    .filter(([own, bytes]) => !(own.endsWith('JIS') && bytes === utf8('€\n')));
  const { box, names } = repositoryOf(cases);
  const effects = await effectsIn(box, names);
  expect(effects.map(({ modifiedAfterCheckout }, i) => [...cases[i], modifiedAfterCheckout])).toEqual(
    roundTrip(box, names).map(({ isModified }, i) => [...cases[i], isModified || addFails(box, names[i], effects[i])]),
  );
});

// `hash-object` goes on where `add` stops, and may then find the stored bytes again.
const addFails = (box, name, { modifiedAfterCheckout }) =>
  modifiedAfterCheckout && box.run('git', ['hash-object', '-w', name]).status !== 0;

test('merge is what git does', async () => {
  const rules = ['', 'merge', '-merge', 'merge=binary', 'merge=union', 'merge=mine', 'merge=unknown', 'binary'];
  const cases = rules.flatMap((own) => [
    [own, '1\n2\n3\n'],
    [own, '1\n2\0\n3\n'],
  ]);
  const { box, names } = repositoryOf(cases);
  box.sh(`git config merge.mine.driver 'echo driver > %A'; git checkout -qb theirs; sed -i 1s/1/theirs/ f*; git commit -qam theirs
    git checkout -q main; sed -i 1s/1/ours/ f*; git commit -qam ours; git merge theirs > /dev/null 2>&1 || true`);
  const seen = (text) =>
    text === 'driver\n' ? 'driver' : text.includes('<<<') ? 'text' : text.includes('theirs') ? 'union' : 'binary';
  expect((await effectsIn(box, names)).map(({ merge }) => merge)).toEqual(names.map((name) => seen(box.read(name))));
});

test('a file is exported if git archive writes it', async () => {
  const paths = ['a', 'd/a', 'd/b', 'd/e/a', 'e/d/a', 'e/b'];
  const rule = fc.tuple(
    fc.constantFrom('a', 'd', '/d', 'd/', 'd/*', 'd/**', 'e', '*', '*/'),
    fc.constantFrom('', '', '-', '!'),
  );
  const box = withRules('', paths);
  await fc.assert(
    fc.asyncProperty(many(rule, 3), async (rules) => {
      box.commit({ '.gitattributes': rules.map(([pattern, sign]) => `${pattern} ${sign}export-ignore\n`).join('') });
      const written = box.sh('git archive HEAD | tar t').split('\n');
      expect((await effectsIn(box, paths)).map(({ exported }) => exported)).toEqual(
        paths.map((path) => written.includes(path)),
      );
    }),
    seeded(sized(6, 20)),
  );
});

test('the facts of a blob do not depend on how it is cut', () => {
  const scan = (parts) => {
    const scanner = new BlobScanner('CP1252');
    for (const part of parts) scanner.add(Buffer.from(part, 'latin1'));
    return scanner.facts();
  };
  const text = fc.oneof(
    content,
    fc.constant(POINTER),
    pieces('#!/bin/sh', '\r\n', '$Format:', '%H', '$', '$Id:', '\n', '\xe2\x82\xac'),
  );
  fc.assert(
    fc.property(text, fc.array(fc.integer({ min: 2, max: 40 }), { maxLength: 4 }), (whole, cuts) => {
      const ends = [0, ...cuts.sort((a, b) => a - b), whole.length + 40];
      expect(scan(ends.slice(1).map((end, i) => whole.slice(ends[i], end)))).toEqual(scan([whole]));
    }),
    seeded(1000),
  );
});

test.runIf(canRun('git-lfs'))('a pointer is what Git LFS takes for one', () => {
  const [version, oid, size] = POINTER.split('\n');
  const extension = `ext-0-foo sha256:${'2'.repeat(64)}`;
  const candidates = [
    [version, oid, size],
    [version, oid, size, ''],
    ['', ` ${version}`, '', oid, `${size} `, '', ''],
    [`${version}\r`, `${oid}\r`, `${size}\r`, ''],
    ...['https://hawser.github.com/spec/v1', 'http://git-media.io/v/2', 'https://git-lfs.github.com/spec/v2'].map(
      (url) => [`version ${url}`, oid, size],
    ),
    [version, extension, oid, size],
    [extension, version, oid, extension.replace('0', '1'), size],
    [version, extension, extension.replace('foo', 'bar'), oid, size],
    [version, oid, size, extension],
    [version, 'ext-0-foo other', oid, size],
    [version, size, oid],
    [version, oid],
    [version, oid, size, 'more x'],
    [version, oid.slice(0, -1), size],
    [version, oid.replace('sha256', 'sha1'), size],
    [version, `${oid} `, size],
    ...['0', '+12', '012', '-1', '1.5', '9'.repeat(20)].map((number) => [version, oid, `size ${number}`]),
  ].map((lines) => lines.join('\n'));
  const box = new Sandbox().write(Object.fromEntries(candidates.map((text, i) => [i, text])));
  const theirs = box
    .sh(
      `for i in $(seq 0 ${candidates.length - 1}); do git-lfs pointer --check --file $i && echo true || echo false; done`,
    )
    .split('\n');
  expect(candidates.map((text) => [text, `${isLfsPointer(text)}`])).toEqual(
    candidates.map((text, i) => [text, theirs[i]]),
  );
});
