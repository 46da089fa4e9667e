import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { LIMITS, MIB } from '../../src/base/limits.js';
import { Pacer } from '../../src/base/pacer.js';
import { Objects } from '../../src/git/objects/objects.js';
import { CostlyRepository, mixture, QUESTIONS, RULES, randomFrom } from '../support/costly.js';
import { lowerLimits } from '../support/limits.js';
import { openLibrary } from '../support/open.js';
import { plainAttributes } from '../support/plain-attributes.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

afterEach(() => vi.restoreAllMocks());

/** Runs a call, and gives its result or error with what its budget counted. */
async function counting(call) {
  const counts = { steps: 0, peakBytes: 0, longestStretch: 0 };
  let stretch = 0;
  const { spend } = Budget.prototype;
  const { due } = Pacer.prototype;
  const budgets = new Set();
  // By hand, since a spy would keep each of millions of calls.
  Budget.prototype.spend = function (steps) {
    budgets.add(this);
    spend.call(this, steps);
    stretch += steps;
    counts.longestStretch = Math.max(counts.longestStretch, stretch);
  };
  Pacer.prototype.due = function () {
    stretch = 0;
    return due.call(this);
  };
  const outcome = await call().then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  Budget.prototype.spend = spend;
  Pacer.prototype.due = due;
  for (const { steps, peakBytes } of budgets) {
    counts.steps += steps;
    counts.peakBytes += peakBytes;
  }
  return { ...outcome, ...counts, budgets: budgets.size };
}

async function open(build) {
  const box = new Sandbox();
  const repository = new CostlyRepository(box.path('costly'));
  const paths = build(repository);
  return { box, library: await openLibrary(box, 'costly'), paths };
}

async function withRules(rules) {
  const { library } = await open((repository) => repository.commit(repository.tree({ rules, files: ['f'] })));
  return library.attributes({ source: 'HEAD' });
}

/** The right answers about a mixture, each worked out only if it is needed. */
function truthAbout(box, paths) {
  const git = (script) => box.sh(script, { cwd: 'costly' });
  const names = paths[0].split('/');
  const files = names.map((_, depth) => [...names.slice(0, depth), '.gitattributes'].join('/'));
  const attributesAt = (revision) => {
    const texts = git(`for f in ${files.join(' ')}; do git cat-file blob ${revision}:$f || :; printf '\\0'; done`);
    return paths.map((path) => plainAttributes(texts.split('\0').slice(0, -1), path));
  };
  return {
    attributes: memoised(() => attributesAt('HEAD')),
    oldAttributes: () => attributesAt('HEAD~'),
    tracked: memoised(() => git('git ls-tree -r --name-only HEAD').split('\n')),
    /** The attribute files with a negative pattern. */
    withNegatives: memoised(
      () => git("git grep -l '^!' HEAD -- '*.gitattributes' | cut -d: -f2- || :").match(/.+/g) ?? [],
    ),
  };
}

function memoised(compute) {
  let value;
  return () => (value ??= compute());
}

const valuesOf = (named) =>
  Object.fromEntries(named.filter(({ value }) => value !== null).map(({ name, value }) => [name, value]));
const negativesIn = ({ findings }) =>
  new Set(findings.flatMap(({ rule, file }) => (rule === 'negative-pattern' ? file : [])));

/** For each question, compares its result with the truth. `paths` are the first two that were asked about. */
const EXPECTATIONS = {
  check: (result, truth) => expect(result.slice(0, 2).map(({ attrs }) => attrs)).toEqual(truth.attributes()),
  ls: (result, truth) => expect(result).toEqual(truth.tracked()),
  summary: (result, truth) => expect(result.paths).toBe(truth.tracked().length),
  explain: (result, truth) =>
    expect(result.map(({ attributes }) => valuesOf(attributes)).slice(0, 2)).toEqual(truth.attributes()),
  diff(result, truth, paths) {
    const before = truth.oldAttributes();
    const after = paths.map((path, i) => {
      const changes = result.find((change) => change.path === path)?.changes ?? [];
      for (const { name, old } of changes) expect(old.value).toBe(before[i][name] ?? null);
      const values = { ...before[i], ...Object.fromEntries(changes.map((change) => [change.name, change.new.value])) };
      return valuesOf(Object.entries(values).map(([name, value]) => ({ name, value })));
    });
    expect(after).toEqual(truth.attributes());
  },
  lint(result, truth) {
    expect(result.checked.paths).toBe(truth.tracked().length);
    expect(truth.withNegatives()).toEqual(expect.arrayContaining([...negativesIn(result)]));
    if (!result.omitted) expect(negativesIn(result).size > 0).toBe(truth.withNegatives().length > 0);
  },
  'lint since'(result, truth) {
    expect(result.checked.paths).toSatisfy((count) => count > 0 && count <= truth.tracked().length);
    expect(truth.withNegatives()).toEqual(expect.arrayContaining([...negativesIn(result)]));
  },
};

test('a seeded mixture of costly shapes is answered rightly or refused', async () => {
  lowerLimits({ callSteps: sized(1_500_000, 8_000_000), callBytes: 32 * MIB });
  const { seed, numRuns } = seeded(sized(1, 8));
  const answered = new Set();
  const large = Array.from({ length: numRuns }, (_, i) => [seed + i]);
  // Most questions about large mixtures are refused. So are those about a few lines of a thousand words.
  const small = [1, 2, 3].map((each) => [
    each,
    { most: 4, shapes: Object.keys(RULES).filter((name) => name !== 'words') },
  ]);
  for (const [each, options] of [...small, ...large]) {
    const { box, library, paths } = await open((repository) => mixture(repository, randomFrom(each), options));
    const truth = truthAbout(box, paths.slice(0, 2));
    for (const [name, ask] of Object.entries(QUESTIONS)) {
      const what = `${name} from seed ${each}`;
      // Opening a view is a call of its own, with its own budget.
      const view = await library.attributes({ source: 'HEAD' });
      const opened = { attributes: () => view, diff: library.diff.bind(library), lint: library.lint.bind(library) };
      const { result, error, steps, peakBytes, longestStretch, budgets } = await counting(() => ask(opened, paths));
      if (error) {
        expect(error, what).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringMatching(/\(\w+\)$/) });
      } else {
        EXPECTATIONS[name](result, truth, paths.slice(0, 2));
        answered.add(name);
      }
      // Work that is charged to a budget of its own is bounded by nothing.
      expect(budgets, `budgets of ${what}`).toBeLessThanOrEqual(1);
      expect(longestStretch, `steps of ${what} without a chance to rest`).toBeLessThan(5_000_000);
      expect(JSON.stringify(result ?? '').length, `what ${what} reports, against what it paid`).toBeLessThan(
        1000 + 20 * Math.min(steps, peakBytes),
      );
    }
    await library.close();
  }
  // Refusing everything must not pass.
  expect(answered).toEqual(new Set(Object.keys(QUESTIONS)));
});

describe('a large file', () => {
  const COUNT = 20_000;

  test.each(['plain', 'lfs', 'extensions', 'negative', 'sameRule'])(
    'of %s rules costs little for each',
    async (shape) => {
      const rules = RULES[shape](COUNT);
      const view = await withRules(rules);
      const { error, steps, peakBytes } = await counting(() => view.check(['dir7/file7.txt']));
      expect(error).toBeUndefined();
      expect(steps).toBeLessThan(200 * COUNT);
      expect(peakBytes).toBeLessThan(2 * rules.length + 80 * COUNT);
    },
  );

  test('is parsed once, even if a call makes all its lines', async () => {
    const view = await withRules(sized(RULES.lfs(30_000), `${RULES.lfs(90_000)}${RULES.sameRule(50_000)}`));
    await view.check(['a']);
    const load = vi.spyOn(Objects.prototype, 'load');
    await view.explain(['a']).catch((error) => expect(error.code).toBe('LIMIT_EXCEEDED'));
    expect((await view.check(['assets/set9/item 9.bin'], ['filter']))[0].attrs).toEqual({ filter: 'lfs' });
    expect(load).not.toHaveBeenCalled();
  });

  test('gives the answers of git across its runs of rules', async () => {
    const box = new Sandbox().commit({
      '.gitattributes': `* first\n${RULES.plain(40_000)}${RULES.extensions(40_000)}dir3/* -text last\n`,
      'dir3/.gitattributes': `${RULES.extensions(33_000).replaceAll('text', 'inner')}*.e5 !inner\n`,
    });
    const paths = Array.from({ length: sized(10, 60) }, (_, i) => i * sized(3966, 661)).map((n) => [
      `dir${n % 100}/file${n}.txt`,
      `dir3/f.e${n}`,
    ]);
    const input = `${paths.flat().join('\n')}\ndir3/f.e5\n`;
    expect(box.checkAttr(['-a', '--stdin'], { input })).toEqual(
      box.run('git', ['check-attr', '-a', '--stdin'], { input }),
    );
  });

  test('obeys a signal while it is parsed, and another call that shares it goes on', async () => {
    const view = await withRules(RULES.lfs(90_000));
    const stop = new AbortController();
    const { spend } = Budget.prototype;
    let budget;
    onTestFinished(() => {
      Budget.prototype.spend = spend;
    });
    Budget.prototype.spend = function (steps) {
      budget ??= this;
      spend.call(this, steps);
      if (this === budget && this.steps > 4_000_000) stop.abort();
    };
    const stopped = view.check(['a'], ['filter'], { signal: stop.signal });
    const other = view.check(['assets/set1/item1.bin'], ['filter']);
    await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' });
    expect((await other)[0].attrs).toEqual({ filter: 'lfs' });
  });

  test('draws a hundred warnings, and a count of the rest', async () => {
    const warnings = await (await withRules(RULES.negative(COUNT))).warnings();
    expect(warnings).toHaveLength(LIMITS.warnings + 1);
    expect(warnings.at(-1)).toEqual({
      kind: 'omitted',
      file: null,
      line: null,
      message: 'and 19,900 more warnings',
      count: 19_900,
    });
  });

  test('draws all the warnings of git from check-attr', () => {
    const box = new Sandbox().write({ '.gitattributes': RULES.negative(1000) });
    expect(box.checkAttr(['x', 'f'])).toEqual(box.run('git', ['check-attr', 'x', 'f']));
  });
});

describe('a refusal', () => {
  const refused = { code: 'LIMIT_EXCEEDED', message: expect.stringContaining('callSteps') };

  test('of a question is not paid for again, and spares other questions', async () => {
    lowerLimits({ callSteps: 1_000_000 });
    const view = await withRules(RULES.backtracking(100));
    const ask = () => view.check(['a'.repeat(1000)]);
    expect(await counting(ask)).toMatchObject({
      error: refused,
      steps: expect.toSatisfy((steps) => steps > 1_000_000),
    });
    expect(await counting(ask)).toMatchObject({ error: refused, steps: 0 });
    expect(await view.check(['a'])).toEqual([{ path: 'a', attrs: {} }]);
  });

  test('of a directory holds for every path in it, and for no other', async () => {
    lowerLimits({ callSteps: 1_000_000 });
    const random = randomFrom(1);
    const { library } = await open((repository) =>
      repository.commit(
        repository.nested(20, repository.tree({}), (level) => (level ? RULES.words(20, random) : undefined)),
      ),
    );
    const view = await library.attributes({ source: 'HEAD' });
    await expect(view.check([`${'d/'.repeat(20)}f`])).rejects.toMatchObject(refused);
    const again = await counting(() => view.check([`${'d/'.repeat(20)}other`]));
    expect(again).toMatchObject({ error: refused, steps: expect.toSatisfy((steps) => steps < 10_000) });
    expect((await view.check(['d/f'], ['a']))[0].attrs).toEqual({ a: true });
  });

  test('of a file with too many rules is remembered by its id', async () => {
    lowerLimits({ attributeRules: 10 });
    const view = await withRules(RULES.plain(11));
    await expect(view.check(['a'])).rejects.toThrow("the number of rules in '.gitattributes' exceeds");
    const load = vi.spyOn(Objects.prototype, 'load');
    await expect(view.check(['b'])).rejects.toThrow(/attributeRules/);
    expect(load).not.toHaveBeenCalled();
  });
});

describe('honest size', () => {
  const names = Array.from({ length: 100 }, (_, i) => `file${i}.e${i}`);

  test('is not refused where each path is stored or given, though the same paths by repetition are', async () => {
    lowerLimits({ callSteps: 500_000, callBytes: MIB });
    const viewOf = async (subtrees) => {
      const { library } = await open((repository) =>
        repository.commit(repository.tree({ rules: RULES.extensions(20), subtrees: subtrees(repository) })),
      );
      return library.attributes({ source: 'HEAD' });
    };
    const stored = await viewOf((repository) =>
      Array.from({ length: 300 }, (_, i) => [`d${i}`, repository.tree({ files: [...names, `z${i}`] })]),
    );
    const paths = await stored.ls();
    expect(paths).toHaveLength(30_301);
    expect(await stored.check(paths)).toHaveLength(paths.length);
    const repeated = await viewOf((repository) => repository.repeated([300], repository.tree({ files: names })));
    await expect(repeated.ls()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('of a stream has no end', async () => {
    lowerLimits({ callSteps: 500_000, callBytes: 32 * MIB, stepsPerPath: 0, bytesPerPath: 0 });
    const view = await withRules(RULES.extensions(20));
    const paths = Array.from({ length: 150_000 }, (_, i) => `d${(i * 7919) % 150_001}/${names[i % 100]}`);
    let count = 0;
    for await (const { attrs } of view.stream(paths)) if (attrs.text) count++;
    expect(count).toBe(30_000);
  });
});
