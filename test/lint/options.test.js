import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkConfig } from '../../src/lint/config/config.js';
import { RULE_IDS } from '../../src/lint/findings.js';
import { loosePath } from '../support/forge.js';
import { lowerCommandLimits, lowerLimits } from '../support/limits.js';
import { complaintsIn, findingsIn, POINTER, withRules } from '../support/lint.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { expectRefusal, PROJECT, runMeasured } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const configured = (box, config) => box.write({ '.gitattrs.json': JSON.stringify(config) });
const status = (box, ...args) => box.gitAttrs(['lint', ...args]).status;

test('the rules, their ids and the schema agree', () => {
  const schema = JSON.parse(readFileSync(`${PROJECT}/dist/gitattrs.schema.json`, 'utf8'));
  expect(Object.keys(schema.properties.rules.properties).sort()).toEqual(RULE_IDS.toSorted());
});

test('the status tells findings from misuse and from an unreadable repository', () => {
  const box = withRules('*.a elo=lf', ['f.a']);
  expect([status(box), status(box, '--strict'), status(box, '--require', '* x')]).toEqual([0, 1, 1]);
  const misuses = [
    ['--nope'],
    ['--format', 'xml'],
    ['--dry-run'],
    ['--fix', '--cached'],
    ['--config', 'none'],
    ['--require', '*.a'],
    ['--require', 'd/ x'],
    ['none'],
    ['--paths-of', 'nope'],
    ['-z'],
  ];
  for (const args of misuses) expect(status(box, ...args), args.join(' ')).toBe(2);
  expectRefusal(box.gitAttrs(['lint', '--since', 'nope']), /nope/);
  expectRefusal(box.gitAttrs(['lint'], { cwd: '../home' }), /not a git repository/);
});

test('each source has its own files and configuration, and a bare repository offers HEAD', async () => {
  const box = withRules('*.a eol=LF', ['f.a']);
  box.sh('git clone -q --bare . ../b.git');
  configured(box, { rules: { 'invalid-value': 'off' } }).sh('echo "!a x" >> .gitattributes; git add -A 2>/dev/null');
  configured(box, { rules: { 'invalid-value': 'warning' } });
  expect(await complaintsIn(box, { source: 'HEAD' })).toEqual(['invalid-value:1']);
  expect(await complaintsIn(box, { cached: true })).toEqual(['negative-pattern:2']);
  expect((await findingsIn(box)).map(({ severity }) => severity)).toEqual(['warning', 'error']);
  expect(box.gitAttrs(['lint'], { cwd: '../b.git' }).status).toBe(1);
});

test('version 1 of the configuration format keeps opening', async () => {
  const box = withRules('*.a elo=lf\n*.png text\n*.b eol=LF', {
    'v/.x/a.png': '\0',
    'w/b.png': '\0',
    'w/.gitattributes': '!a x\n',
    'a.txt': '',
  });
  const text = readFileSync(`${PROJECT}/test/fixtures/gitattrs-version-1.json`, 'utf8');
  for (const content of [
    text,
    `\xef\xbb\xbf${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ]) {
    expect(await complaintsIn(box.write({ '.gitattrs.json': content }))).toEqual(['requirement:null']);
  }
});

test.each([
  ['{"rulez":{}}', /unknown key "rulez"/],
  ['{"rules":{"nope":"off"}}', /unknown rule "nope"/],
  ['{"rules":{"shell-glob":"fatal"}}', /"rules.shell-glob" must be one of error, warning, info, off/],
  ['{"ignore":"vendor"}', /"ignore" must be array/],
  ['{"version":2}', /only version 1/],
  ['{"version":"1"}', /"version" must be a number/],
  ['{"require":["*.c"]}', /must be a pattern and attributes/],
  ['{"require":["*.c\xc2\xa0-diff"]}', /no-break .* Write `\*\.c -diff`/],
  ['{"__proto__":{}}', /unknown key "__proto__"/],
  ['{"ignore":["!src"]}', /everything else/],
  ['{"require":["*.{a,b} text"]}', /braces/],
  ['{,}', /not JSON/],
  ['{"attributes":["\xe9"]}', /save it as UTF-8/],
])('the configuration %s is refused by name', (text, cause) => {
  expect(withRules('').write({ '.gitattrs.json': text }).gitAttrs(['lint'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(cause),
  });
});

test('the configuration may have comments and trailing commas, and a mistake is shown with its line', async () => {
  const box = withRules('*.a eol=LF', ['f.a']);
  expect(
    await findingsIn(
      box.write({ '.gitattrs.json': '{ // why\r\n /* and */ "rules": { "invalid-value": "off", },\n}' }),
    ),
  ).toEqual([]);
  for (const [text, shown] of [
    ['{\n  "rules": {\n    "nope": "off"\n  }\n}', /json:3:5: unknown rule "nope".*\n {2}\| "nope": "off"\n$/],
    ['{\n  "ignore": ["a"\n "b"]\n}', /json:3:2: it is not JSON: comma expected\n {2}\| "b"\]\n$/],
    ['['.repeat(500_000), /nested too deeply/],
  ])
    expect(box.write({ '.gitattrs.json': text }).gitAttrs(['lint'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(shown),
    });
});

test('a configuration is accepted just where the schema accepts it', () => {
  const fits = new Ajv().compile(JSON.parse(readFileSync(`${PROJECT}/dist/gitattrs.schema.json`, 'utf8')));
  const scalar = fc.constantFrom(1, 2, null, true, '', 'off', 'error', '*.a x', `${'a'.repeat(1024)} x`);
  const value = fc.oneof(
    scalar,
    fc.array(fc.constantFrom(1, '', '*.a x', `${'a'.repeat(1024)} x`), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('shell-glob', 'nope'), scalar),
  );
  const config = fc.oneof(
    value,
    fc.dictionary(fc.constantFrom('$schema', 'version', 'rules', 'ignore', 'attributes', 'require', 'nope'), value, {
      maxKeys: 2,
    }),
  );
  fc.assert(
    fc.property(config, (given) => {
      const check = () => checkConfig(given, (problem) => new Error(problem));
      if (fits(given)) expect(check).not.toThrow();
      else expect(check).toThrow();
    }),
    seeded(1000),
  );
});

test('a clone that was never checked out is judged by HEAD, and says so', () => {
  const box = withRules('*.a eol=LF', ['f.a']);
  box.sh('git clone -q --no-checkout . ../c');
  for (const args of [[], ['--cached']])
    expect(box.gitAttrs(['lint', ...args], { cwd: '../c', env: { GIT_ADVICE: '1' } })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^hint: .*HEAD was read/),
    });
});

/** Runs the command that a hint quotes, and then `lint` again. */
function followHint(box, args, cwd) {
  const { stderr } = box.gitAttrs(['lint', ...args], { cwd, env: { GIT_ADVICE: '1' } });
  box.sh(/^hint: .*?`(git [^`]+)`/m.exec(stderr)[1], { cwd });
  return box.gitAttrs(['lint', ...args], { cwd, env: { GIT_ADVICE: '1' } });
}

test.each(['origin/main', 'main', 'HEAD~1', 'its id'])(
  'the hint for a base that a shallow clone lacks fetches %s',
  (name) => {
    const box = withRules('');
    const since = name === 'its id' ? box.sh('git rev-parse main') : name;
    box.sh('git checkout -qb topic; w f x; ci more; git clone -q --depth 1 file://$PWD ../c');
    expect(followHint(box, ['--since', since], '../c')).toMatchObject({ status: 0, stderr: '' });
  },
);

test('the hints for missing blobs fetch them, and until then --strict does not pass', () => {
  const box = withRules('*.png text', { 'a.png': '\0\r\n' });
  box.sh(`git config uploadpack.allowFilter true; git clone -q --bare --filter=blob:none file://$PWD ../partial.git
    git -C ../partial.git cat-file -p HEAD:.gitattributes; git clone -q . ../damaged; rm -f ../damaged/${loosePath(box.sh('git rev-parse HEAD:a.png'))}`);
  expect(box.gitAttrs(['lint', '--strict'], { cwd: '../partial.git' })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Not checked'),
  });
  for (const cwd of ['../partial.git', '../damaged'])
    expect(followHint(box, [], cwd)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('binary-as-text'),
      stderr: '',
    });
});

test("a push cannot switch off a server's checks", () => {
  const box = configured(
    withRules('# gitattrs-ignore: stale-path, invalid-value\n# why\n*.a eol=LF\n*.{a,b} x', ['f.a']),
    {
      rules: { 'shell-glob': 'off' },
    },
  );
  box.write({ '../server.json': '{}', '../lenient.json': '{"rules":{"shell-glob":"info"}}' });
  expect([status(box), status(box, '--config', '../server.json')]).toEqual([0, 1]);
  expect([
    status(box, '--config', '../lenient.json'),
    status(box, '--config', '../lenient.json', '--no-inline-ignores'),
  ]).toEqual([0, 1]);
});

test('a line that harms only ignored paths fails no build, unless git drops it', async () => {
  const box = configured(withRules('*.{bat,cmd} -diff\n*.bat eol=LF\n*.bat x # why', ['vendor/x.bat']), {
    ignore: ['vendor'],
  });
  expect(await complaintsIn(box)).toEqual(['invalid-line:3']);
  box.sh('w run.bat x; git add run.bat');
  expect((await complaintsIn(box)).sort()).toEqual(['invalid-line:3', 'invalid-value:2', 'shell-glob:1']);
});

test('a comment silences only the next line, and only the rules that it names', async () => {
  expect(
    await complaintsIn(withRules('# gitattrs-ignore: invalid-value\r\n*.a eol=LF elo\r\n*.b eol=LF', ['f.a', 'f.b'])),
  ).toEqual(['misspelt-attribute:2', 'invalid-value:3']);
});

test('a requirement blames the rule that breaks it, or else the path', async () => {
  const box = withRules('*.psd lockable\nold/** -lockable', ['a.psd', 'old/b.psd', 'c.ai', 'd.ai']);
  expect(await findingsIn(box, { require: ['*.psd lockable !eol', '*.ai lockable'] })).toMatchObject([
    { file: '.gitattributes', line: 2, paths: ['old/b.psd'] },
    { file: 'c.ai', line: null, paths: ['c.ai', 'd.ai'] },
  ]);
});

test('paths narrow the findings to what concerns them, or is at fault in them', async () => {
  const box = withRules('*.png text\n*.a eol=LF', { 'a.png': '\0', 'd/b.png': '\0', 'ok.txt': '' }).write({
    'new/.gitattributes': '!a x\n',
  });
  expect(await findingsIn(box, { paths: ['ok.txt'] })).toEqual([]);
  expect(await findingsIn(box, { paths: ['d'] })).toMatchObject([{ paths: ['d/b.png'] }]);
  expect(await findingsIn(box, { paths: ['.gitattributes'] })).toMatchObject([
    { paths: ['a.png', 'd/b.png'] },
    { line: 2 },
  ]);
  expect(await complaintsIn(box, { paths: ['new/.gitattributes'] })).toEqual(['negative-pattern:1']);
});

test('--since reports only what is new, and reads only what changed', async () => {
  const rules = '*.a eol=LF\n*.psd filter=lfs\n';
  const box = withRules(rules, { 'old.psd': 'raw', 'edited.psd': 'raw 1', 'ok.psd': POINTER, 'a.bat': 'a\r\n' });
  const since = box.sh('git rev-parse HEAD');
  const repository = await openLibrary(box);
  const lint = (options) =>
    repository.lint({ source: 'HEAD', since, config: { rules: { 'undefined-driver': 'off' } }, ...options });
  expect(await lint()).toMatchObject({ findings: [], checked: { blobs: 0 } });
  box.write({
    'new.psd': 'raw 2',
    'edited.psd': 'raw 3',
    '.gitattributes': `# moved down\n${rules}*.bat text\n*.b eol=LF\n`,
  });
  box.sh('git add *.psd .gitattributes; git commit -qm more');
  const { findings, checked } = await lint();
  expect(findings.map(({ rule, line, paths }) => [rule, line, paths])).toEqual([
    ['lfs-not-pointer', 3, ['edited.psd', 'new.psd']],
    ['crlf-in-text-blob', 4, ['a.bat']],
    ['invalid-value', 5, []],
  ]);
  expect(checked.blobs).toBe(4);
  expect((await lint({ since: '0'.repeat(40) })).findings).toHaveLength(4);
});

test('a missing blob is damage, unless content is left out or the clone is partial', () => {
  const box = withRules('*.png text', { 'a.png': '\0' });
  box.sh(`git config uploadpack.allowFilter true; git clone -q --bare --filter=blob:none file://$PWD ../partial.git
    git -C ../partial.git cat-file -p HEAD:.gitattributes; rm -f ${loosePath(box.sh('git rev-parse HEAD:a.png'))}`);
  expectRefusal(box.gitAttrs(['lint']), /'a.png'.* is missing/);
  expect(status(box, '--no-content')).toBe(0);
  const partial = (...args) => box.gitAttrs(['lint', ...args], { cwd: '../partial.git' });
  expect(partial()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Not checked: 1 blob that this partial clone lacks.'),
  });
  expect(JSON.parse(partial('--format', 'json').stdout)).toEqual({
    findings: [],
    notChecked: { missing: 1, tooLarge: 0 },
  });
});

test.each(['loose', 'packed'])('a %s blob is read to its end in memory that does not grow with it', (storage) => {
  const box = withRules('');
  box.sh(`(yes 'a line of text' || true) | head -c ${sized(8, 400)}M > big.txt; printf '\\r\\n' >> big.txt; head -c 3M /dev/urandom > noise.txt
    git -c core.compression=1 ${storage === 'packed' ? '-c core.bigFileThreshold=1m' : ''} add .; w .gitattributes '*.txt text'`);
  const { stdout, peak } = runMeasured(box, 'git-attrs', ['lint', '--format', 'json']);
  expect(JSON.parse(stdout).findings).toMatchObject([
    { rule: 'binary-as-text', paths: ['noise.txt'] },
    { rule: 'crlf-in-text-blob', paths: ['big.txt'] },
  ]);
  expect(peak).toBeLessThan(200);
});

test('a large blob that is cut short or forged is refused', () => {
  const box = withRules('', { a: 'a'.repeat(3 << 20), b: 'b'.repeat(3 << 20) });
  const [a, b] = box.sh('git rev-parse :a :b').split('\n').map(loosePath);
  box.sh(`cp -f ${b} ${a}`);
  expectRefusal(box.gitAttrs(['lint']), /does not match its id/);
  box.sh(`chmod u+w ${a}; truncate -s -100 ${a}`);
  expectRefusal(box.gitAttrs(['lint']), /cannot be inflated/);
});

test('a delta too large to rebuild is counted, and still judged by its size', async () => {
  const box = withRules('*.psd filter=lfs');
  lowerLimits(sized({ lintDeltaBytes: 1 << 20 }, {}));
  const count = sized(300_000, 5_000_000);
  box.sh(`seq ${count} > a.psd; seq ${count + 1} > b.psd
    git -c core.compression=1 add .; git commit -qm big; git -c core.compression=1 repack -qad`);
  const { findings, notChecked } = await (await openLibrary(box)).lint();
  expect(notChecked).toEqual({ missing: 0, tooLarge: 1 });
  expect(findings).toContainEqual(expect.objectContaining({ rule: 'lfs-not-pointer', paths: ['a.psd', 'b.psd'] }));
});

test('no glob and no pattern makes it hang', () => {
  const box = withRules(
    `${'{a,b}'.repeat(300)} text\n${'**/a/'.repeat(40)}b text\n${'{'.repeat(1000)},${'('.repeat(1000)} text`,
    ['a'.repeat(60)],
  );
  expect(box.gitAttrs(['lint'])).toMatchObject({ status: 1, stdout: expect.stringContaining('shell-glob') });
  lowerCommandLimits(box, sized({ lintIgnoreMilliseconds: 100 }, {}));
  expect(configured(box, { ignore: [`${'*a'.repeat(12)}*b`] }).gitAttrs(['lint'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('too long to match'),
  });
  const scrambled = (i) => ((i + 1) * 2_654_435_761).toString(2).replaceAll('1', 'a').repeat(3);
  const rules = Array.from(
    { length: sized(1000, 20_000) },
    (_, i) => `*${[...scrambled(i).slice(0, 30)].join('*')}*z x\n`,
  );
  // Git itself must not meet these, so they stay out of the index.
  const hostile = withRules(
    '',
    Array.from({ length: sized(100, 500) }, (_, i) => scrambled(i)),
  ).write({ '.gitattributes': rules.join('') });
  lowerCommandLimits(hostile, sized({ callSteps: 2_500_000 }, {}));
  expectRefusal(hostile.gitAttrs(['lint']), /callSteps/);
});
