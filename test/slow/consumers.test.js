import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pack, succeed } from '../support/install.js';
import { PROJECT, Sandbox } from '../support/sandbox.js';

// Lint's configuration and `:/text` each need code that is loaded on demand.
const FILES = {
  '.gitattributes': '*.c text\n',
  '.gitattrs.json': '// ours\n{"require":["*.c eol=lf"],"ignore":["vendor/**"]}',
  'a.c': '',
  'vendor/b.c': '',
};
const USE = `(async () => {
  const repo = await openRepository(process.argv[2]);
  const { findings } = await repo.lint();
  console.log(JSON.stringify([
    await (await repo.attributes({ source: ':/^on.' })).check(['a.c']),
    await (await repo.attributes()).check(['a.c']),
    await (await attributesFrom({ '.gitattributes': '*.c text' })).check(['a.c']),
    findings.map(({ rule, paths }) => [rule, paths]),
    await repo.attributes({ source: 'nope' }).catch((error) => error instanceof CheckAttrError),
  ]));
})();`;
const PROGRAMS = {
  'use.mjs': `import { CheckAttrError, openRepository } from 'check-attr';
    import { attributesFrom } from 'check-attr/core'; ${USE}`,
  'use.cjs': `const { CheckAttrError, openRepository } = require('check-attr');
    const { attributesFrom } = require('check-attr/core'); ${USE}`,
};
const ANSWERS = Array(3).fill([{ path: 'a.c', attrs: { text: true } }]);
const SUCCESS = {
  status: 0,
  stdout: `${JSON.stringify([...ANSWERS, [['requirement', ['a.c']]], true])}\n`,
  stderr: '',
};

const box = new Sandbox(afterAll).commit(FILES);
let tarball;
beforeAll(() => {
  ({ tarball } = pack(box.root));
});

function makeApplication(name, manifest) {
  const folder = join(box.root, name);
  mkdirSync(folder);
  for (const [file, text] of Object.entries({ ...PROGRAMS, 'package.json': JSON.stringify(manifest) }))
    writeFileSync(join(folder, file), text);
  return folder;
}

describe('an application that esbuild bundles', () => {
  let folder;
  beforeAll(() => {
    folder = makeApplication('app', { private: true });
    succeed('npm', ['install', '--offline', '--no-audit', tarball], folder);
  });

  test.each([
    ['use.mjs', 'esm', {}],
    ['use.mjs', 'esm', { minify: true, splitting: true }],
    ['use.cjs', 'esm', {}],
    ['use.mjs', 'cjs', {}],
  ])('works from %s as %s with %j, away from the package, and writes no file', async (program, format, options) => {
    const away = new Sandbox();
    const extension = format === 'esm' ? '.mjs' : '.cjs';
    const { warnings } = await build({
      entryPoints: [join(folder, program)],
      outdir: away.repo,
      outExtension: { '.js': extension },
      bundle: true,
      platform: 'node',
      format,
      ...options,
    });
    expect(warnings).toEqual([]);
    const env = { PATH: '', TMPDIR: away.env.HOME };
    expect(away.run(process.execPath, [`use${extension}`, box.repo], { env })).toEqual(SUCCESS);
    expect(readdirSync(away.env.HOME)).toEqual([]);
  });
});

describe("under Yarn's Plug'n'Play, in a folder that is not ASCII", () => {
  const name = 'pröjekt 日本';
  const yarn = (...args) =>
    box.run(process.execPath, [join(PROJECT, 'node_modules/@yarnpkg/cli-dist/bin/yarn.js'), ...args], {
      cwd: `../${name}`,
      env: { YARN_ENABLE_NETWORK: '0', YARN_ENABLE_TELEMETRY: '0', YARN_ENABLE_GLOBAL_CACHE: '0' },
    });

  beforeAll(() => {
    const folder = makeApplication(name, { type: 'module', dependencies: { 'check-attr': `file:${tarball}` } });
    box.sh(`git clone -q . ../clone; cp -a ../clone/. '${folder}'`);
    expect(yarn('install')).toMatchObject({ status: 0 });
    expect(readdirSync(folder)).toContain('.pnp.cjs');
  });

  test.each(Object.keys(PROGRAMS))('the library works from %s', (program) => {
    expect(yarn('node', program, '.')).toEqual(SUCCESS);
  });

  test('the commands work', () => {
    expect(yarn('check-attr', '-r', ':/one', '-a', 'a.c')).toMatchObject({ stdout: 'a.c: text: set\n', stderr: '' });
    expect(yarn('check-attr', '-a', 'a.c')).toMatchObject({ stdout: 'a.c: text: set\n', stderr: '' });
    expect(yarn('git-attrs', 'lint')).toMatchObject({ status: 1, stdout: expect.stringContaining('requirement') });
  });
});
