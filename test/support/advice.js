// Carries out the advice of a finding from its message alone, as a reader would.
import { existsSync } from 'node:fs';

const QUOTED_LINES = '((?:`[^`]+`(?:, then )?)+)';
const linesIn = (quoted) => quoted.match(/`[^`]+`/g).map((each) => Buffer.from(each.slice(1, -1)).toString('latin1'));

function edit(box, file, change) {
  const lines = existsSync(box.path(file)) ? box.read(file).replace(/\n$/, '').split('\n') : [];
  change(lines);
  box.write({ [file]: `${lines.join('\n')}\n` });
}

const commit = (box) =>
  box.sh("git add -- '*.gitattributes' 2>/dev/null; git commit -qm fix --allow-empty 2>/dev/null");

/** Each form of advice, and what to do for it. */
const STEPS = [
  [
    `Write ${QUOTED_LINES}\\.`,
    (box, { file, line }, quoted) => edit(box, file, (lines) => lines.splice(line - 1, 1, ...linesIn(quoted))),
  ],
  [
    `Add ${QUOTED_LINES} at the end of \`([^\`]+)\``,
    (box, _, quoted, file) => edit(box, file, (lines) => lines.push(...linesIn(quoted))),
  ],
  [
    `Add ${QUOTED_LINES} at the start of \`([^\`]+)\``,
    (box, _, quoted, file) => edit(box, file, (lines) => lines.unshift(...linesIn(quoted))),
  ],
  [
    `add ${QUOTED_LINES} to the top`,
    (box, _, quoted) => edit(box, '.gitattributes', (lines) => lines.push(...linesIn(quoted))),
  ],
  ['Delete this line', (box, { file, line }) => edit(box, file, (lines) => lines.splice(line - 1, 1))],
  ['Delete line (\\d+)', (box, { file }, line) => edit(box, file, (lines) => lines.splice(line - 1, 1))],
  [
    'Move line (\\d+) above line (\\d+)',
    (box, { file }, from, to) => edit(box, file, (lines) => lines.splice(to - 1, 0, ...lines.splice(from - 1, 1))),
  ],
  ['Rename it to `([^`]+)`', (box, { file }, name) => box.run('git', ['mv', file, name])],
  [
    '[Rr]un `(git-crypt unlock)`',
    (box, _, command) => box.sh(`[ -e .git/git-crypt/keys/default ] || ${command} "$ROOT/key"`),
  ],
  ['[Rr]un `((?!git-crypt unlock)[^`]+)`', (box, _, command) => box.sh(command)],
];

/** Runs a command of ours, commits, and then does the set-up that it asks for. */
function runOurs(box, command) {
  const said = box.sh(`${command} || [ $? = 1 ]`);
  commit(box);
  if (said.includes('`git lfs install`')) box.sh('git lfs install');
  if (said.includes('`git-crypt unlock`')) box.sh('git-crypt unlock "$ROOT/key" 2>/dev/null');
}

/** Returns how many steps it took. It commits the attribute files and what has been staged, and no more. */
export function follow(box, finding) {
  const command = /`(git-attrs (?:repair|init)[^`]*)`/.exec(finding.message)?.[1];
  if (command) {
    runOurs(box, command);
    return 1;
  }
  const steps = STEPS.flatMap(([form, act]) =>
    Array.from(finding.message.matchAll(new RegExp(form, 'g')), (match) => ({ match, act })),
  );
  for (const { match, act } of steps.sort((a, b) => a.match.index - b.match.index))
    act(box, finding, ...match.slice(1));
  commit(box);
  return steps.length;
}
