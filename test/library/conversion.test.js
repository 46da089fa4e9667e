import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { attributesFrom, formatLfsPointer, parseLfsPointer } from '../../src/core.js';
import { withRules } from '../support/lint.js';
import { openLibrary } from '../support/open.js';
import { canRun, Sandbox } from '../support/sandbox.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const textOf = (array) => Buffer.from(array).toString('latin1');
const failsWith = (promise, code, message = '') =>
  expect(promise).rejects.toMatchObject({ code, message: expect.stringContaining(message) });

const RULES = [
  '* text=auto',
  '*.bat eol=crlf',
  '*.id ident',
  '*.u16 text eol=crlf working-tree-encoding=UTF-16LE',
  '*.rc working-tree-encoding=CP1251',
].join('\n');
const FILES = {
  'a.txt': 'a\r\nb\n',
  'a.png': '\x89PNG\r\n\x1a\n\0',
  'a.bat': 'a\r\n',
  'a.id': '$Id: old $\r\n',
  'a.u16': 'a\0\r\0\n\0',
  'a.rc': '\xe4\xe0\r\n',
  empty: '',
};

test.each([
  ['sha1', false, 'native'],
  ['sha1', true, 'native'],
  ['sha256', false, 'crlf'],
])(
  'in %s, with autocrlf %s and eol %s, core and the library convert as git does',
  async (objectFormat, autocrlf, eol) => {
    const box = new Sandbox();
    box.sh(`rm -rf .git; git init -q --object-format=${objectFormat}
    git config core.autocrlf ${autocrlf}; git config core.eol ${eol}`);
    box.commit({ '.gitattributes': RULES, ...FILES }).sh('rm a.*; git checkout -q .');
    const views = [
      attributesFrom({ '.gitattributes': RULES }, { objectFormat, autocrlf, eol, iconv }),
      await (await openLibrary(box)).attributes(),
    ];
    for (const [path, content] of Object.entries(FILES)) {
      const expected = [
        box.sh(`git rev-parse :${path}`),
        box.bash(`git cat-file blob :${path}`).stdout,
        box.read(path),
      ];
      for (const view of views) {
        const { blob, id } = await view.toBlob(path, bytes(content));
        expect([id, textOf(blob), textOf(await view.toWorkTree(path, blob))], path).toEqual(expected);
      }
    }
  },
);

test('text=auto keeps CRLF where the stored blob has it', async () => {
  const box = withRules('* text=auto', { f: 'a\r\n' }).write({ f: 'b\r\n' });
  const library = await (await openLibrary(box)).attributes();
  const core = attributesFrom({ '.gitattributes': '* text=auto' });
  const idIn = async (view, options) => (await view.toBlob('f', bytes('b\r\n'), options)).id;
  const ours = [
    [await idIn(library), await idIn(core, { storedBlob: bytes('a\r\n') })],
    [await idIn(library, { storedBlob: null }), await idIn(core)],
  ];
  const gits = ['', '--renormalize'].map((flag) => box.sh(`git add ${flag} f 2>/dev/null; git rev-parse :f`));
  expect(gits[0]).not.toBe(gits[1]);
  expect(ours).toEqual(gits.map((id) => [id, id]));
});

test.runIf(canRun('git-lfs'))('pointers are those of Git LFS, and its content is never converted', async () => {
  const rules = '* text=auto eol=crlf\n*.csv filter=lfs';
  const box = new Sandbox();
  box.sh('git lfs install --skip-repo');
  box.commit({ '.gitattributes': rules, 'a.csv': 'a\r\nb\n' });
  const pointer = box.bash('git cat-file blob :a.csv').stdout;
  const core = attributesFrom({ '.gitattributes': rules });
  const { blob, id, lfs } = await core.toBlob('a.csv', bytes('a\r\nb\n'));
  expect([textOf(blob), id]).toEqual([pointer, box.sh('git rev-parse :a.csv')]);
  expect([parseLfsPointer(blob), textOf(formatLfsPointer(lfs)), parseLfsPointer(bytes('a'))]).toEqual([
    lfs,
    pointer,
    null,
  ]);
  expect(await core.toBlob('a.csv', blob)).toMatchObject({ id, lfs: null });
  await failsWith(core.toWorkTree('a.csv', blob), 'MISSING_OBJECT', lfs.oid);
  const library = await (await openLibrary(box)).attributes();
  expect(textOf(await library.toWorkTree('a.csv', blob))).toBe('a\r\nb\n');
});

describe('under another filter', () => {
  const view = attributesFrom({ '.gitattributes': '* text eol=crlf filter=upper\nodd filter=constructor' });

  test('no bytes are passed on', async () => {
    await failsWith(view.toBlob('f', bytes('a')), 'UNSUPPORTED_FILTER', 'upper');
    await failsWith(
      view.toWorkTree('f', bytes('a'), { filters: { upper: { clean: (all) => all } } }),
      'UNSUPPORTED_FILTER',
    );
    await failsWith(view.toBlob('odd', bytes('a'), { filters: {} }), 'UNSUPPORTED_FILTER');
  });

  test("the caller's functions run next to the disk", async () => {
    const marked = async (content, path) => bytes(`${path}\n${JSON.stringify(textOf(content))}\r\n`);
    const filters = { upper: { clean: marked, smudge: marked } };
    expect(textOf((await view.toBlob('f', bytes('a\r\n'), { filters })).blob)).toBe('f\n"a\\r\\n"\n');
    expect(textOf(await view.toWorkTree('f', bytes('a\n'), { filters }))).toBe('f\n"a\\r\\n"\r\n');
  });
});

test('what cannot be converted, and what is misspelt, is refused', async () => {
  const view = attributesFrom({ '.gitattributes': RULES });
  await failsWith(view.toBlob('a.u16', bytes('odd')), 'BAD_ENCODING', 'a.u16');
  await failsWith(view.toBlob('a.rc', bytes('\xe4')), 'UNSUPPORTED', 'iconv');
  await failsWith(view.toBlob('f', 'text'), 'BAD_REQUEST', 'Uint8Array');
  await failsWith(view.toBlob('d/', bytes('')), 'BAD_REQUEST', 'file');
  await failsWith(view.toBlob('f', bytes(''), { autoCrlf: true }), 'BAD_REQUEST', 'autoCrlf');
  await failsWith(view.toWorkTree('f', bytes(''), { autocrlf: 'true' }), 'BAD_REQUEST', 'autocrlf');
  await failsWith(view.toBlob('f', bytes(''), { signal: AbortSignal.abort() }), 'ABORTED');
  expect(() => attributesFrom({}, { ignorecase: true })).toThrow("no option 'ignorecase'");
  expect(() => formatLfsPointer({ oid: 'abc', size: 1 })).toThrow('oid');
});
