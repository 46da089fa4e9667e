// What only git can tell about the work tree.

import type { ByteString } from '../base/bytes.js';
import { failure, hasCode, systemCode } from '../base/errors.js';
import type { Repository } from '../git/repository.js';
import type { FullRun } from '../lint/linter.js';
import { isCiphertext, Obstacle } from './forms.js';
import type { Git } from './git.js';

export interface Survey {
  /** The paths whose entries in the index must stay as they are. */
  readonly marked: ReadonlyMap<ByteString, Obstacle>;
  /** The paths that have been written to since git last wrote or read them, whether or not they changed. */
  readonly touched: ReadonlySet<ByteString>;
  /** The text of each file that git needs to read, and that git-crypt has encrypted. */
  readonly decrypted: ReadonlyMap<ByteString, Uint8Array>;
  readonly hasLfs: boolean;
}

const IN_CONFLICT = new Obstacle('has a conflict; resolve it first');
const SKIPPED = new Obstacle('is marked skip-worktree, or lies outside the sparse checkout');
const ASSUMED = new Obstacle('is marked assume-unchanged; `git update-index --no-assume-unchanged` takes that away');

export async function requireGit(git: Git): Promise<void> {
  try {
    await git.run(['rev-parse', '--git-dir']);
  } catch (error) {
    const isAbsent = hasCode(error, 'IO_ERROR') && systemCode(error.cause) === 'ENOENT';
    throw isAbsent ? failure('IO_ERROR', 'this command needs git, and none is on the PATH', error) : error;
  }
}

async function markedPaths(git: Git): Promise<Map<ByteString, Obstacle>> {
  const marked = new Map<ByteString, Obstacle>();
  for (const [, tag, path] of (await git.run(['ls-files', '-v', '-z'])).matchAll(/(?<=^|\0)([^H\0]) ([^\0]*)/g))
    marked.set(path, /m/i.test(tag) ? IN_CONFLICT : /s/i.test(tag) ? SKIPPED : ASSUMED);
  return marked;
}

async function decryptControlFiles(git: Git, { diagnostics }: FullRun): Promise<Map<ByteString, Uint8Array>> {
  const decrypted = new Map<ByteString, Uint8Array>();
  const wanted = diagnostics.filter(({ cure }) =>
    cure?.steps.some((step) => step.kind === 'unfilter' && step.from === 'ciphertext'),
  );
  for (const path of wanted.flatMap(({ paths }) => paths)) {
    const { isSuccess, stdout } = await git.attempt(['cat-file', '--filters', `:0:${path}`]);
    if (isSuccess && !isCiphertext(stdout)) decrypted.set(path, stdout);
  }
  return decrypted;
}

export async function takeSurvey(git: Git, run: FullRun, { config }: Repository): Promise<Survey> {
  const hasLfs = config.subsections('filter').includes('lfs') && (await git.attempt(['lfs', 'version'])).isSuccess;
  // A filter that is configured and not installed would end the command.
  const withoutLfs = hasLfs ? [] : ['process=', 'clean=', 'required=false'].flatMap((is) => ['-c', `filter.lfs.${is}`]);
  const touched = await git.run([...withoutLfs, 'diff-files', '--name-only', '--ignore-submodules', '-z']);
  return {
    marked: await markedPaths(git),
    touched: new Set(touched.split('\0')),
    decrypted: await decryptControlFiles(git, run),
    hasLfs,
  };
}
