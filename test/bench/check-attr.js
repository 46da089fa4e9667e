import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generatePaths, shuffled } from './generate.js';
import { CHECK_ATTR, compare, expectEqual, NODE, peakMemory, printHeading, quote, sh } from './measure.js';

const ALL = '-a --stdin -z';

export function writeList(scratch, name, paths) {
  writeFileSync(join(scratch, name), paths.map((path) => `${path}\0`).join(''), 'latin1');
  return quote(join(scratch, name));
}

export const trackedPaths = (cwd) => sh('git ls-files -z', cwd).toString('latin1').split('\0').slice(0, -1);

/** What a server does without `--source`. */
export function withTemporaryIndex(scratch, revision, command) {
  const index = quote(join(scratch, 'index'));
  return `export GIT_INDEX_FILE=${index}; rm -f ${index}; git read-tree ${revision} && ${command}`;
}

export function bulk(cwd, scratch, yardstick) {
  const paths = trackedPaths(cwd);
  const sorted = writeList(scratch, 'sorted', paths);
  const mixed = writeList(scratch, 'shuffled', shuffled(paths));
  const both = (args) => ({ cwd, ours: `${CHECK_ATTR} ${args}`, baseline: `git check-attr ${args}` });
  compare({ work: 'work tree, sorted', ...both(`${ALL} < ${sorted}`) });
  if (yardstick) {
    compare({
      work: 'work tree, sorted',
      ...both(`${ALL} < ${sorted}`),
      baseline: `${NODE} ${quote(yardstick)} < ${sorted}`,
      baselineName: 'yardstick',
      unlike: true,
    });
  }
  compare({ work: '`--cached`, shuffled', ...both(`--cached ${ALL} < ${mixed}`) });
  compare({
    work: '`--source HEAD`, sorted',
    cwd,
    ours: `${CHECK_ATTR} --source HEAD ${ALL} < ${sorted}`,
    baseline: withTemporaryIndex(scratch, 'HEAD', `git check-attr --cached ${ALL} < ${sorted}`),
    baselineName: 'temporary index',
  });
}

export function start(cwd) {
  const paths = trackedPaths(cwd);
  const args = `text -- ${quote(paths[paths.length >> 1])}`;
  const ours = `${CHECK_ATTR} --source HEAD ${args}`;
  compare({
    work: 'one path, `--source HEAD`',
    cwd,
    ours,
    baseline: `${NODE} -e 0`,
    baselineName: '`node -e 0`',
    unlike: true,
  });
  compare({
    work: 'one path, work tree',
    cwd,
    ours: `${CHECK_ATTR} ${args}`,
    baseline: `git check-attr ${args}`,
  });
  compare({
    work: 'one path at the top, work tree',
    cwd,
    ours: `${CHECK_ATTR} text README.md`,
    baseline: 'git check-attr text README.md',
  });
}

const letters = (i) =>
  [...i.toString(26).padStart(3, '0')].map((digit) => String.fromCharCode(97 + Number.parseInt(digit, 26)));
const RULE_KINDS = {
  '`*.ext`': (i) => `*.${letters(i).join('')}`,
  '`*.[eE][xX][tT]`': (i) =>
    `*.${letters(i)
      .map((letter) => `[${letter}${letter.toUpperCase()}]`)
      .join('')}`,
  'literal paths': (i, paths) => paths[i * 29],
};

/** The same paths under ever more rules. Git, which would take minutes, checks a sample. */
export function rules(scratch) {
  printHeading('300,000 generated paths, `--cached`, by the number of rules');
  const paths = generatePaths(300_000);
  const list = writeList(scratch, 'paths', paths);
  const sample = writeList(scratch, 'sample', paths.slice(0, 3000));
  const cwd = join(scratch, 'rules');
  mkdirSync(cwd);
  sh('git init -q', cwd);
  for (const [kind, pattern] of Object.entries(RULE_KINDS)) {
    for (const ignoreCase of [false, true]) {
      const command = (count, program, input) => {
        const file = join(scratch, `rules-${count}`);
        writeFileSync(
          file,
          Array.from({ length: count }, (_, i) => `${pattern(i, paths)} filter=lfs diff=lfs merge=lfs -text\n`).join(
            '',
          ),
        );
        const settings = `-c core.ignoreCase=${ignoreCase} -c core.attributesFile=${quote(file)}`;
        return `${program === 'git' ? `git ${settings} check-attr` : `${CHECK_ATTR} ${settings}`} --cached ${ALL} < ${input}`;
      };
      for (const count of [1000, 10_000]) {
        const work = `${count} rules, ${kind}${ignoreCase ? ', `core.ignoreCase`' : ''}`;
        expectEqual(work, sh(command(count, 'ours', sample), cwd), sh(command(count, 'git', sample), cwd));
        compare({
          work,
          cwd,
          ours: command(count, 'ours', list),
          baseline: command(100, 'ours', list),
          baselineName: '100 rules',
          unlike: true,
        });
      }
      if (ignoreCase) continue;
      // Reading the rules is paid once, whatever the number of paths, so it is shown apart.
      const one = writeList(scratch, 'one', paths.slice(0, 1));
      compare({
        work: 'the same 10000, one path',
        cwd,
        ours: command(10_000, 'ours', one),
        baseline: command(100, 'ours', one),
        baselineName: '100 rules',
        unlike: true,
      });
    }
  }
}

export function memory(scratch) {
  const cwd = join(scratch, 'memory');
  mkdirSync(cwd);
  sh("git init -q && echo '*.c text' > .gitattributes", cwd);
  const script = `seq -f 'some/directory%.0f/file.c' 10000000 | ${CHECK_ATTR} -a --stdin`;
  console.log(`\n10,000,000 paths in distinct directories: ${peakMemory(script, cwd)} MiB at the peak`);
}
