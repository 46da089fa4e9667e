import type { Command, Option } from 'commander';
import { defineCommand } from '../check-attr/command.js';

/** The options that apply after one command, or one of its subcommands. */
interface Place {
  readonly command: string;
  readonly subcommand?: string;
  readonly options: readonly Option[];
  /** What its first argument can be, if that is a choice. */
  readonly words: readonly string[];
}

function placesOf(program: Command): Place[] {
  const visible = (command: Command): Option[] => command.createHelp().visibleOptions(command);
  const own = visible(program);
  const inherited = own.filter(({ long }) => long !== '--help');
  const subcommands = program.commands.map((command) => ({
    command: program.name(),
    subcommand: command.name(),
    options: [...visible(command), ...inherited],
    words: command.registeredArguments[0]?.argChoices ?? [],
  }));
  return [
    { command: program.name(), options: own, words: subcommands.map(({ subcommand }) => subcommand) },
    ...subcommands,
  ];
}

const flagsOf = ({ short, long }: Option): string[] => [short, long].filter((flag) => flag !== undefined);
const takesRevision = ({ flags }: Option): boolean => /<(?:tree-ish|revision)>/.test(flags);
const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const REFS = "git for-each-ref --format='%(refname:short)' 2>/dev/null";

/** The body that bash and zsh share: it sets `choices` from `sub`, `previous` and `current`. */
function posixChoices(places: readonly Place[]): string {
  const arms = places.map(({ subcommand = '', options, words }) => {
    const values = options
      .filter(({ required }) => required)
      .map(
        (option) =>
          `      ${flagsOf(option).join('|')}) choices=${takesRevision(option) ? `$(${REFS})` : quote(option.argChoices?.join(' ') ?? '')} ;;`,
      );
    const rest = `      *) if [[ $current == -* ]]; then choices=${quote(options.flatMap(flagsOf).join(' '))}; else choices=${quote(words.join(' '))}; fi ;;`;
    return [`    ${quote(subcommand)}) case $previous in`, ...values, rest, '    esac ;;'].join('\n');
  });
  return ['  case $sub in', ...arms, '  esac'].join('\n');
}

function findSubcommand(places: readonly Place[], earlierWords: string): string {
  const names = places.flatMap(({ subcommand }) => subcommand ?? []);
  return names.length === 0
    ? ''
    : `  for word in ${earlierWords}; do case $word in ${names.join('|')}) sub=$word; break ;; esac; done\n`;
}

const functionName = ([{ command }]: readonly Place[]): string => `_complete_${command.replaceAll('-', '_')}`;

const bash = (places: readonly Place[]): string => `${functionName(places)}() {
  local word choices sub='' current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
${findSubcommand(places, `"\${COMP_WORDS[@]:1:COMP_CWORD-1}"`)}${posixChoices(places)}
  # Not compgen -W, which would run a command substitution in the name of a branch.
  COMPREPLY=()
  while IFS= read -r word; do
    if [[ $word && $word == "$current"* ]]; then printf -v word %q "$word"; COMPREPLY+=("$word"); fi
  done <<< "\${choices// /$'\\n'}"
}
complete -o default -F ${functionName(places)} ${places[0].command}
`;

const zsh = (places: readonly Place[]): string => `${functionName(places)}() {
  local word choices sub='' current=\${words[CURRENT]} previous=\${words[CURRENT-1]}
${findSubcommand(places, `\${words[2,CURRENT-1]}`)}${posixChoices(places)}
  if [[ -n $choices ]]; then compadd -- \${=choices}; else _files; fi
}
compdef ${functionName(places)} ${places[0].command}
`;

function fish(places: readonly Place[]): string {
  const subcommands = places.flatMap(({ subcommand }) => subcommand ?? []).join(' ');
  const lines = places.flatMap(({ command, subcommand, options, words }) => {
    const condition = subcommand
      ? `__fish_seen_subcommand_from ${subcommand}`
      : subcommands && `not __fish_seen_subcommand_from ${subcommands}`;
    const start = `complete -c ${command}${condition && ` -n ${quote(condition)}`}`;
    const optionLines = options.map((option) => {
      const flags = flagsOf(option).map((flag) =>
        flag.startsWith('--') ? `-l ${flag.slice(2)}` : `-s ${flag.slice(1)}`,
      );
      const choices = takesRevision(option) ? `(${REFS})` : option.argChoices?.join(' ');
      return [
        start,
        ...flags,
        ...(choices ? ['-x -a', quote(choices)] : option.required ? ['-r'] : []),
        '-d',
        quote(option.description),
      ].join(' ');
    });
    return words.length > 0 ? [`${start} -f -a ${quote(words.join(' '))}`, ...optionLines] : optionLines;
  });
  return `${lines.join('\n')}\n`;
}

// What the shell's completion of git needs for `git attrs`. In bash, that adds no space after a word.
const THROUGH_GIT: Readonly<Record<string, string>> = {
  bash: `_git_attrs() {
  _complete_git_attrs
  COMPREPLY=("\${COMPREPLY[@]/%/ }")
}
`,
  zsh: '_git-attrs() { _complete_git_attrs; }\n',
  fish: `function _git_attrs
  complete -C (commandline -cp | string replace -r '^.*? attrs ' 'git-attrs ')
end
complete -c git -f -n '__fish_git_using_command attrs' -a '(_git_attrs)'
`,
};

/** A script that teaches `shell` the options of both commands. */
export function completionScript(shell: string, gitAttrs: Command): string {
  const write = shell === 'fish' ? fish : shell === 'zsh' ? zsh : bash;
  const scripts = [gitAttrs, defineCommand().command].map((program) => write(placesOf(program)));
  return [...scripts, THROUGH_GIT[shell]].join('\n');
}
