import type { Word } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { misspellingsIn } from '../../diagnose/misspellings.js';
import { withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { kindStoredBy } from '../../effects/filters.js';
import { type Cure, guess } from '../cure.js';
import { type LineAt, replace } from '../judge/edits.js';
import { defineRule, type Problem } from '../judge/rule.js';

/** Git 2.55's. */
const DIFF_DRIVERS =
  'ada bash bibtex cpp csharp css default dts elixir fortran fountain golang html ini java kotlin markdown matlab objc pascal perl php python r ruby rust scheme swift tex'.split(
    ' ',
  );

/** Git LFS writes `diff=lfs merge=lfs` and never sets them up. Git for Windows brings `astextplain`. */
const KINDS = new Map([
  ['diff', { settled: [...DIFF_DRIVERS, 'lfs', 'astextplain'], effect: 'shows an ordinary diff' }],
  ['merge', { settled: ['text', 'binary', 'union', 'lfs'], effect: 'merges in the ordinary way' }],
  ['filter', { settled: [], effect: 'stores and checks out the content unfiltered' }],
]);

/** What people call the languages of the built-in drivers. */
const OTHER_NAMES = new Map(
  Object.entries({
    bash: 'sh shell zsh',
    cpp: 'c c++ cc cxx h hpp',
    csharp: 'cs c#',
    css: 'less sass scss',
    golang: 'go',
    html: 'htm xhtml',
    kotlin: 'kt',
    markdown: 'md',
    objc: 'objective-c objectivec',
    perl: 'pl',
    python: 'py python3',
    ruby: 'rb',
    rust: 'rs',
    tex: 'latex',
  }).flatMap(([driver, names]) => names.split(' ').map((name) => [name, driver])),
);

function cureFor(place: LineAt, word: Word, value: string): Cure {
  const { name } = word;
  const plain = value.toLowerCase();
  const builtIn = name === 'diff' && (DIFF_DRIVERS.includes(plain) ? plain : OTHER_NAMES.get(plain));
  if (builtIn) return guess(replace(place, [withText(place.line, word, `diff=${builtIn}`)]));
  const setUp = (command: string): Cure => guess(`Run ${code(command)} in each clone.`);
  if (kindStoredBy(value)) return setUp(value === 'lfs' ? 'git lfs install' : 'git-crypt unlock');
  if (name === 'merge' && value === 'ours') return setUp('git config merge.ours.driver true');
  return guess(
    `Each clone has to set it up under ${code(`${name}.${value}`)} in its configuration${name === 'diff' ? ', or else leave the word out' : ''}.`,
  );
}

export const undefinedDriver = defineRule({
  id: 'undefined-driver',
  harm: 'none',
  summary: 'A driver that is neither built in nor configured here',
  explanation:
    "A driver is a program that git's configuration must define. This `diff`, `merge` or `filter` driver is " +
    'neither built into git nor configured where `lint` runs. An empty value, and `astextplain` of Git for ' +
    'Windows, are not reported.',
  example: {
    given: 'w a.lock x',
    wrong: { shell: "echo '*.lock merge=ours' > .gitattributes" },
    right: { shell: 'git config merge.ours.driver true' },
  },
  about: 'line',
  reads: { drivers: true },
  *check({ project, drivers, isOwn }) {
    const settled = new Set(
      [...KINDS].flatMap(([name, kind]) => [...kind.settled, ''].map((driver) => `${name}=${driver}`)),
    );
    // A file that a program wrote may have a line for each path, and their fault is one.
    const firsts = new Map<string, { problem: Problem; paths: ByteString[] }>();
    for (const { file, line } of project.lines()) {
      for (const word of line.kind === 'dropped' ? [] : line.words) {
        const { name, value } = word;
        const kind = KINDS.get(name);
        if (!kind || typeof value !== 'string' || settled.has(`${name}=${value}`) || drivers.has(`${name}=${value}`))
          continue;
        // One command sets up all of a tool's drivers, and a misspelt filter has its own finding.
        if (name === 'diff' && kindStoredBy(value)) continue;
        if (misspellingsIn(line, isOwn).some((each) => each.word === word)) continue;
        const paths = line.kind === 'macro' ? project.pathsUnderMacro(line.name) : project.pathsOf(file, line);
        if (paths.length === 0) continue;
        const key = `${file.path}\0${name}=${value}`;
        const first = firsts.get(key);
        if (first) {
          for (const path of paths) first.paths.push(path);
          continue;
        }
        const problem: Problem = {
          place: { file, line, span: word },
          message: `No ${name} driver ${code(value)} is built in or configured here, so git ${kind.effect}.`,
          cure: cureFor({ file, line }, word, value),
          cause: `${name}=${value}`,
        };
        firsts.set(key, { problem, paths });
      }
    }
    for (const { problem, paths } of firsts.values()) yield { ...problem, paths: [...new Set(paths)] };
  },
});
