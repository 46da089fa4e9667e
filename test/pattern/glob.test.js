import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ANYTHING, compileGlob, matchesGlob, STAR } from '../../src/pattern/glob.js';
import { parsePathPattern, pathMatcher } from '../../src/pattern/path-pattern.js';
import { anyPath, globForOldGit, seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

test.each([
  ['a*', 'a/b', 'path', false],
  ['a*', 'a/b', 'text', true],
  ['a?b', 'a/b', 'text', true],
  ['a/**', 'a/b/c', 'path', true],
  ['a/**/b', 'a/b', 'path', true],
  ['a/**/b', 'a/xb', 'path', false],
  ['foo**/bar', 'foobar', 'path', false],
  ['foo**/bar', 'foo/x/bar', 'path', false],
  ['[a', '[a', 'name', false],
  ['a\\', 'a\\', 'name', false],
])('%s against %s as a %s', (pattern, text, subject, expected) => {
  expect(matchesGlob(compileGlob(pattern, { ignoreCase: false, subject }), text)).toBe(expected);
});

/** By the definition of each token, trying every way. */
function matchesByDefinition([token, ...rest], text) {
  if (token === undefined) return text === '';
  if (typeof token === 'string')
    return text !== '' && token.includes(text[0]) && matchesByDefinition(rest, text.slice(1));
  const mayTake = (run) =>
    token === ANYTHING || (token === STAR ? !run.includes('/') : run === '' || run.endsWith('/'));
  return [...`${text}.`].some((_, at) => mayTake(text.slice(0, at)) && matchesByDefinition(rest, text.slice(at)));
}

test('going back only to the latest wildcards misses no match', () => {
  const spelt = (maxLength, ...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
  const agrees = (pattern, subject, texts) => {
    const glob = compileGlob(pattern, { ignoreCase: false, subject });
    expect(texts.filter((text) => matchesGlob(glob, text))).toEqual(
      texts.filter((text) => matchesByDefinition(glob.tokens, text)),
    );
  };
  const texts = fc.array(spelt(10, ...'aab/'), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(spelt(7, ...'ab*?/', '**/', '/**', '\\/'), fc.constantFrom('path', 'text'), texts, agrees),
    seeded(2000),
  );
});

test('the plain matcher agrees with git', () => {
  const box = new Sandbox();
  const many = (arbitrary) => fc.array(arbitrary, { minLength: 150, maxLength: 150 });
  let matches = 0;
  const agrees = (patterns, paths, ignoreCase) => {
    box.write({ '.gitattributes': patterns.map((pattern, i) => `${pattern} p${i}\n`).join('') });
    const input = paths.map((path) => `${path}\0`).join('');
    const { stdout } = box.run('git', ['-c', `core.ignoreCase=${ignoreCase}`, 'check-attr', '--stdin', '-z', '-a'], {
      input,
    });
    const tests = patterns.map((pattern) => pathMatcher(parsePathPattern(pattern), ignoreCase));
    const ours = paths.flatMap((path) => tests.flatMap((matcher, i) => (matcher(path) ? `${path}\0p${i}\0set\0` : [])));
    matches += ours.length;
    expect(ours.join('')).toBe(stdout);
  };
  fc.assert(fc.property(many(globForOldGit), many(anyPath), fc.boolean(), agrees), seeded(sized(10, 40)));
  expect(matches).toBeGreaterThan(10_000);
});
