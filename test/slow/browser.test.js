import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import split from 'split2';
import { expect, onTestFinished, test, vi } from 'vitest';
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

/** Opens a page in Chromium, and gives a function that sends it a command of the DevTools protocol. */
async function openPage(url, faults) {
  const box = new Sandbox();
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
  await send('Page.navigate', { url }, sessionId);
  return (method, params) => send(method, params, sessionId);
}

test.runIf(canRun('chromium'))('the playground answers as one types, with its reasons', async () => {
  const faults = [];
  const send = await openPage(pathToFileURL(join(PROJECT, 'docs/examples/playground.html')).href, faults);
  const evaluate = async (expression) => (await send('Runtime.evaluate', { expression })).result.value;
  const shows = (pattern) =>
    vi.waitFor(
      async () => expect(await evaluate('document.querySelector("#answers")?.innerText')).toMatch(pattern),
      60_000,
    );
  const type = async (name, text) => {
    await evaluate(`document.forms[0].${name}.focus(); document.forms[0].${name}.select()`);
    await send('Input.insertText', { text });
  };

  await shows(/src\/main\.c.*eol: lf\s+from src\/\.gitattributes:1.*checked out as stored on every machine/s);
  await shows(
    /text: unset\s+from \.gitattributes:2 \*\.png binary\s+through \[builtin\].*\s+overrides \.gitattributes:1/,
  );
  await shows(/run\.bat.*Near miss: \.gitattributes:3.*\*\.bat eol=crlf/s);
  if (process.env.SCREENSHOT)
    writeFileSync(process.env.SCREENSHOT, (await send('Page.captureScreenshot')).data, 'base64');

  await type('rules', '*.É v=<img/src=x>\n*.TXT text\n!a text');
  await type('paths', 'a.É\na.txt\n../out');
  await shows(/Negative patterns.*a\.É\s+v: <img\/src=x>.*a\.txt\s+No rule.*'\.\.\/out' is outside/s);
  expect(await evaluate('document.images.length')).toBe(0);
  await evaluate('document.forms[0].ignoreCase.click()');
  await shows(/a\.txt\s+text: set/);

  // Enough work to need turns of the event loop, in a place that has no setImmediate.
  await type('paths', 'last.txt');
  await evaluate(
    `document.forms[0].rules.value = '*.a v\\n'.repeat(20000) + 'last.txt w'; document.forms[0].ignoreCase.click()`,
  );
  await shows(/w: set\s+from \.gitattributes:20001/);
  expect(faults).toEqual([]);
});
