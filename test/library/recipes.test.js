import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { attributesOnHost } from '../../docs/examples/hosting-api.mjs';
import { openLibrary } from '../support/open.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

const example = (name) => join(PROJECT, 'docs/examples', name);
const FILES = {
  '.gitattributes': '\xef\xbb\xbf*.c marked\n*.c text\n*.png binary\n',
  'a #?/.gitattributes': '*.c -text v=\xe9\n',
  'a #?/b.c': '',
};
const PATHS = ['a.c', 'a #?/b.c', 'a #?/b.c/below.png', 'none/deep/a.c'];
const answersOfRepository = async (box) => (await (await openLibrary(box)).attributes({ source: 'main' })).check(PATHS);

test('a hosting API is asked once for each directory, and a refusal is no missing file', async () => {
  const commit = '1'.repeat(40);
  const asked = [];
  let isRefusing = true;
  const host = createServer(({ url, headers }, response) => {
    const { pathname, search } = new URL(url, 'http://127.0.0.1');
    const [, kind, name] = /^\/repos\/o\/r\/(\w+)\/(.*)/.exec(decodeURIComponent(pathname));
    const reply = (status, body = '') => response.writeHead(status).end(body, 'latin1');
    if (headers.authorization !== 'Bearer token') return reply(404);
    if (kind === 'commits') return name === 'main' && headers.accept.endsWith('.sha') ? reply(200, commit) : reply(404);
    if (isRefusing) return reply(403);
    asked.push(name);
    return name in FILES && search === `?ref=${commit}` && headers.accept.includes('.raw')
      ? reply(200, FILES[name])
      : reply(404);
  });
  await once(host.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void host.close());
  const place = { api: `http://127.0.0.1:${host.address().port}`, repository: 'o/r', ref: 'main', token: 'token' };
  await expect(attributesOnHost({ ...place, token: undefined })).rejects.toThrow('may not read it');
  const view = await attributesOnHost(place);
  await expect(view.check(PATHS)).rejects.toMatchObject({ code: 'IO_ERROR', message: expect.stringContaining('403') });
  isRefusing = false;
  const expected = await answersOfRepository(new Sandbox().commit(FILES));
  expect([await view.check(PATHS), await view.check(PATHS)]).toEqual([expected, expected]);
  expect(asked).toEqual(['', 'a #?/', 'a #?/b.c/', 'none/', 'none/deep/'].map((folder) => `${folder}.gitattributes`));
});

test('the formatter skips generated files, however that is spelt', () => {
  const names = ['set', 'true', 'unset', 'false', 'plain', 'picture', '../../outside'];
  const box = new Sandbox().write({
    '.gitattributes': 'set linguist-generated\ntrue linguist-generated=true\npicture binary\n',
    'd/.gitattributes': 'unset -linguist-generated\nfalse linguist-generated=false\n',
    ...Object.fromEntries(names.map((name) => [`d/${name}`, '\xe9 \t\r\n'])),
  });
  expect(box.sh(`cd d; node '${example('formatter.mjs')}' ${names.join(' ')}`)).toBe(
    'skipped set\nskipped true\nskipped picture',
  );
  expect(names.filter((name) => box.read(`d/${name}`) === '\xe9\r\n')).toEqual([
    'unset',
    'false',
    'plain',
    '../../outside',
  ]);
});

test('the formatter leaves alone a binary file that no rule names', () => {
  const box = new Sandbox().write({ '.gitattributes': '* text=auto\n', 'a.png': '\0 \n' });
  expect([box.sh(`node '${example('formatter.mjs')}' a.png`), box.read('a.png')]).toEqual(['skipped a.png', '\0 \n']);
});

test('the example server keeps a second question mark in a query', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '*.c x\n' });
  const server = spawn(process.execPath, [example('server.mjs'), box.repo]);
  onTestFinished(() => void server.kill());
  const address = String((await once(server.stdout, 'data'))[0]).trim();
  const { results } = await (await fetch(`${address}?path=why?.c&attr=x&attr=y`)).json();
  expect(results).toEqual([{ path: 'why?.c', attrs: { x: true, y: null } }]);
});
