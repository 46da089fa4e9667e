// Builds dist/. docs/architecture.md says what is bundled, and why.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

// Large and seldom needed, so each gets a file of its own that is loaded on demand.
const APART = ['ajv', 're2js'];
const keepApart = {
  name: 'keep-apart',
  setup(bundler) {
    const filter = new RegExp(`^(?:${APART.join('|')})$`);
    bundler.onResolve({ filter }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: `./${path}.js`, external: true },
    );
  },
};

// What isomorphic-git's other commands need, and commander's way of starting subcommands. None of it is ever called.
const UNUSED = /^(?:async-lock|clean-git-ref|diff3|ignore|pify|node:child_process)$/;
const leaveOutUnused = {
  name: 'leave-out-unused',
  setup(bundler) {
    bundler.onResolve({ filter: UNUSED }, ({ path }) => ({ path, namespace: 'unused' }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'export default undefined' }));
  },
};

/** Returns the files that went into the bundle. */
async function bundle(entry, outfile) {
  const { metafile } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    // The `main` of jsonc-parser hides its imports from a bundler.
    mainFields: ['module', 'main'],
    // The library stays readable in a debugger. The commands start sooner for being small.
    ...(!outfile.endsWith('index.js') && { minify: !process.env.KEEP_NAMES, lineLimit: 200 }),
    legalComments: 'none',
    metafile: true,
    supported: { 'dynamic-import': false },
    // Only its ES module can be cut down to the object reader.
    alias: { 'isomorphic-git': './node_modules/isomorphic-git/index.js', pako: './src/bundle/pako.ts' },
    inject: ['src/bundle/web-crypto.ts'],
    // Touching either global would load modules that take longer than the work.
    define: { DecompressionStream: 'undefined', performance: 'undefined' },
    plugins: [leaveOutUnused, keepApart],
  });
  // esbuild leaves regular expressions as they are, and one wide character would make the whole file slow to decode.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(outfile, readFileSync(outfile, 'utf8').replace(/[^\0-\x7f]/g, escaped));
  return Object.keys(metafile.outputs[outfile].inputs);
}

function writeLicenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}\n`;
  });
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(80)}\n\n`));
}

rmSync('dist', { recursive: true, force: true });
const inputs = await Promise.all([
  bundle('src/bundle/launch.ts', 'dist/launch.js'),
  bundle('src/cli/check-attr/main.ts', 'dist/check-attr.js'),
  bundle('src/cli/git-attrs/main.ts', 'dist/git-attrs.js'),
  bundle('src/index.ts', 'dist/index.js'),
  ...APART.map((name) => bundle(name, `dist/${name}.js`)),
]);
writeLicenceNotices(inputs.flat());

copyFileSync('src/lint/config.schema.json', 'dist/gitattrs.schema.json');

// One copy of the code serves `import` and `require`, so that there is one error class.
writeFileSync('dist/index.mjs', "export { CheckAttrError, openRepository } from './index.js';\n");

if (!process.argv.includes('--no-types')) {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const [types] = generateDtsBundle([
    { filePath: 'src/index.ts', output: { noBanner: true, exportReferencedTypes: false } },
  ]);
  writeFileSync('dist/index.d.ts', types);
  writeFileSync('dist/index.d.mts', "export * from './index.js';\n");
}

await bundle('src/bundle/warm-up.ts', 'dist/warm-up.js');
execFileSync(process.execPath, ['dist/warm-up.js'], {
  input: 'd/a.c\0d/b.c\0e/c.h\0',
  stdio: ['pipe', 'ignore', 'inherit'],
});
rmSync('dist/warm-up.js');
