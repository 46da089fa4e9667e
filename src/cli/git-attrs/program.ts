import { Argument, Command, Option } from 'commander';
import { VERSION } from '../version.js';
import { defineBatch } from './batch/command.js';
import { withExamples } from './examples.js';

export const COLOUR_CHOICES = ['auto', 'always', 'never'];

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function withSource(command: Command): Command {
  return command
    .option('-r, --source <tree-ish>', 'read from this revision')
    .addOption(new Option('--revision <tree-ish>').hideHelp())
    .on('option:revision', (value: string) => command.setOptionValue('source', value))
    .option('--cached', 'read from the index');
}

function withDisplay(command: Command, ...formats: string[]): Command {
  return command
    .addOption(
      new Option('--format <format>', 'the form of the output').choices(['text', 'json', ...formats]).default('text'),
    )
    .addOption(new Option('--color <when>', 'when to use colour').choices(COLOUR_CHOICES))
    .option('--no-color', 'the same as --color never');
}

function defineExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('say why a path has its attributes, and which rules just miss it')
    .argument('<path...>')
    .option('--attr <name>', 'explain only this attribute; may be repeated', collect);
  withExamples(
    withDisplay(withSource(command)),
    ['git-attrs explain docs/logo.png', 'Every attribute of a file, with the rule that decides it'],
    ['git-attrs explain --attr eol -r main run.sh', 'One attribute, as it is on a branch'],
  );
}

function defineLs(program: Command): void {
  const command = program
    .command('ls')
    .description('list the tracked paths that match pathspecs, also by attribute')
    .argument('[pathspec...]')
    .addOption(new Option('-z', 'end each path with NUL, and quote none').conflicts('summary'))
    .option('--summary', 'count the paths for each attribute and value')
    .option('--exported', 'keep only the files that git archive would write')
    .option('--since <revision>', 'keep only the files added or modified since this revision');
  withExamples(
    withDisplay(withSource(command)),
    ["git-attrs ls -r main ':(attr:lockable)'", 'The files to lock on a branch'],
    ["git-attrs ls ':(attr:!text !binary)'", 'The files that no rule classifies'],
    ['git-attrs ls --exported --summary', 'What a release archive holds'],
    ["git-attrs ls -r HEAD --since main~1 ':(attr:filter=lfs)'", 'The LFS files that a change brings'],
  );
}

function defineDiff(program: Command): void {
  const command = program
    .command('diff')
    .description('show the paths whose attributes differ between two revisions')
    .usage('[options] <old> [new] [-- <pathspec>...]')
    .argument('<operand...>')
    .option('--attr <name>', 'compare only this attribute; may be repeated', collect)
    .addOption(new Option('--name-only', 'print only the paths').conflicts('summary'))
    .addOption(new Option('-z', 'end each field with NUL, and quote none').conflicts('summary'))
    .option('--summary', 'count the paths for each change')
    .option('--exit-code', 'end with status 1 if there is a difference');
  withExamples(
    withDisplay(command),
    ['git-attrs diff HEAD', 'What your edits to attribute files would change'],
    ['git-attrs diff --summary --attr filter main~1 main', 'How many files a commit moves in or out of LFS'],
  );
}

function defineLint(program: Command): void {
  const command = program
    .command('lint')
    .description('find the mistakes in attribute files that git accepts in silence')
    .argument('[path...]');
  withDisplay(withSource(command), 'github', 'sarif')
    .option('--since <revision>', 'report only what is new since this revision')
    .option('--no-content', 'read no blobs but the attribute files and the configuration')
    .option('--strict', 'fail on warnings too, and on blobs that could not be checked')
    .option('--require <line>', 'demand these states of the paths that match; may be repeated', collect)
    .option('--config <file>', 'use this file in place of .gitattrs.json')
    .option('--no-inline-ignores', 'disregard gitattrs-ignore comments')
    .option('--show-info', 'list each info, and not only their sum')
    .option('--all-paths', 'list all the paths of each finding, and not five')
    .addOption(
      new Option('--paths-of <rule>', "print only the paths of this rule's findings").conflicts(['fix', 'format']),
    )
    .option('-z', 'with --paths-of, end each path with NUL')
    .addOption(new Option('--fix', 'apply the fixes that have only one reading').conflicts(['source', 'cached']))
    .option('--dry-run', 'with --fix, print the patch and change nothing');
  withExamples(
    command,
    ['git-attrs lint', 'The work tree, with what is staged'],
    ['git-attrs lint --source HEAD --since origin/main --format github', 'What a branch brings, as annotations'],
    ["git-attrs lint --require '*.psd filter=lfs lockable'", 'With a requirement of your own'],
  );
}

function definePreReceive(program: Command): void {
  const command = program
    .command('pre-receive')
    .description("judge a push, as a server's pre-receive hook")
    .option('--config <file>', "the server's own configuration of lint")
    .option('--strict', 'refuse a push for warnings too');
  withExamples(command, ['exec git-attrs pre-receive', 'The whole of hooks/pre-receive, after its first line']);
}

function defineCompletion(program: Command): void {
  const command = program
    .command('completion')
    .description('print shell completions for git-attrs and check-attr')
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']));
  withExamples(command, ['source <(git-attrs completion bash)', 'For this shell, or for every one from ~/.bashrc']);
}

/** The subcommands and their options. Help and completions come from these, and a test holds the manual to them. */
export function defineProgram(configure: (program: Command) => void = () => {}): Command {
  const program = new Command('git-attrs')
    .description('Explain, list, compare and check git attributes, with no git installed.')
    .version(`git-attrs ${VERSION}`, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the help of a command');
  // Subcommands inherit settings only from before they are made.
  configure(program);
  for (const define of [
    defineExplain,
    defineLs,
    defineDiff,
    defineLint,
    definePreReceive,
    defineBatch,
    defineCompletion,
  ])
    define(program);
  return program;
}
