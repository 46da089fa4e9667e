import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Repository } from '../git/repository.js';
import { joinPath } from '../system/paths.js';
import { type Ending, type Launch, runProgram } from '../system/programs.js';

export interface GitCall extends Pick<Launch, 'inputFile' | 'isDetached' | 'onOutput'> {
  /** A work tree and an index in place of the repository's. */
  readonly aside?: { readonly workTree: ByteString; readonly index: ByteString };
}

/** What our own global options may have set. */
const PASSED_ON = ['GIT_CONFIG_PARAMETERS', 'GIT_NO_REPLACE_OBJECTS'];

/** An index of ours is a plain one, and leaves nothing in the git directory. `safecrlf` would refuse the very cure. */
const SETTINGS_ASIDE = ['splitIndex', 'fsmonitor', 'sparseCheckout', 'ignoreStat', 'safecrlf'].flatMap((name) => [
  '-c',
  `core.${name}=false`,
]);

/** The user's git, on the repository that we have opened. */
export class Git {
  constructor(private readonly repository: Repository) {}

  get indexFile(): ByteString {
    const { host, base, location } = this.repository;
    return joinPath(base, host.env('GIT_INDEX_FILE') ?? joinPath(location.own.path, 'index'));
  }

  attempt(words: readonly ByteString[], { aside, ...call }: GitCall = {}): Promise<Ending> {
    const { host, base, location } = this.repository;
    const cwd = aside?.workTree ?? base;
    const variables = {
      ...Object.fromEntries(PASSED_ON.map((name) => [name, host.env(name)])),
      GIT_DIR: location.own.path,
      GIT_WORK_TREE: cwd,
      GIT_INDEX_FILE: aside?.index ?? this.indexFile,
      // Lint has read the work tree's rules, so git must too.
      GIT_ATTR_SOURCE: undefined,
      GIT_NO_LAZY_FETCH: '1',
    };
    return runProgram('git', [...(aside ? SETTINGS_ASIDE : []), ...words], { ...call, cwd, variables });
  }

  /** Returns the output of a command that must succeed. */
  async run(words: readonly ByteString[], call?: GitCall): Promise<ByteString> {
    const { isSuccess, stdout, stderr } = await this.attempt(words, call);
    const command = words.find((word) => /^[a-z][a-z-]+$/.test(word));
    const lastWords = stderr.trimEnd().split('\n').slice(-5).join('\n');
    if (!isSuccess) throw failure('IO_ERROR', `\`git ${command}\` failed${lastWords && `:\n${lastWords}`}`);
    return stdout.toString('latin1');
  }
}
