import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { LIMITS, MIB } from '../../src/base/limits.js';
import { Pacer } from '../../src/base/pacer.js';
import { Objects } from '../../src/git/objects/objects.js';
import { CostlyRepository, mixture, QUESTIONS, RULES, randomFrom } from '../support/costly.js';
import { openLibrary } from '../support/open.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';

afterEach(() => vi.restoreAllMocks());

/** A smaller budget lets a small repository stand for a large one. */
function lowerLimits(limits) {
  const before = { ...LIMITS };
  Object.assign(LIMITS, limits);
  onTestFinished(() => void Object.assign(LIMITS, before));
}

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
  return { library: await openLibrary(box, 'costly'), paths };
}

async function withRules(rules) {
  const { library } = await open((repository) => repository.commit(repository.tree({ rules, files: ['f'] })));
  return library.attributes({ source: 'HEAD' });
}

describe('a seeded mixture of costly shapes', () => {
  const { seed, numRuns } = seeded(8);
  test.each(Array.from({ length: numRuns }, (_, i) => seed + i))(
    'from seed %i is answered or refused',
    async (each) => {
      lowerLimits({ callSteps: 8_000_000, callBytes: 32 * MIB });
      const { library, paths } = await open((repository) => mixture(repository, randomFrom(each)));
      for (const [name, ask] of Object.entries(QUESTIONS)) {
        const { result, error, steps, peakBytes, longestStretch, budgets } = await counting(() => ask(library, paths));
        if (error)
          expect(error, name).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringMatching(/\(\w+\)$/) });
        // Work that is charged to a budget of its own is bounded by nothing.
        expect(budgets, `budgets of ${name}`).toBeLessThanOrEqual(1);
        expect(longestStretch, `steps of ${name} without a chance to rest`).toBeLessThan(5_000_000);
        expect(JSON.stringify(result ?? '').length, `what ${name} reports, against what it paid`).toBeLessThan(
          1000 + 20 * Math.min(steps, peakBytes),
        );
      }
    },
  );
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
    const view = await withRules(`${RULES.lfs(90_000)}${RULES.sameRule(50_000)}`);
    await view.check(['a']);
    const load = vi.spyOn(Objects.prototype, 'load');
    await view.explain(['a']).catch(() => {});
    expect((await view.check(['assets/set9/item 9.bin'], ['filter']))[0].attrs).toEqual({ filter: 'lfs' });
    expect(load).not.toHaveBeenCalled();
  });

  test('gives the answers of git across its runs of rules', async () => {
    const box = new Sandbox().commit({
      '.gitattributes': `* first\n${RULES.plain(40_000)}${RULES.extensions(40_000)}dir3/* -text last\n`,
      'dir3/.gitattributes': `${RULES.extensions(33_000).replaceAll('text', 'inner')}*.e5 !inner\n`,
    });
    const paths = Array.from({ length: 60 }, (_, i) => [
      `dir${(i * 661) % 100}/file${i * 661}.txt`,
      `dir3/f.e${i * 661}`,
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
      repository.commit(repository.nested(20, repository.tree({}), () => RULES.words(20, random))),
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
