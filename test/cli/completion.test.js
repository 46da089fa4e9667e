import { expect, test } from 'vitest';
import { canRun, Sandbox } from '../support/sandbox.js';

const CASES = [
  ['git-attrs l', ['lint', 'log', 'ls']],
  ['git-attrs -C . lint --s', ['--show-info', '--since', '--source', '--strict']],
  ['git-attrs lint --format s', ['sarif']],
  ['git-attrs ls -r ma', ['main']],
  ['git-attrs completion f', ['fish']],
  ['check-attr --st', ['--stdin']],
];

const SHELLS = {
  bash: (line, name) =>
    `source <(git-attrs completion bash); COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); ${name}; printf '%s\\n' "\${COMPREPLY[@]}"`,
  // Outside the line editor, zsh's own two functions need stand-ins.
  zsh: (line, name) =>
    `compdef() { :; }; compadd() { shift; print -l -- \${(M)@:#$words[-1]*}; }; source <(git-attrs completion zsh); words=(${line}); CURRENT=$#words; ${name}`,
  fish: (line) =>
    `git-attrs completion fish | source; complete -C '${line}' | cut -f1 | string match -- (string split ' ' -- '${line}')[-1]'*'`,
};

for (const [shell, script] of Object.entries(SHELLS)) {
  test.runIf(canRun(shell))(`${shell} completes commands, options and values`, () => {
    const box = new Sandbox().commit();
    for (const [line, expected] of CASES) {
      const { stdout, stderr } = box.run(shell, [
        '-c',
        script(line, `_complete_${line.split(' ')[0].replace('-', '_')}`),
      ]);
      expect({ words: stdout.trim().split('\n').sort(), stderr }, line).toEqual({ words: expected, stderr: '' });
    }
  });
}

test("bash does not run what a branch's name holds", () => {
  const box = new Sandbox().commit();
  box.sh("git branch 'x$(>ran)'");
  expect(box.sh(`${SHELLS.bash('git-attrs ls -r x', '_complete_git_attrs')}; ls`)).toBe('x\\$\\(\\>ran\\)');
});

/** Each goes through the completion of git that the shell has. */
const THROUGH_GIT = {
  bash: (line) =>
    `source /usr/share/bash-completion/completions/git; source <(git-attrs completion bash)
    COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); __git_wrap__git_main; printf '%s\\n' "\${COMPREPLY[@]}"`,
  // Only a line editor completes, so this types into one.
  zsh: (line) =>
    `zmodload zsh/zpty; zpty editor zsh -f
    zpty -w editor 'bindkey -e; autoload compinit; compinit -uD; source <(git-attrs completion zsh)'
    zpty -w editor $'${line}\\t\\C-aset -- \\C-e; print "<$@[-1]>"; exit'
    zpty -r editor > ../screen; grep -ao '<[a-z-]*>' ../screen | tr -d '<>'`,
  fish: SHELLS.fish,
};

for (const [shell, script] of Object.entries(THROUGH_GIT)) {
  test.runIf(canRun(shell))(`${shell} completes \`git attrs\` too`, () => {
    const box = new Sandbox().commit();
    const complete = (line) => box.run(shell, ['-c', script(line)]).stdout.trim();
    expect(['git attrs expl', 'git -C . attrs lint --stri'].map(complete)).toEqual(['explain', '--strict']);
  });
}
