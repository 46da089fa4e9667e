import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Sandbox } from '../support/sandbox.js';

const JSON_HELPERS = String.raw`
lines() { node -e 'const all = fs.readFileSync(0, "utf8"); for (const line of eval(process.argv[1])) console.log(line)' "$1"; }
pick() { lines "all.split('\n').filter(Boolean).map(JSON.parse).map((r) => JSON.stringify($1))"; }
report() {
  local test=$1; shift
  { git-attrs lint --format json "$@" || [ $? = 1 ]; } |
    lines "JSON.parse(all).findings.filter((f) => ($test)).map((f) => f.rule + ' ' + f.file + (f.line ? ':' + f.line : ''))" | sort -uV
}
finds() { local rule=$1; shift; report "f.rule == '$rule'" "$@" | cut -d' ' -f2-; }
complaints() { report "f.severity != 'info'" "$@"; }
`;

function scenariosIn(text) {
  return text
    .split(/^=== /m)
    .slice(1)
    .map((block) => {
      const [name, ...steps] = block.trimEnd().split(/\n(?=[%$~#] )/);
      return { name, steps: steps.map((step) => step.split('\n')) };
    });
}

function recordingOf(mark, output, box) {
  const text = output.replaceAll(box.root, '$ROOT').replace(/^usage: [\s\S]*/m, 'usage: ...\n');
  const lines = text
    .replace(/([^\n])$/, '$1<no-eol>\n')
    .split('\n')
    .slice(0, -1);
  const inHex = (byte) => `<${Buffer.from(byte, 'latin1').toString('hex')}>`;
  return lines.map((line) => (line ? `${mark} ${line.replace(/[^ -~]| $/g, inHex)}` : mark));
}

function replay(box, [command, ...expected]) {
  const script = (/\b(?:pick|report|finds|complaints)\b/.test(command) ? JSON_HELPERS : '') + command.slice(2);
  if (command[0] === '%') box.sh(script);
  if (command[0] !== '$' && command[0] !== '~') return;
  const { stdout, stderr, status } = box.bash(script);
  const anyMessageDoes = command[0] === '~' && /^(?:fatal|error|warning): /m.test(stderr) && !/^\s+at /m.test(stderr);
  const messages = anyMessageDoes ? ['! <a message>'] : recordingOf('!', stderr, box);
  expect([...recordingOf('>', stdout, box), ...messages, ...(status ? [`? ${status}`] : [])], command).toEqual(
    expected,
  );
}

for (const folder of ['git', 'contract']) {
  for (const file of readdirSync(new URL(folder, import.meta.url))) {
    describe(`${folder}/${file}`, () => {
      test.each(scenariosIn(readFileSync(new URL(`${folder}/${file}`, import.meta.url), 'utf8')))(
        '$name',
        ({ steps }) => {
          const box = new Sandbox();
          for (const step of steps) replay(box, step);
        },
      );
    });
  }
}
