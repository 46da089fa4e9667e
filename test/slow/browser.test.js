import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import split from 'split2';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { findingsOf } from '../../src/lint/report/report.js';
import { RULES } from '../../src/lint/rules/index.js';
import { lintInput } from '../../src/playground/answers.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';

const FLAGS = [
  '--headless',
  // It refuses to run as root with one.
  '--no-sandbox',
  '--remote-debugging-pipe',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--window-size=1200,900',
];

/** Opens a file of the sandbox in Chromium. `send` takes a command of the DevTools protocol. */
async function openPage(box, name) {
  const faults = [];
  const browser = spawn('chromium', [...FLAGS, `--user-data-dir=${box.path('../profile')}`], {
    env: box.env,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const exited = once(browser, 'exit');
  onTestFinished(async () => void (browser.kill() && (await exited)));
  const waiting = [];
  browser.stdio[4].pipe(split('\0', JSON.parse)).on('data', (message) => {
    if (message.method === 'Runtime.exceptionThrown') faults.push(message.params);
    waiting[message.id]?.(message);
  });
  const send = async (method, params, sessionId) => {
    const answer = new Promise((resolve) => {
      browser.stdio[3].write(`${JSON.stringify({ id: waiting.push(resolve) - 1, method, params, sessionId })}\0`);
    });
    const { result, error } = await Promise.race([answer, exited.then(() => ({ error: 'Chromium has ended' }))]);
    expect(error).toBeUndefined();
    return result;
  };
  const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
  await send('Runtime.enable', {}, sessionId);
  const inPage = (method, params) => send(method, params, sessionId);
  await inPage('Page.navigate', { url: pathToFileURL(box.path(name)).href });
  const evaluate = async (expression) => (await inPage('Runtime.evaluate', { expression })).result.value;
  const shows = (selector, pattern) =>
    vi.waitFor(async () => {
      expect(faults).toEqual([]);
      expect(await evaluate(`document.querySelector('${selector}')?.innerText`)).toMatch(pattern);
    }, 60_000);
  return { send: inPage, evaluate, shows };
}

/** The playground, far from the package, as it reaches someone to whom it was sent. */
async function openPlayground() {
  const box = new Sandbox();
  copyFileSync(join(PROJECT, 'dist/playground.html'), box.path('sent.html'));
  const page = await openPage(box, 'sent.html');
  await page.shows('#answers', /run\.bat/);
  const type = async (name, text) => {
    await page.evaluate(`document.forms[0].${name}.focus(); document.forms[0].${name}.select()`);
    await page.send('Input.insertText', { text });
  };
  return { ...page, type };
}

describe.runIf(canRun('chromium'))('in Chromium', () => {
  test('the playground explains, lints, and fits a desk and a phone', async () => {
    const { send, evaluate, shows } = await openPlayground();
    await shows('#answers', /src\/main\.c\s+LF on every machine.*src\/\.gitattributes:1 .*eol: lf/s);
    await shows(
      '#answers',
      /\.gitattributes:2 \*\.png binary\s+.*text: unset\s+through git's own .*\s+overrides \.gitattributes:1/,
    );
    await shows('#answers', /run\.bat.*Near miss: \.gitattributes:3.*\*\.bat eol=crlf/s);
    await shows('#findings', /error shell-glob \.gitattributes:3.*directory-pattern \.gitattributes:4/s);
    await shows('.gutter', /^1\s+2\s+3\s+4$/);
    await shows('.gutter .error', /^3$/);
    for (const [width, theme] of [
      [1200, 'light'],
      [360, 'dark'],
    ]) {
      await send('Emulation.setDeviceMetricsOverride', { width, height: 800, deviceScaleFactor: 1, mobile: false });
      await send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: theme }] });
      expect(await evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
      if (!process.env.SCREENSHOTS) continue;
      const { data } = await send('Page.captureScreenshot', { captureBeyondViewport: true });
      writeFileSync(join(process.env.SCREENSHOTS, `playground-${width}.png`), data, 'base64');
    }
    await evaluate('document.querySelector("#findings .place").click()');
    expect(await evaluate('rules.value.slice(rules.selectionStart, rules.selectionEnd)')).toBe('*.{bat,cmd} eol=crlf');
  });

  test('the playground answers as one types, and its address brings all of it back', async () => {
    const { send, evaluate, shows, type } = await openPlayground();
    await type('rules', '*.É v=<img/src=x>&#%+\n*.TXT text\n!a text\n*.txt eof=lf');
    await type('paths', 'a.É\na.txt\n../out');
    await shows('#answers', /a\.txt(?:(?!text: set).)*'\.\.\/out' is outside/s);
    await evaluate('ignoreCase.click()');
    const answers = /a\.É.*v: <img\/src=x>&#%\+.*a\.txt.*text: set.*'\.\.\/out' is outside/s;
    await shows('#answers', answers);
    await shows('#findings', /negative-pattern.*misspelt-attribute/s);
    expect(await evaluate('document.images.length')).toBe(0);
    const url = await evaluate('location.href');
    await send('Page.navigate', { url: url.replace(/#.*/, '#rules=f+-diff&paths=f') });
    await shows('#answers', /^f\s.*binary to diff/s);
    await send('Page.navigate', { url: 'about:blank' });
    await send('Page.navigate', { url });
    await shows('#answers', answers);

    // Enough work to need turns of the event loop, in a place that has no setImmediate.
    await type('paths', 'last.txt');
    await evaluate(`rules.value = '*.a v\\n'.repeat(20000) + 'last.txt w'; ignoreCase.click()`);
    await shows('#answers', /\.gitattributes:20001 last\.txt w\s+w: set/);
  });

  test("the playground's findings are those that the same code makes in Node", async () => {
    const { evaluate, shows } = await openPlayground();
    const paths = 'A.PNG\na.bat\na.c\na.json\na.psd\ndocs/a/b.md\nmy file.txt\nsrc/lib/a.c';
    for (const rules of new Set(RULES.flatMap(({ example }) => example.wrong.attributes ?? []))) {
      const report = await lintInput({ rules, directory: '', nested: '', paths, ignoreCase: false });
      await evaluate(`findings.innerText = ''; location.hash = '${new URLSearchParams({ rules, paths })}'`);
      await shows('#findings', /in 1 attribute file/);
      const text = (await evaluate('findings.textContent')).replaceAll('`', '');
      for (const { message } of findingsOf(report)) expect(text).toContain(message.replaceAll('`', ''));
    }
  });

  test('check-attr/isomorphic-git adds and checks out as git does, on LightningFS', async () => {
    const files = { '.gitattributes': '*.bat eol=crlf\n*.psd filter=lfs\n', 'a.bat': 'a\r\nb\n', 'a.psd': 'a\r\n' };
    const program = `
      import LightningFS from '@isomorphic-git/lightning-fs';
      import { Buffer } from 'buffer';
      import { attributesAt, withAttributes } from 'check-attr/isomorphic-git';
      import git from 'isomorphic-git';
      // isomorphic-git needs it.
      globalThis.Buffer = Buffer;
      const [dir, fs, names] = ['/', new LightningFS('test'), ['/a.bat', '/a.psd']];
      const repo = { fs: withAttributes(fs, { dir }), dir };
      await git.init(repo);
      for (const [name, text] of Object.entries(${JSON.stringify(files)})) await fs.promises.writeFile(dir + name, text);
      await git.add({ ...repo, filepath: '.' });
      const oid = await git.commit({ ...repo, message: 'one', author: { name: 'A' } });
      for (const name of names) await fs.promises.unlink(name);
      await git.checkout({ ...repo, force: true });
      document.body.innerText = JSON.stringify([
        (await git.readCommit({ ...repo, oid })).commit.tree,
        await Promise.all(names.map((name) => fs.promises.readFile(name, 'utf8'))),
        (await git.statusMatrix(repo)).map((row) => row.slice(1).join('')),
        (await (await attributesAt({ fs, dir })).check(['a.bat']))[0].attrs,
      ]);`;
    const box = new Sandbox();
    box.sh('git lfs install --skip-repo');
    box.commit(files).sh('rm a.*; git checkout -q .');
    const stdin = { contents: program, resolveDir: PROJECT };
    const [{ text }] = (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles;
    box.write({ '../page.html': Buffer.from(`<meta charset="utf-8"><body><script type="module">${text}</script>`) });
    const { shows } = await openPage(box, '../page.html');
    const written = [box.read('a.bat'), box.read('a.psd')];
    await shows(
      'body',
      JSON.stringify([box.sh('git rev-parse HEAD:'), written, ['111', '111', '111'], { eol: 'crlf' }]),
    );
  });
});
