import { code } from '../../inspect/readings.js';
import type { LintRule } from '../rule.js';

interface DriverKind {
  /** Git 2.55's. `diff=lfs` and `merge=lfs` are what Git LFS writes, and it never configures them. */
  readonly builtIn: readonly string[];
  readonly effect: string;
  readonly setting: string;
}

const DIFF_DRIVERS =
  'ada bash bibtex cpp csharp css default dts elixir fortran fountain golang html ini java kotlin markdown matlab objc pascal perl php python r ruby rust scheme swift tex';

const KINDS = new Map<string, DriverKind>([
  ['diff', { builtIn: [...DIFF_DRIVERS.split(' '), 'lfs'], effect: 'shows an ordinary diff', setting: 'xfuncname' }],
  ['merge', { builtIn: ['text', 'binary', 'union', 'lfs'], effect: 'merges in the ordinary way', setting: 'driver' }],
  ['filter', { builtIn: [], effect: 'stores the content unfiltered', setting: 'clean' }],
]);

export const undefinedDriver: LintRule = {
  id: 'undefined-driver',
  severity: 'info',
  summary: 'A driver that is neither built in nor configured here',
  about: 'line',
  *check({ project, gitConfig }) {
    const settled = new Set(
      [...KINDS].flatMap(([name, { builtIn }]) =>
        [...builtIn, ...gitConfig.subsections(name)].map((driver) => `${name}=${driver}`),
      ),
    );
    for (const { file, line } of project.lines()) {
      for (const word of line.kind === 'dropped' ? [] : line.words) {
        const { name, value } = word;
        const kind = KINDS.get(name);
        if (!kind || typeof value !== 'string' || settled.has(`${name}=${value}`)) continue;
        // Once is enough: the cause is the missing setting.
        settled.add(`${name}=${value}`);
        const message = `No ${name} driver ${code(value)} is built in or configured here, so git ${kind.effect}. Each clone has to set it up, as with ${code(`git config ${name}.${value}.${kind.setting} ...`)}.`;
        yield { place: { file, line, span: word }, message };
      }
    }
  },
};
