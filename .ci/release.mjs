// `npm run release`: makes the tarball, and a local tag whose commit holds the built files. It publishes nothing, and
// changes no branch. The commit's parent is the source that it was built from.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** What GitHub and pre-commit read, beside the files of the package. */
const MANIFESTS = ['action.yml', '.pre-commit-hooks.yaml'];

const run = (program, args, env) =>
  execFileSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 2],
  }).trim();
const git = (...args) => run('git', args);

function refuse(reason) {
  console.error(`No release was made: ${reason}.`);
  process.exit(1);
}

function writeTree(paths, manifest) {
  const scratch = mkdtempSync(join(tmpdir(), 'check-attr-release-'));
  try {
    const folder = join(scratch, 'files');
    mkdirSync(folder);
    for (const path of paths) cpSync(path, join(folder, path));
    // With these, npm would fetch the build tools and build again.
    const { scripts, devDependencies, ...ready } = manifest;
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(ready, undefined, 2)}\n`);
    // A checkout on Windows must give the bytes of the tarball too.
    writeFileSync(join(folder, '.gitattributes'), '* -text\n');
    const apart = { GIT_INDEX_FILE: join(scratch, 'index'), GIT_DIR: git('rev-parse', '--absolute-git-dir') };
    run('git', ['-C', folder, '--work-tree=.', 'add', '--force', '.'], apart);
    return run('git', ['write-tree'], apart);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const tag = `v${manifest.version}`;
if (git('status', '--porcelain', '--untracked-files=normal'))
  refuse('the work tree has changes that are not committed');
if (git('tag', '--list', tag)) refuse(`the tag ${tag} exists. Raise the version in package.json`);

// Packing builds the package first. npm 12 answers with an object, and older versions with an array.
const packed = run(process.execPath, [process.env.npm_execpath, 'pack', '--json', '--ignore-scripts=false']);
const [{ filename, files }] = Object.values(JSON.parse(packed));
const tree = writeTree([...files.map(({ path }) => path), ...MANIFESTS], manifest);
const title = `${manifest.name} ${manifest.version}`;
git('tag', '--annotate', '--message', title, tag, git('commit-tree', '-p', 'HEAD', '-m', `Build ${title}`, tree));
console.log(`Made ${filename} and the tag ${tag}. Nothing is published yet: see "Releasing" in docs/architecture.md.`);
