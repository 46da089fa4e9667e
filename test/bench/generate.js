import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sh } from './measure.js';

const EXTENSIONS = ['c', 'h', 'txt', 'md', 'png', 'sh', 'json', 'cmake'];
const TOP_RULES = [
  '[attr]source whitespace=tab-in-indent style=c',
  '.git* export-ignore',
  ...['*.c source', '*.h source', '*.png binary', '*.sh eol=lf', '*.txt text', '*.md diff=markdown', '*.[1-9] eol=lf'],
  ...Array.from({ length: 50 }, (_, i) => `*.type${i} -text`),
];

/** Seeded, so that every run measures the same work. */
export function randomNumbers(seed = 1) {
  let state = seed;
  return (below) => {
    state = (state * 48_271) % 0x7fffffff;
    return state % below;
  };
}

export function shuffled(items) {
  const random = randomNumbers();
  return items
    .map((item) => [random(1 << 30), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

export function generatePaths(count) {
  const random = randomNumbers();
  return Array.from({ length: count }, (_, i) => {
    const leaf = Math.floor(i / 10);
    return `module${Math.floor(leaf / 400)}/component${Math.floor(leaf / 20) % 20}/part${leaf % 20}/file-${random(1e6)}-${i % 10}.${EXTENSIONS[random(8)]}`;
  });
}

/** A packed repository of 200 commits, with only its directories and attribute files checked out. */
export function generateRepository(directory, pathCount) {
  const paths = generatePaths(pathCount);
  const rules = new Map([['.gitattributes', `${TOP_RULES.join('\n')}\n`]]);
  for (let i = 0; i < pathCount; i += 700)
    rules.set(`${dirname(paths[i])}/.gitattributes`, `*.json generated=${i % 9}\n`);
  const put = ([path, text]) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
  const commit = (n) => `commit refs/heads/main\ncommitter A <a@example.com> ${1e9 + n} +0000\ndata 0\n`;
  const edits = Array.from(
    { length: 199 },
    (_, n) => commit(n + 1) + put([paths[(n * 97) % pathCount], `edit ${n}\n`]),
  );
  const stream = [commit(0), ...[...rules].map(put), ...paths.map((path) => put([path, `${path}\n`])), ...edits];
  for (const path of paths) mkdirSync(join(directory, dirname(path)), { recursive: true });
  for (const [path, text] of rules) writeFileSync(join(directory, path), text);
  sh('git init -q -b main && git fast-import --quiet && git read-tree main', directory, stream.join(''));
  return directory;
}
