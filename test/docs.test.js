import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { describeLimit, LIMITS } from '../src/base/limits.js';
import { demoRepository } from './support/demo.js';
import { canRun, PROJECT, Sandbox } from './support/sandbox.js';

const read = (page) => readFileSync(join(PROJECT, page), 'utf8');
const inFolder = (folder, extension) =>
  readdirSync(join(PROJECT, folder))
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name}`);
const PAGES = ['README.md', ...inFolder('docs', '.md')];
const MANUALS = inFolder('man', '.1');
const blocksOf = (text, language) =>
  Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), (match) => match[1]);
const withoutRoff = (text) =>
  text
    .replace(/\\f[BIR]|\\&/g, '')
    .replaceAll('\\-', '-')
    .replaceAll('\\(aq', "'")
    .replaceAll('\\e', '\\');

const sessions = [
  ...PAGES.flatMap((page) => blocksOf(read(page), 'console').map((block) => [page, block])),
  ...MANUALS.flatMap((page) =>
    Array.from(read(page).matchAll(/^\.EX\n(.*?)^\.EE/gms), (match) => [page, withoutRoff(match[1])]),
  ),
];

test.each(sessions)('example %# in %s prints what it shows', (_, block) => {
  const box = demoRepository();
  const printed = block
    .match(/^\$ .*/gm)
    .map((command) => `${command}\n${box.bash(`{ ${command.slice(2)}; } 2>&1`).stdout}`);
  // Pages wrap long messages, as a terminal does.
  const unwrapped = (text) => text.replace(/(?<=^ {2,}[A-Z`].*)\n {2,}(?![- ]|write:)/gm, ' ');
  expect(unwrapped(unwrapped(block))).toBe(unwrapped(printed.join('')));
});

test.each(PAGES.flatMap((page) => blocksOf(read(page), 'js').map((block) => [page, block])))(
  'the program in %s prints its comments',
  (_, program) => {
    const box = demoRepository().write({ '../example.mjs': program });
    box.sh(`mkdir ../node_modules; ln -s '${PROJECT}' ../node_modules/check-attr
      ln -s '${PROJECT}/node_modules/isomorphic-git' ../node_modules`);
    expect(box.sh('node ../example.mjs')).toBe(program.match(/(?<=^\/\/ ).*/gm).join('\n'));
  },
);

test('every link leads to a file and a heading, and the README lists every page', () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(join(PROJECT, target)), `${page}: ${file}`).toBe(true);
      if (anchor)
        expect(read(target).toLowerCase().replaceAll("'", '').replaceAll(' ', '-')).toContain(`#-${anchor}\n`);
    }
  }
  for (const page of PAGES.slice(1)) expect(read('README.md')).toContain(`](${page})`);
});

test('the tables have every limit and every error code', () => {
  const rows = (page) => Array.from(read(page).matchAll(/^\| `(\w+)` \| (.*?) \|/gm), (match) => match.slice(1));
  expect(rows('docs/limits.md')).toEqual(Object.keys(LIMITS).map((name) => [name, describeLimit(name)]));
  expect(rows('docs/library.md').map(([name]) => name)).toEqual(
    expect.arrayContaining(read('src/base/errors.ts').match(/(?<=^ {2}\| ')\w+/gm)),
  );
});

describe('the manual pages', () => {
  test.runIf(canRun('mandoc'))('pass mandoc', () => {
    expect(new Sandbox().run('mandoc', ['-Tlint', ...MANUALS.map((page) => join(PROJECT, page))])).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
  });

  const entriesIn = (roff) =>
    withoutRoff(roff)
      .split(/^\.TP\n/m)
      .filter((entry) => entry.startsWith('-'))
      .map((entry) => entry.split(/\n\.[A-Z]/)[0]);
  const words = (text) =>
    text
      .toLowerCase()
      .match(/[\w-]+/g)
      .filter((word) => !['choices', 'by', 'default', 'or'].includes(word))
      .join(' ');
  const optionsIn = (help) =>
    help
      .split('Examples:')[0]
      .replace(/\n {6,}/g, ' ')
      .match(/^ {2}-.*/gm);

  test.each([
    ['check-attr', 'man/check-attr.1', /.*/s],
    ['git-attrs', 'man/git-attrs.1', /\.SH OPTIONS.*?\.SH/s],
    ...['explain', 'ls', 'diff', 'log', 'lint', 'repair', 'init', 'pre-receive', 'batch'].map((name) => [
      `git-attrs ${name}`,
      'man/git-attrs.1',
      new RegExp(`\\.SS ${name.replace('-', '\\\\-')}\n.*?\\.SS`, 's'),
    ]),
  ])('say what %s --help says', (command, page, section) => {
    const inHelp = optionsIn(new Sandbox().sh(`${command} --help`)).filter(
      (option) => !(command.includes(' ') && option.includes('--help')),
    );
    expect(entriesIn(section.exec(read(page))[0]).map(words)).toEqual(inHelp.map(words));
  });

  test('have every subcommand', () => {
    const subcommands = new Sandbox()
      .sh('git-attrs --help')
      .split('Commands:')[1]
      .split('\n\n')[0]
      .match(/(?<=^ {2})(?!help)[\w-]+/gm);
    expect(withoutRoff(read('man/git-attrs.1')).match(/(?<=^\.SS )[\w-]+$/gm)).toEqual(subcommands);
  });
});

test('docs/lint.md shows a configuration that is accepted', () => {
  const box = new Sandbox().write({ '.gitattrs.json': blocksOf(read('docs/lint.md'), 'json')[0] });
  expect(box.gitAttrs(['lint']).status).toBe(0);
});

describe('docs/examples', () => {
  const example = (name) => join(PROJECT, 'docs/examples', name);

  test('the server answers, and survives a bad request', async () => {
    const box = demoRepository();
    const server = spawn(process.execPath, [example('server.mjs'), box.path('../demo.git')]);
    onTestFinished(() => void server.kill());
    const address = String((await once(server.stdout, 'data'))[0]).trim();
    expect((await fetch(`${address}?source=nope&path=a`)).status).toBe(404);
    const answer = await (await fetch(`${address}?source=main&path=a.png&attr=text`)).json();
    expect(answer).toEqual({
      tree: box.sh('git rev-parse main:'),
      results: [{ path: 'a.png', attrs: { text: false } }],
    });
  });
});
