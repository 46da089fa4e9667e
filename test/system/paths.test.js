import { expect, test } from 'vitest';
import { encodeText } from '../../src/base/bytes.js';
import { canBeOnDisk, isAbsolute, joinPath, normaliseAbsolute, parentOf, withSlashes } from '../../src/system/paths.js';
import { MACOS, WINDOWS } from '../../src/system/platform.js';
import { precompose } from '../../src/system/precompose.js';
import { openInProcess, openLibrary, simulatePlatform } from '../support/open.js';
import { Sandbox } from '../support/sandbox.js';

test.each([
  ['C:/w', 'a\\b', 'C:/w/a/b'],
  ['C:/w', 'D:\\x', 'D:/x'],
  ['C:/w', '\\x', 'C:/x'],
  ['C:/w', 'c:x', 'C:/w/x'],
  ['C:/w', 'D:x', 'D:/x'],
  ['C:/w', 'D:', 'D:/'],
  ['C:/w', '\\\\server\\share\\x', '//server/share/x'],
  ['C:/w', '\\\\server\\share', '//server/share/'],
  ['//server/share/w', '/x', '//server/share/x'],
  ['C:/w', '\\\\?\\D:\\x', 'D:/x'],
  ['C:/w', '\\\\?\\UNC\\server\\share\\x', '//server/share/x'],
])('on Windows, from %s, %s is %s', (base, path, joined) => {
  simulatePlatform(WINDOWS);
  expect(joinPath(base, path)).toBe(joined);
});

test('on Windows, nothing climbs above a drive or a share', () => {
  simulatePlatform(WINDOWS);
  const paths = ['C:/a/b', 'C:/a', 'C:/', '//s/h/a', '//s/h/', '//s/h'];
  expect(paths.map(parentOf)).toEqual(['C:/a', 'C:/', 'C:/', '//s/h/', '//s/h/', '//s/h/']);
  expect(['//s/h//a/../b', '//s/h/..', 'C:/..'].map(normaliseAbsolute)).toEqual(['//s/h/b', undefined, undefined]);
  expect(['a/', '..\\a/', 'a:b/'].map(canBeOnDisk)).toEqual([true, false, false]);
});

test('elsewhere a backslash and a colon are parts of a name', () => {
  expect([isAbsolute('C:\\x'), withSlashes('a\\b'), canBeOnDisk('..\\a:/')]).toEqual([false, 'a\\b', true]);
  expect([normaliseAbsolute('//s/h/..'), parentOf('/a'), parentOf('/')]).toEqual(['/s/', '/', '/']);
});

test('on Windows the library takes backslashes, and follows none out of the repository', async () => {
  const box = new Sandbox().commit({ 'art/.gitattributes': '*.psd x\n' });
  box.write({ '../other/.gitattributes': '* leaked\n' });
  simulatePlatform(WINDOWS);
  const view = await (await openLibrary(box)).attributes();
  expect((await view.check(['art\\i.psd']))[0].attrs).toEqual({ x: true });
  for (const path of ['..\\other/x', 'C:\\elsewhere\\f', '\\\\server\\share\\f'])
    await expect(view.check([path])).rejects.toMatchObject({ code: 'OUTSIDE_REPOSITORY' });
});

test('a linked attribute file is not followed where the system cannot be told not to', async () => {
  const box = new Sandbox().write({ '../rules': '* x\n' });
  box.sh('ln -s ../rules .gitattributes');
  simulatePlatform(WINDOWS);
  const view = await (await openLibrary(box)).attributes();
  expect((await view.check(['f']))[0].attrs).toEqual({});
  expect((await view.warnings())[0].message).toMatch(/Too many levels of symbolic links/);
});

test.each([
  ['an accent', 'e\u0301/a\u0308', '\u00e9/\u00e4'],
  ['a Korean syllable', '\u1112\u1161\u11ab', '\ud55c'],
  ['a Japanese voicing mark', '\u304b\u3099', '\u304c'],
  ['no sign that has a double', '\u2126\u212b\uf900\u037e', '\u2126\u212b\uf900\u037e'],
  ['no crossed-out symbol', '\u2208\u0338', '\u2208\u0338'],
  ['nothing in a name that is not UTF-8', 'e\u0301\udce9', 'e\u0301\udce9'],
])('precomposing joins %s', (_, given, joined) => {
  expect(precompose(encodeText(given))).toBe(encodeText(joined));
});

const [APART, JOINED] = ['e\u0301', '\u00e9'];
const AS_MACOS = "--import=data:text/javascript,Object.defineProperty(process,'platform',{value:'darwin'})";

test('on macOS, core.precomposeUnicode joins the accents of arguments and of the working directory', () => {
  const box = new Sandbox().commit({
    '.gitattributes': encodeText(`${JOINED}/${JOINED}.c x\n`),
    [encodeText(`${JOINED}/${JOINED}.c`)]: '',
  });
  box.sh(`mkdir ${APART}; git branch ${JOINED}; git config core.precomposeUnicode true`);
  const run = (script, env = { NODE_OPTIONS: AS_MACOS }) => box.sh(script, { cwd: APART, env });
  expect(run(`check-attr -r ${APART} x ${APART}.c`)).toBe('"\\303\\251.c": x: set');
  expect(run(`echo ${APART}.c | check-attr --stdin x`)).toMatch(/: unspecified$/);
  expect(run(`git-attrs -c core.quotePath=false ls ${APART}.c`)).toBe(encodeText(`${JOINED}.c`));
  expect(run(`check-attr -c core.precomposeUnicode=false x ${APART}.c`)).toMatch(/: unspecified$/);
  expect(run(`check-attr x ${APART}.c`, {})).toMatch(/: unspecified$/);
});

test('on macOS, an absolute path is inside a work tree whose own name has an accent apart', async () => {
  const box = new Sandbox();
  box.sh(`git init -q ${APART}; cd ${APART}; git config core.precomposeUnicode true; w .gitattributes '${JOINED} x'`);
  simulatePlatform(MACOS);
  const view = await (await openLibrary(box, APART)).attributes();
  expect((await view.check([box.path(`${APART}/${APART}`)]))[0].attrs).toEqual({ x: true });
  expect(openInProcess(box).precomposed(encodeText(APART))).toBe(encodeText(APART));
});
