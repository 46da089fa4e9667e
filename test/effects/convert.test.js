import { createHash } from 'node:crypto';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { Outcome } from '../../src/attributes/decide.js';
import { codePageCodec } from '../../src/effects/code-pages.js';
import { factsOf, toStored, toWorkTree } from '../../src/effects/convert.js';
import { formatLfsPointer, lfsObjectPath, parseLfsPointer, passesLfsClean } from '../../src/effects/lfs-pointer.js';
import { DEFAULT_SETTINGS } from '../../src/effects/settings.js';
import { POINTER, withRules } from '../support/lint.js';
import { seeded } from '../support/random.js';
import { canRun, Sandbox } from '../support/sandbox.js';

const bytesOf = (text) => Buffer.from(text, 'latin1');
const textOf = (bytes) => Buffer.from(bytes).toString('latin1');
const hash = (name, text) => createHash(name).update(text, 'latin1').digest('hex');
const idOf = (text) => hash('sha1', `blob ${text.length}\0${text}`);

const many = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });
const pieces = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 7 }).map((parts) => parts.join(''));
const optional = (...words) => fc.constantFrom('', ...words);

function conversionOf(words, settings) {
  const values = words
    .split(' ')
    .filter(Boolean)
    .map((word) => (word.startsWith('-') ? [word.slice(1), false] : [...word.split('='), true].slice(0, 2)));
  const outcome = new Outcome(new Map(values), { decided: new Map(values.map(([name]) => [name, {}])) });
  return { outcome, settings: { ...DEFAULT_SETTINGS, ...settings }, iconv };
}

/** Files `f0`, `f1` and so on, each stored as it is and then given its words. */
function repositoryOf(cases) {
  const filesOf = (field) => Object.fromEntries(cases.map((each, i) => [`f${i}`, each[field]]));
  const box = withRules(cases.map(({ words }, i) => `f${i} ${words}`).join('\n'), filesOf('blob'));
  const staged = (command) => {
    const listing = box.write(filesOf('file')).sh(`git read-tree HEAD && ${command} 2>/dev/null && git ls-files -s`);
    return cases.map((_, i) => new RegExp(`(\\w+) 0\tf${i}$`, 'm').exec(listing)[1]);
  };
  return { box, staged };
}

const content = fc.oneof(
  pieces('a', '\n', '\n', '\r\n'),
  pieces('a', '\n', '\r\n', '\r\n', '\r', '\0', '\x01', '\x1a', 'x'.repeat(127)),
  pieces('\n', '\r\n', ' ', '$', '$Id$', '$Id:', '$Id: x $', '$Id:x y$', '$Id: x y $', '$Id: x\ty$', 'Id$'),
);
const words = fc
  .tuple(
    optional('text', '-text', 'text=auto', 'text=auto'),
    optional('', '', 'crlf=input', '-crlf'),
    optional('', 'eol=lf', 'eol=crlf'),
    optional('ident'),
  )
  .map((parts) => parts.join(' '));

test.each([
  { autocrlf: false, eol: 'native' },
  { autocrlf: false, eol: 'crlf' },
  { autocrlf: true, eol: 'lf' },
  { autocrlf: 'input', eol: 'native' },
])('line ends and ident are converted as git does, under %j', (settings) => {
  fc.assert(
    fc.property(many(fc.record({ words, blob: content, file: content }), 300), (cases) => {
      const { box, staged } = repositoryOf(cases);
      box.sh(`printf '[core]\nautocrlf=${settings.autocrlf}\neol=${settings.eol}\n' >> .git/config
        rm f*; git checkout-index -fa`);
      const written = cases.map((_, i) => box.read(`f${i}`));
      const [added, renormalized] = [staged('git add f*'), staged('git add --renormalize f*')];
      cases.forEach(({ words, blob, file }, i) => {
        const conversion = conversionOf(words, settings);
        expect(
          [
            textOf(toWorkTree(bytesOf(blob), conversion, idOf(blob))),
            idOf(textOf(toStored(bytesOf(file), conversion, factsOf(bytesOf(blob))))),
            idOf(textOf(toStored(bytesOf(file), conversion))),
          ],
          JSON.stringify(cases[i]),
        ).toEqual([written[i], added[i], renormalized[i]]);
      });
    }),
    seeded(1),
  );
});

const ENCODINGS = `UTF-16 utf16 UTF-16LE UTF-16BE UTF-16LE-BOM UTF-16BE-BOM UTF-32 UTF-32LE UTF-32BE UTF-8 UTF-8-BOM
  latin-1 ASCII windows-1252 CP1251 SHIFT-JIS CP932 EUC-JP GBK`.split(/\s+/);

const encodedCase = fc
  .tuple(
    fc.constantFrom(...ENCODINGS),
    optional('text eol=crlf', 'text=auto ident'),
    pieces('a', '\\', '\n', '\r\n', '$Id$', 'é', 'я', '€', '日', '😀', '\ufeff'),
    optional('', '', '', '', 'UTF-8', 'UTF-16', 'UTF-16BE', 'UTF-32'),
    optional('', '', '', '', '', '\xff', '\0\xd8'),
  )
  .map(([encoding, others, text, savedAs, damage]) => ({
    words: `working-tree-encoding=${encoding} ${others}`,
    blob: textOf(Buffer.from(text)) + damage,
    file: textOf(iconv.encode(text, savedAs || encoding.replace('-BOM', ''))) + damage,
  }));

test('an encoding is converted as git does, and fails where git complains', () => {
  fc.assert(
    fc.property(many(encodedCase, 600), (cases) => {
      const { box } = repositoryOf(cases);
      const checkout = box.bash('rm f*; git checkout-index -fa');
      const written = cases.map((_, i) => box.read(`f${i}`));
      // Without -w, git complains and goes on.
      const add = box
        .write(Object.fromEntries(cases.map(({ file }, i) => [`f${i}`, file])))
        .run('git', ['hash-object', ...cases.map((_, i) => `f${i}`)]);
      const ids = add.stdout.split('\n');
      const seen = { same: 0, BAD_ENCODING: 0, UNSUPPORTED: 0 };
      const compare = (i, { stderr }, gits, convert) => {
        let [ours, kind] = [undefined, 'same'];
        try {
          ours = convert();
        } catch (error) {
          [ours, kind] = [error.code, error.code];
        }
        seen[kind]++;
        if (kind === 'UNSUPPORTED') expect(cases[i].words).toMatch(/JIS|932|JP/);
        else expect(ours, JSON.stringify(cases[i])).toBe(stderr.includes(`'f${i}'`) ? 'BAD_ENCODING' : gits);
      };
      cases.forEach(({ words, blob, file }, i) => {
        const conversion = conversionOf(words);
        compare(i, checkout, written[i], () => textOf(toWorkTree(bytesOf(blob), conversion, idOf(blob))));
        compare(i, add, ids[i], () => idOf(textOf(toStored(bytesOf(file), conversion))));
      });
      expect(Math.min(seen.same, seen.BAD_ENCODING)).toBeGreaterThan(10 * seen.UNSUPPORTED + 100);
    }),
    seeded(1),
  );
});

test('every character that we convert in a code page is the one that git makes of it', () => {
  const names =
    `cp1250 windows-1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 windows-874 ibm437 cp737 cp775 cp850 cp852
    cp855 cp857 cp858 cp860 cp861 cp862 cp863 cp865 cp866 cp869 iso-8859-2 iso8859-5 ISO_8859-7 iso-8859-15 latin2 latin-9
    koi8-r koi8-u tis-620 macintosh windows-31j sjis euc-jp gbk gb2312 gb18030 euc-kr uhc big5`.split(/\s+/);
  const cases = names.map((name, i) => {
    const codec = codePageCodec(name, iconv);
    const isWide = i >= names.indexOf('windows-31j');
    const converted = (convert) => {
      try {
        return convert();
      } catch (error) {
        expect(error.code).toBe('UNSUPPORTED');
      }
    };
    // One pair in seven, which over the rows reaches every column.
    const units = Array.from({ length: 0xe0 }, (_, n) => [0x20 + n]);
    for (let pair = 0x8140; isWide && pair < 0xffff; pair += pair >> 8 === 0x81 || pair >> 8 === 0xa1 ? 1 : 7)
      units.push([pair >> 8, pair & 0xff]);
    const known = units.map((unit) => Buffer.from(unit)).filter((unit) => converted(() => codec.decode(unit)));
    const writable = known.map((unit) => codec.decode(unit)).filter((text) => converted(() => codec.encode(text)));
    expect(writable.length, name).toBeGreaterThan(isWide ? 900 : 130);
    const blob = textOf(Buffer.from(writable.join('\n')));
    return { words: `working-tree-encoding=${name}`, blob, file: known.map(textOf).join('\n') };
  });
  const { box, staged } = repositoryOf(cases);
  box.sh('rm f*; git checkout-index -fa');
  cases.forEach(({ words, blob }, i) => {
    expect(textOf(toWorkTree(bytesOf(blob), conversionOf(words), '')) === box.read(`f${i}`), words).toBe(true);
  });
  const ids = staged('git add f*');
  cases.forEach(({ words, file }, i) => {
    expect(idOf(textOf(toStored(bytesOf(file), conversionOf(words)))), words).toBe(ids[i]);
  });
});

test('what cannot be converted is an error, never the same bytes', () => {
  const add = (words, given) => () => toStored(bytesOf('a'), { ...conversionOf(words), ...given });
  expect(add('working-tree-encoding')).toThrow(/without a value/);
  expect(add('working-tree-encoding=IBM1047')).toThrow(/IBM1047 is not supported/);
  expect(add('working-tree-encoding=cp1252', { iconv: undefined })).toThrow(/needs the option iconv/);
});

test.runIf(canRun('git-lfs'))('pointers are made and read as Git LFS does', () => {
  const files = ['', 'a\r\n', '\0'.repeat(5000), POINTER, POINTER.replaceAll('\n', '\r\n'), `${POINTER}x`, '\n'];
  const box = new Sandbox().write({ '.gitattributes': 'f* filter=lfs text\n' });
  box.write(Object.fromEntries(files.map((file, i) => [`f${i}`, file])));
  const ids = box.sh('git config filter.lfs.process "git-lfs filter-process"; git hash-object -w f*').split('\n');
  files.forEach((file, i) => {
    const pointer = { oid: hash('sha256', file), size: file.length };
    const isKept = passesLfsClean(bytesOf(file));
    const blob = toStored(isKept ? bytesOf(file) : formatLfsPointer(pointer), conversionOf('filter=lfs text'));
    expect(idOf(textOf(blob)), file).toBe(ids[i]);
    if (isKept) return;
    expect(parseLfsPointer(blob)).toEqual(pointer);
    expect(box.read(`.git/${lfsObjectPath(pointer.oid)}`)).toBe(file);
  });
});
