// Builds dist/. docs/architecture.md says what is bundled, and why.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

// Large and seldom needed, so each gets a file of its own that is loaded on demand.
const keepApart = {
  name: 'keep-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^(?:re2js|iconv-lite|editorconfig|linguist-languages)$/ }, ({ path }) => ({
      path: `./${path}.js`,
      external: true,
    }));
  },
};

// What isomorphic-git's other commands need, commander's way of starting subcommands, and all of editorconfig but its
// parser. None of it is ever called.
const UNUSED = /^(?:async-lock|clean-git-ref|crc-32|diff3|ignore|pify|minimatch|semver|node:child_process)$/;
const leaveOutUnused = {
  name: 'leave-out-unused',
  setup(bundler) {
    bundler.onResolve({ filter: UNUSED }, ({ path }) => ({ path, namespace: 'unused' }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'export default undefined' }));
  },
};

// editorconfig's parser reads its WebAssembly from a file beside it, which a second bundler would leave behind.
const inlineWasm = {
  name: 'inline-wasm',
  setup(bundler) {
    bundler.onLoad({ filter: /one_ini\.js$/ }, ({ path }) => {
      const bytes = `Buffer.from('${readFileSync(path.replace(/\.js$/, '_bg.wasm'), 'base64')}', 'base64')`;
      return { contents: readFileSync(path, 'utf8').replace(/const wasmPath = .*\n.*/, `const wasmBytes = ${bytes};`) };
    });
  },
};

// Of all that Linguist knows about a language, lint needs the names, and the rest would take a fifth of a short run to load.
const onlyLanguageNames = {
  name: 'only-language-names',
  setup(bundler) {
    bundler.onLoad({ filter: /linguist-languages[\\/]index\.js$/ }, async () => {
      const names = Object.values(await import('linguist-languages')).map(({ name, aliases }) => ({ name, aliases }));
      return { contents: names.map((each, i) => `export const language${i} = ${JSON.stringify(each)};`).join('\n') };
    });
  },
};

// Lint's stages call on the system only to read blobs, and the playground has none.
const leaveOutSystem = {
  name: 'leave-out-system',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]src[\\/]system[\\/][\w-]+\.ts$/ }, () => ({ contents: 'module.exports = {}' }));
  },
};

const FOR_NODE = { platform: 'node', format: 'cjs', target: 'node20' };
const READS_GIT = {
  ...FOR_NODE,
  supported: { 'dynamic-import': false },
  // Only its ES module can be cut down to the object reader.
  alias: { 'isomorphic-git': './node_modules/isomorphic-git/index.js', pako: './src/bundle/pako.ts' },
  plugins: [leaveOutUnused, keepApart],
};
const SMALL = { minify: !process.env.KEEP_NAMES, lineLimit: 200 };
// picomatch asks `process` for the platform, which would make some bundlers add a polyfill.
const FOR_ANYWHERE = { platform: 'neutral', target: 'es2022', define: { process: 'undefined' }, ...SMALL };
const WITH_PEER = { ...FOR_ANYWHERE, external: ['isomorphic-git'] };
const COMMAND = {
  ...READS_GIT,
  ...SMALL,
  // lru-cache looks for this clock, which makes Node load a dozen modules. It needs none: our entries do not expire.
  define: { performance: 'undefined' },
  // The launcher compiles a command itself, and calls it.
  banner: { js: '(function (module, require) {' },
  footer: { js: '})' },
};

// The launcher reads a command as one byte for each character, and esbuild leaves regular expressions as they are.
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

// An application that is bundled as an ES module has no `require` for Node's modules. Node 20.16 brought the other way.
const withoutRequire = (code) =>
  code.replace(/\brequire\(("node:[\w/]+")\)/g, '(process.getBuiltinModule?.($1) ?? $&)');

/** Returns the files that went into the bundle. */
async function bundle(entry, name, options, rewrite) {
  const outfile = `dist/${name}`;
  const { metafile } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    // The `main` of jsonc-parser hides its imports from a bundler.
    mainFields: ['module', 'main'],
    legalComments: 'none',
    metafile: true,
    ...options,
  });
  if (rewrite) writeFileSync(outfile, rewrite(readFileSync(outfile, 'utf8')));
  return Object.keys(metafile.outputs[outfile].inputs);
}

function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}

/** The page is sent on by itself, so it holds its script and the licences of what that bundles. */
async function writePlayground() {
  const options = { ...FOR_ANYWHERE, format: 'iife', plugins: [leaveOutSystem, onlyLanguageNames] };
  const inputs = await bundle('src/playground/page/main.ts', 'playground.html', options);
  const script = `<script>\n${readFileSync('dist/playground.html', 'utf8')}</script>\n<!--\n${licenceNotices(inputs)}-->`;
  const page = readFileSync('src/playground/page/index.html', 'utf8');
  writeFileSync(
    'dist/playground.html',
    page.replace('<script src="main.ts"></script>', () => script),
  );
  return inputs;
}

/** Each rule is a file that is named by its id. */
function writeSchema() {
  const schema = JSON.parse(readFileSync('src/lint/config.schema.json', 'utf8'));
  for (const name of readdirSync('src/lint/rules').filter((each) => each !== 'index.ts'))
    schema.properties.rules.properties[name.replace(/\.ts$/, '')] = { $ref: '#/definitions/level' };
  writeFileSync('dist/gitattrs.schema.json', `${JSON.stringify(schema, undefined, 2)}\n`);
}

async function writeTypes(names) {
  const { generateDtsBundle } = await import('dts-bundle-generator');
  const output = { noBanner: true, exportReferencedTypes: false };
  const types = generateDtsBundle(
    names.map((name) => ({ filePath: `src/${name}.ts`, output })),
    { preferredConfigPath: 'tsconfig.types.json' },
  );
  names.forEach((name, i) => {
    writeFileSync(`dist/${name}.d.ts`, types[i]);
    writeFileSync(`dist/${name}.d.mts`, `export * from './${name}.js';\n`);
  });
}

rmSync('dist', { recursive: true, force: true });
const inputs = await Promise.all([
  bundle('src/bundle/launch.ts', 'launch.js', { ...FOR_NODE, ...SMALL }),
  bundle('src/cli/check-attr/main.ts', 'check-attr.js', COMMAND, inAscii),
  bundle('src/cli/git-attrs/main.ts', 'git-attrs.js', COMMAND, inAscii),
  // The library stays readable in a debugger.
  bundle('src/index.ts', 'index.js', READS_GIT, withoutRequire),
  bundle('src/core.ts', 'core.js', { ...FOR_ANYWHERE, format: 'cjs' }),
  bundle('src/core.ts', 'core.mjs', { ...FOR_ANYWHERE, format: 'esm' }),
  bundle('src/isomorphic-git.ts', 'isomorphic-git.js', { ...WITH_PEER, format: 'cjs' }),
  bundle('src/isomorphic-git.ts', 'isomorphic-git.mjs', { ...WITH_PEER, format: 'esm' }),
  writePlayground(),
  bundle('iconv-lite', 'iconv-lite.js', { ...FOR_NODE, ...SMALL }),
  bundle(
    'editorconfig',
    'editorconfig.js',
    { ...FOR_NODE, ...SMALL, plugins: [leaveOutUnused, inlineWasm] },
    withoutRequire,
  ),
  bundle('linguist-languages', 'linguist-languages.js', { ...FOR_NODE, ...SMALL, plugins: [onlyLanguageNames] }),
  bundle('re2js', 're2js.js', { ...FOR_NODE, ...SMALL }),
]);
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licenceNotices(inputs.flat()));
writeSchema();
// One copy of the library serves `import` and `require`, so that there is one error class.
writeFileSync(
  'dist/index.mjs',
  "export { CheckAttrError, formatLfsPointer, openRepository, parseLfsPointer } from './index.js';\n",
);
if (!process.argv.includes('--no-types')) await writeTypes(['index', 'core', 'isomorphic-git']);
