// Repositories that are small to push and costly to read. The tests and the benchmark both use them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { treeOf, writeLoose } from './forge.js';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const lines = (count, make) => `${times(count, make).join('\n')}\n`;

/** Whole numbers below a bound, the same for the same seed. */
export function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const letters = (random, count, alphabet = LETTERS) => times(count, () => alphabet[random(alphabet.length)]);

/** Attribute files of about `count` lines. */
export const RULES = {
  words: (count, random) => {
    const some = times(8, () => `* ${letters(random, 1000).join(' ')}`);
    return lines(count, (i) => some[i % some.length]);
  },
  stars: (count, random) => lines(count, () => `*${letters(random, 12).join('*')} x`),
  negative: (count) => '!a\n'.repeat(count),
  plain: (count) => lines(count, (i) => `dir${i % 100}/file${i}.txt text`),
  lfs: (count) =>
    lines(
      count,
      (i) => `assets/set${i % 300}/item${i % 9 ? '' : '[[:space:]]'}${i}.bin filter=lfs diff=lfs merge=lfs -text`,
    ),
  extensions: (count) => lines(count, (i) => `*.e${i} text`),
  sameRule: (count) => lines(count, (i) => `* x=${i}`),
  names: (count) => lines(count, (i) => `* n${i}`),
  longValues: (count) => lines(count, (i) => `* v${i}=${'\x01'.repeat(2000)}`),
  macroChain: (count) => `${lines(count, (i) => `[attr]m${i} m${i + 1}`)}* m0\n`,
  brackets: (count, random) =>
    lines(count, () => `*${times(40, () => `[!${letters(random, 3).join('')}]`).join('')}* x`),
  manyStates: (count, random) => lines(count, (i) => `*${letters(random, 1)}${'?'.repeat(10 + (i % 50))} x${i % 50}`),
  backtracking: (count) => lines(count, (i) => `*${'?'.repeat(500)}[${i}]* x`),
  anyDepth: (count, random) => lines(count, () => `**/${letters(random, 8).join('*/**/')}* x`),
};

/** Writes loose objects into the repository at `directory`, which it makes. */
export class CostlyRepository {
  constructor(directory) {
    this.directory = directory;
    this.write({ '.git/HEAD': 'ref: refs/heads/main\n', '.git/refs/.keep': '', '.git/objects/.keep': '' });
    this.file = writeLoose(this, 'blob', 'text\n');
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.directory, name)), { recursive: true });
      writeFileSync(join(this.directory, name), content);
    }
  }

  /** `subtrees` are pairs of a name and an id. */
  tree({ rules, files = [], subtrees = [] }) {
    const entries = [
      ...(rules === undefined ? [] : [['100644', '.gitattributes', writeLoose(this, 'blob', rules)]]),
      ...[...new Set(files)].map((name) => ['100644', name, this.file]),
      ...subtrees.map(([name, id]) => ['40000', name, id]),
    ];
    const key = ([mode, name]) => (mode === '40000' ? `${name}/` : name);
    entries.sort((a, b) => (key(a) < key(b) ? -1 : 1));
    return writeLoose(this, 'tree', Buffer.concat(entries.map((entry) => treeOf(entry))));
  }

  /** Directories named `d`, one in the other, around `innermost`. `rulesAt` gives each one's file, from the top. */
  nested(depth, innermost, rulesAt = () => undefined) {
    let tree = innermost;
    for (let level = depth - 1; level >= 0; level--)
      tree = this.tree({ rules: rulesAt(level), subtrees: [['d', tree]] });
    return tree;
  }

  /** The subtrees of a directory that names `innermost` as often as the product of `widths`. */
  repeated([width, ...below], innermost) {
    const subtree = below.length === 0 ? innermost : this.tree({ subtrees: this.repeated(below, innermost) });
    return times(width, (i) => [`d${i}`, subtree]);
  }

  /** Commits a tree as `HEAD`, after a parent with `before`. */
  commit(tree, before = this.tree({ files: ['f'] })) {
    const commit = (id, parent) =>
      writeLoose(this, 'commit', `tree ${id}\n${parent}author a <a@b> 1 +0000\ncommitter a <a@b> 1 +0000\n\nm\n`);
    this.write({ '.git/refs/heads/main': `${commit(tree, `parent ${commit(before, '')}\n`)}\n` });
  }
}

const oneFile =
  (shape, count, name = 'f.txt') =>
  (repository, random) => {
    const files = [typeof name === 'string' ? name : name(random)];
    repository.commit(repository.tree({ rules: RULES[shape](count, random), files }), repository.tree({ files }));
    return files;
  };

const longName = (length) => (random) => letters(random, length).join('');

const repeating = (files) => (repository) => {
  const subtrees = repository.repeated([100, 100, 100], repository.tree({ files }));
  repository.commit(repository.tree({ rules: '* text\n', subtrees }));
  return ['d1/d2/d3/f4'];
};

/** Each commits one costly input at full size, and returns the paths to ask about. */
export const NAMED = {
  '20 nested files of 5 million words': (repository, random) => {
    const innermost = repository.tree({ files: ['f'] });
    repository.commit(
      repository.nested(20, innermost, () => RULES.words(5000, random)),
      repository.nested(20, innermost),
    );
    return [`${'d/'.repeat(20)}f`];
  },
  '9 million paths in 4 trees': repeating(times(9, (i) => `f${i}`)),
  '5,000 rules of twelve stars': oneFile('stars', 5000, longName(200)),
  '900,000 negative patterns': oneFile('negative', 900_000),
  '900,000 plain rules': oneFile('plain', 900_000),
  '90,000 LFS rules': oneFile('lfs', 90_000),
  '900,000 extensions': oneFile('extensions', 900_000, 'f.e7'),
  '900,000 rules for every path': oneFile('sameRule', 900_000),
  '5 million words': oneFile('words', 5000),
  '300,000 attributes of one path': oneFile('names', 300_000),
  '20,000 values of 2 KB': oneFile('longValues', 20_000),
  'a chain of 300,000 macros': oneFile('macroChain', 300_000),
  '100,000 rules of 40 brackets': oneFile('brackets', 100_000, longName(200)),
  '20,000 rules that backtrack': oneFile('backtracking', 20_000, longName(4000)),
  'a million empty directories': repeating([]),
};

/** Commits a seeded mixture of the shapes, with no count above `most`, and returns the paths to ask about. */
export function mixture(repository, random, { most = Number.POSITIVE_INFINITY, shapes = Object.keys(RULES) } = {}) {
  const pick = (choices) => choices[random(choices.length)];
  const size = (choices) => Math.min(most, pick(choices));
  const rules = () => times(1 + random(3), () => RULES[pick(shapes)](size([1, 10, 100, 1000]), random)).join('');
  const files = times(size([1, 10, 300]), () =>
    letters(random, pick([3, 20, 200, 2000]), pick([LETTERS, 'ab'])).join(''),
  );
  const widths = times(pick([1, 2, 4]), () => size([1, 3, 40]));
  const depth = size([0, 3, 60]);
  const build = () => {
    const subtrees = repository.repeated(widths, repository.tree({ rules: rules(), files }));
    const inner = times(3, rules);
    return repository.nested(depth, repository.tree({ rules: rules(), subtrees }), (level) => inner[level % 3]);
  };
  repository.commit(build(), build());
  return files.map((name) => `${'d/'.repeat(depth)}${'d0/'.repeat(widths.length)}${name}`);
}

const viewOf = (library) => library.attributes({ source: 'HEAD' });

/** Every question that the library answers, about `HEAD`. */
export const QUESTIONS = {
  check: async (library, paths) => (await viewOf(library)).check(paths),
  ls: async (library) => (await viewOf(library)).ls([':(attr:!unheard-of)']),
  summary: async (library) => (await viewOf(library)).summary(),
  diff: (library) => library.diff('HEAD~', 'HEAD'),
  explain: async (library, paths) => (await viewOf(library)).explain(paths.slice(0, 3)),
  lint: (library) => library.lint({ source: 'HEAD' }),
  'lint since': (library) => library.lint({ source: 'HEAD', since: 'HEAD~' }),
};
