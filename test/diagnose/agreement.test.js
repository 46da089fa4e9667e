import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withRules } from '../support/lint.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { sized } from '../support/size.js';

const NFD = 'cafe\xcc\x81';
const PATHS = [
  'a.c',
  'b.h',
  'docs/a.c',
  'docs/deep/b.h',
  'My Docs/a.c',
  'conf/secrets/key',
  'app/[id]/a.c',
  'x.bundle/f',
  `${NFD}/f`,
  'settings.yaml',
  'sub/lib/a.c',
  'sub/b.h',
];
const PATTERNS = [
  ...[
    '*.c',
    '*.{c,h}',
    '*.c,*.h',
    '{docs,conf}/',
    './a.c',
    './docs/',
    'docs',
    'docs/',
    'docs/*',
    'docs/**.h',
    'docs\\a.c',
    'docs\\*',
  ],
  ...[
    'My Docs/a.c',
    'My Docs/',
    'My[:space:]Docs/*',
    'My[[:space:]]Docs',
    'app/[id]/a.c',
    '*.[ch',
    '*.bundle',
    '.h',
    'caf\xc3\xa9/**',
    'caf\xe9/**',
  ],
  ...[
    'secrets/**',
    'conf/secret/*',
    '/settings.yml',
    'sub/lib/a.c',
    '../docs/a.c',
    '!*.c',
    '!docs/',
    '*.c *.h',
    'gone/**',
    '"./My Docs/"',
  ],
];
const WORDS = [
  'lockable',
  'lockable',
  'eol = lf',
  'eol = lf filter = x',
  'lockable # why',
  'eol = lf # why',
  'lockable, eol=lf',
  'lockable\xc2\xa0eol=lf',
];
const line = fc.tuple(fc.constantFrom(...PATTERNS), fc.constantFrom(...WORDS)).map((parts) => parts.join(' '));

/** The rules of `lint` that choose among the suggestions for a line. */
const DIAGNOSED =
  /^(?:invalid-line|negative-pattern|shell-glob|(?:impossible|directory|shallow|misplaced)-pattern|unquoted-space|pattern-encoding|bare-extension|stale-path)$/;
/** Offered only to someone who asks about that very path. */
const isWeak = ({ kind }) => ['anchored', 'moved', 'letter-case'].includes(kind);

test('explain and lint find the same, and git takes what they suggest', async () => {
  const box = withRules('', PATHS);
  const repository = await openLibrary(box);
  const names = PATHS.map((path) => Buffer.from(path, 'latin1').toString());
  let suggestions = 0;
  await fc.assert(
    fc.asyncProperty(line, fc.constantFrom('', '', 'sub/'), async (text, directory) => {
      const file = `${directory}.gitattributes`;
      box.write({ '.gitattributes': '', 'sub/.gitattributes': '', [file]: `${text}\n` }).sh('git add -A 2>/dev/null');
      const findings = (await repository.lint({ allPaths: true, content: false })).findings.filter(({ rule }) =>
        DIAGNOSED.test(rule),
      );
      const explained = await (await repository.attributes()).explain(names);
      const misses = explained.flatMap(({ path, nearMisses }) => nearMisses.map((miss) => ({ ...miss, path })));
      const inLint = findings.filter(({ severity }) => severity !== 'info');
      // With `!x` suggested for an attribute that no path has, nothing would change.
      if (!text.startsWith('!'))
        for (const path of inLint.flatMap(({ paths }) => paths).filter((each) => names.includes(each)))
          expect(misses.map((miss) => miss.path)).toContain(path);
      if (misses.some((miss) => !isWeak(miss))) expect(inLint).not.toEqual([]);
      for (const [lines, same] of bySuggestion(misses)) {
        if (lines === '') continue;
        suggestions++;
        box.write({ [file]: Buffer.from(`${lines}\n`) });
        const input = Buffer.from(same.map(({ path }) => `${path}\0`).join('')).toString('latin1');
        const { stdout, stderr } = box.run('git', ['check-attr', '-az', '--stdin'], { input });
        expect(stderr, lines).toBe('');
        expect([...new Set(stdout.split('\0').filter((_, i) => i % 3 === 0))].join('\0'), lines).toBe(input);
      }
    }),
    seeded(sized(16, 80)),
  );
  expect(suggestions).toBeGreaterThan(sized(8, 40));
});

function bySuggestion(misses) {
  const groups = new Map();
  for (const miss of misses)
    groups.set(miss.suggestion.join('\n'), [...(groups.get(miss.suggestion.join('\n')) ?? []), miss]);
  return groups;
}

test.each([
  [{ '.github/.gitattributes': '* text=auto\n' }, 'a.c', 'misplaced-pattern'],
  [{ 'conf/.gitattributes': '*.psd lockable\n' }, 'art/a.psd', 'misplaced-pattern'],
  [{ 'conf/.gitattributes': '*.ini -diff\nart/*.psd lockable\n', 'conf/a.ini': '' }, 'art/a.psd', 'misplaced-pattern'],
  [{ 'conf/.gitattributes': '../art/*.psd lockable\n' }, 'art/a.psd', 'impossible-pattern'],
])('%j cannot reach %s, and both say so', async (files, path, rule) => {
  const repository = await openLibrary(withRules('', { ...files, [path]: '' }));
  expect((await repository.lint()).findings).toMatchObject([{ rule, paths: expect.arrayContaining([path]) }]);
  for (const options of [{}, { source: 'HEAD' }]) {
    const [{ nearMisses }] = await (await repository.attributes(options)).explain([path]);
    expect(nearMisses).toMatchObject([{ kind: 'out-of-reach', rule: { file: Object.keys(files)[0] } }]);
  }
});
