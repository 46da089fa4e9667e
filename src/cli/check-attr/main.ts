import { isAttributeName } from '../../attributes/parse.js';
import { type ByteString, encodeText } from '../../base/bytes.js';
import { asCheckAttrError, failure } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import { environmentFlag } from '../../git/config/values.js';
import type { Host } from '../../git/host.js';
import { Repository, RepositoryCache } from '../../git/repository.js';
import { Resources } from '../../git/resources.js';
import { requireTreeish } from '../../sources/choose.js';
import { userAttributesFile } from '../../sources/outer-layers.js';
import { toBuffer } from '../../system/buffers.js';
import { isDirectory } from '../../system/files.js';
import { FATAL_STATUS, runAndExit, USAGE_STATUS } from '../exit.js';
import { Output } from '../output.js';
import { processArguments, processHost } from '../process-host.js';
import { VERSION } from '../version.js';
import { Answerer, type Session } from './answerer.js';
import { defineCommand, helpText } from './command.js';
import { EncodingWatch } from './encoding-watch.js';
import { splitArguments, splitOperands, UsageError } from './git-syntax.js';
import { Reporter } from './reporter.js';
import { answerStandardInput } from './stdin.js';

const BAD_NAME_STATUS = 255;

interface Options {
  readonly all?: boolean;
  readonly cached?: boolean;
  readonly stdin?: boolean;
  readonly z?: boolean;
  readonly source?: ByteString | false;
  readonly help?: boolean;
  readonly version?: boolean;
}

/** Opens the repository, and fails on all that git checks before it looks at its arguments. */
function openRepository(host: Host): Repository {
  const repository = new Repository(host, new RepositoryCache(new Resources(), { keepsTrees: false }));
  const { bare, workTree } = repository.location;
  if (!bare && (workTree === undefined || !isDirectory(workTree))) {
    throw failure('NOT_A_REPOSITORY', 'this operation must be run in a work tree');
  }
  userAttributesFile(repository);
  repository.config.string('attr.tree');
  return repository;
}

// The steps come in git's order, which decides the message when several things are wrong.
async function checkAttr(words: readonly ByteString[], output: Output, reporter: Reporter): Promise<number> {
  const { command, applyGlobalOptions } = defineCommand();
  const { options: spelt, operands, error } = splitArguments(command, words);
  command.parseOptions(spelt);
  const options = command.opts<Options>();
  if (options.help || options.version) {
    output.write(options.help ? helpText(command) : `check-attr ${VERSION}\n`);
    return spelt.includes('-h') ? USAGE_STATUS : 0;
  }
  const host = applyGlobalOptions(processHost(({ level, message }) => reporter.report(level, message)));
  reporter.givesHints = environmentFlag(host.env, 'GIT_ADVICE', true);
  const repository = openRepository(host);
  if (error) throw error;
  repository.index.probe();
  const { names, paths: given } = splitOperands(operands, options);
  const paths = given.map((path) => repository.precomposed(path));
  const badName = names.find((name) => !isAttributeName(name));
  if (badName !== undefined) {
    reporter.report('error', `${badName}: not a valid attribute name`);
    return BAD_NAME_STATUS;
  }
  const revision = options.source === false ? undefined : options.source;
  const pacer = Pacer.unshared();
  const found = revision === undefined ? undefined : await requireTreeish(repository, revision, pacer);

  const question = { names, nulTerminated: options.z ?? false };
  const encodings = new EncodingWatch(reporter);
  const session: Session = {
    repository,
    pacer,
    request: { revision, found, cached: options.cached },
    question,
    output,
    reporter,
    encodings,
  };
  if (options.stdin) {
    await answerStandardInput(session);
  } else {
    const answerer = await Answerer.open(session, paths[0]);
    for (const path of paths) await answerer.answer(path);
    encodings.notePaths(toBuffer(paths.join('\n')));
    encodings.report();
  }
  return 0;
}

function reportFailure(error: unknown, reporter: Reporter): number {
  if (!(error instanceof UsageError)) {
    reporter.report('fatal', encodeText(asCheckAttrError(error).message));
    return FATAL_STATUS;
  }
  reporter.report('error', error.message);
  if (error.showsUsage) reporter.write(helpText(defineCommand().command));
  return USAGE_STATUS;
}

export function main(): Promise<never> {
  const output = new Output();
  const reporter = new Reporter();
  return runAndExit(
    () => checkAttr(processArguments(), output, reporter),
    output,
    (error) => reportFailure(error, reporter),
  );
}
