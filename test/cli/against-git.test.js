import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyPath, attributeFile, attributeFiles, pathsAmongFiles, seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const untidyPath = fc.oneof(
  { weight: 6, arbitrary: anyPath },
  fc.constantFrom('.', './a', 'a//b', 'a/../b', 'a/.', 'a/..', '...', 'a"b', 'a\tb'),
);
const question = fc.constantFrom('-a', '-a', 'x y text', 'm binary diff');

test('random files and paths give the bytes that git gives, from every source', () => {
  const box = new Sandbox();
  const compare = (files, info, user, paths, names, nul, ignoreCase, quotePath) => {
    box.sh('rm -rf a b A .git/index');
    box.write({ '.git/info/attributes': '', '../home/.config/git/attributes': '' }).commit(files);
    box.write({ '.git/info/attributes': info ?? '', '../home/.config/git/attributes': user ?? '' });
    const input = paths.map((path) => path + (nul ? '\0' : '\n')).join('');
    const settings = `-c core.ignoreCase=${ignoreCase} -c core.quotePath=${quotePath}`;
    const rest = `--stdin ${nul ? '-z' : ''} ${names} 2>&1`;
    box.expectSameAsGit(`GLOBAL(${settings}) CHECK ${rest}`, { input });
    box.expectSameAsGit(`mkdir -p a && cd a && GLOBAL(${settings}) CHECK --cached ${rest}`, { input });
    const gits = box.bash(
      `export GIT_INDEX_FILE=../index; git read-tree HEAD 2>/dev/null && git ${settings} check-attr --cached ${rest}`,
      { input },
    );
    expect(box.bash(`check-attr ${settings} --source HEAD ${rest}`, { input })).toEqual(gits);
  };
  const outer = fc.option(attributeFile, { freq: 2 });
  const flag = fc.boolean();
  fc.assert(
    fc.property(attributeFiles, outer, outer, pathsAmongFiles(120, untidyPath), question, flag, flag, flag, compare),
    seeded(sized(5, 30)),
  );
});

test('random command lines end as they do in git', () => {
  const box = new Sandbox().commit({ '.gitattributes': '* text x=1\n' });
  // Nothing here is, or abbreviates, an option that git 2.39 lacks.
  const word = fc.constantFrom(
    ...[
      'text',
      'x',
      'f',
      'g',
      "'a b'",
      "''",
      '-',
      '--',
      '--',
      '-a',
      '-z',
      '-az',
      '-za',
      '--all',
      '--al',
      '--cached',
      '--c',
      '--stdin',
      '--st',
    ],
    ...[
      '--no-all',
      '--no-c',
      '--no-stdin',
      '--all=1',
      '--no-all=',
      '--nope',
      '--no-nope',
      '-q',
      '-aq',
      '-all',
      '-cac',
      '-no-x',
      '../out',
    ],
  );
  const compare = (words) => void box.expectSameAsGit(`CHECK ${words.join(' ')} <<< f`);
  fc.assert(fc.property(fc.array(word, { maxLength: 5 }), compare), seeded(sized(30, 120)));
});

test.each([
  ['a path too long for the system', 'CHECK x $(printf "dddddddd/%.0s" $(seq 470))f'],
  ['a path that is too long only with the top before it', 'CHECK x $(printf "dddddddd/%.0s" $(seq 453))f'],
  ['a name too long for the system', 'CHECK x $(printf "d%.0s" $(seq 300))/f'],
  ['a dangling link', 'mkdir -p d && ln -sf nowhere d/.gitattributes && CHECK -a d/f'],
  ['a directory as the user file', 'mkdir -p d && GLOBAL(-c core.attributesFile=d) CHECK -a f'],
  ['a pipe as the user file', 'GLOBAL(-c core.attributesFile=/dev/fd/9) CHECK -a f 9< <(sleep 0.2; echo "* piped")'],
  ['control characters in a message', "CHECK x $'../\\e[0m'"],
  ['an absolute path below a missing directory', 'CHECK x $ROOT/no/such/f'],
  ['warnings among answers for arguments', 'w d/.gitattributes "* #" && CHECK x f d/f ../f 2>&1'],
  ['a closed standard input', 'CHECK --stdin x <&-'],
  ['a NUL in a quoted line', 'echo \'"f\\000g"\' | CHECK --stdin -a'],
  ['bytes in the environment', "w $'l\\xe9/git/attributes' '* user' && XDG_CONFIG_HOME=$PWD/$'l\\xe9' CHECK -a f"],
])('%s', (_, script) => {
  new Sandbox().write({ '.gitattributes': '* x\n' }).expectSameAsGit(script);
});

test('a long input gives the bytes of git on both streams', () => {
  const box = new Sandbox().commit({ '.gitattributes': '*1.c text\nd2*/** eol=lf\n' });
  const { stdout } = box.expectSameAsGit("seq 20000 | sed 's|.*|d&/f&.c|' | CHECK -a --stdin");
  expect(stdout).toContain('d19991/f19991.c: text: set\n');
});

test('a co-process sees edits to the work tree when git would', () => {
  const { stdout } = new Sandbox().expectSameAsGit(`
    w d/.gitattributes '* v=1'
    coproc { CHECK --stdin v; }
    ask() { echo $1 >&\${COPROC[1]}; read -r line <&\${COPROC[0]}; echo "$line"; }
    ask d/f; w d/.gitattributes '* v=2'; ask d/f; ask f; ask d/f`);
  expect(stdout).toBe('d/f: v: 1\nd/f: v: 1\nf: v: unspecified\nd/f: v: 2\n');
});
