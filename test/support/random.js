import fc from 'fast-check';

/** `npm run fuzz` multiplies the number of runs, and may choose another seed. */
export const seeded = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20_240_101),
  numRuns: Math.ceil(runs * Number(process.env.FUZZ_FACTOR ?? 1)),
  endOnFailure: true,
});

const joined = (pieces, maxLength, minLength = 1) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((parts) => parts.join(''));

// Few letters, so that patterns often match.
export const name = joined(['a', 'a', 'b', 'b', 'A', 'B', '.c', '-', ']', '\xe9', '1'], 3);
export const filePath = fc.array(name, { minLength: 1, maxLength: 4 }).map((names) => names.join('/'));
export const anyPath = fc.oneof(
  { weight: 9, arbitrary: filePath },
  filePath.map((path) => `${path}/`),
  fc.constant(''),
);

const GLOB_PIECES = [
  ...['a', 'a', 'b', 'A', 'B', '.c', '-', ']', '\xe9', '/', '/', '*', '*', '*', '?', '**', '**/', '/**', '/**/'],
  ...[
    '[ab]',
    '[!a]',
    '[^B]',
    '[A-b]',
    '[b-a]',
    '[]-]',
    '[a/]',
    '[[:upper:]]',
    '[[:alpha:]1]',
    '[[:nope:]]',
    '[[:a]',
    '[',
    '[\\]]',
  ],
  ...['\\a', '\\A', '\\*', '\\/', '\\'],
];
export const glob = joined(GLOB_PIECES, 5);
/** Git before 2.52 has a fault with stars that directly follow a literal start. */
export const globForOldGit = glob.filter((text) => !/^[^*?[\\]*[^*?[\\/]\*\*/.test(text));

const attributeName = fc.constantFrom('x', 'y', 'z', 'm', 'n', 'text', 'diff', 'binary');
const word = fc.oneof(
  {
    weight: 30,
    arbitrary: fc.tuple(fc.constantFrom('', '', '', '-', '!'), attributeName).map((parts) => parts.join('')),
  },
  {
    weight: 10,
    arbitrary: fc.tuple(attributeName, fc.constantFrom('1', '2', '', 'a=b', '\xe9')).map((parts) => parts.join('=')),
  },
  fc.constantFrom('#', 'b@d', '=', '-x=1'),
);
const head = fc.oneof(
  { weight: 8, arbitrary: globForOldGit },
  { weight: 4, arbitrary: fc.constantFrom('*', 'a*', '*b', '*.c', '**', 'a/**', '*/') },
  { weight: 2, arbitrary: attributeName.map((macro) => `[attr]${macro}`) },
  fc.constantFrom('!a', '#a', '"a"', '"\\141*"', '"a', '""', '[attr]'),
);
const line = fc
  .tuple(
    fc.constantFrom('', '', ' '),
    head,
    fc.array(word, { maxLength: 3 }),
    fc.constantFrom(' ', '\t'),
    fc.constantFrom('\n', '\n', '\r\n'),
  )
  .map(([indent, first, words, blank, end]) => indent + [first, ...words].join(blank) + end);
export const attributeFile = fc
  .array(line, { minLength: 1, maxLength: 12, size: 'max' })
  .map((lines) => lines.join(''));

/** Attribute files by path. */
export const attributeFiles = fc
  .tuple(attributeFile, fc.dictionary(fc.constantFrom('a', 'b', 'A', 'a/a', 'a/b', 'b/a'), attributeFile))
  .map(([top, nested]) => ({
    '.gitattributes': top,
    ...Object.fromEntries(Object.entries(nested).map(([folder, text]) => [`${folder}/.gitattributes`, text])),
  }));

/** Paths that often lie in the folders of `attributeFiles`. */
export const pathsAmongFiles = (count, last = anyPath) =>
  fc.array(
    fc.tuple(fc.constantFrom('', '', 'a/', 'b/', 'A/', 'a/a/', 'a/b/', 'b/a/'), last).map((parts) => parts.join('')),
    { minLength: count, maxLength: count },
  );

/** A function that cuts bytes short or changes a few of them. */
export const damage = fc
  .tuple(
    fc.option(fc.noBias(fc.nat()), { freq: 2 }),
    fc.array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255))), {
      minLength: 1,
      maxLength: 4,
    }),
  )
  .map(([cut, changes]) => (bytes) => {
    if (cut !== null && cut % 2) return bytes.subarray(0, (cut >>> 1) % bytes.length);
    const copy = Buffer.from(bytes);
    for (const [at, value] of changes) copy[at % copy.length] = value;
    return copy;
  });
