// npm run bench -- [OPTION...] [REPOSITORY...]. docs/performance.md describes the options.

import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { bulk, memory, rules, start, trackedPaths } from './check-attr.js';
import { costly, large } from './costly.js';
import { generateRepository } from './generate.js';
import { batch, lint, ls, requests, since } from './git-attrs.js';
import { status } from './isomorphic-git.js';
import { NODE, printHeading, quote, setUp, sh } from './measure.js';
import { push } from './push.js';
import { blobs, log, pathspecs } from './real.js';
import { repair } from './repair.js';
import { soak } from './soak.js';

/** These need only paths and attribute files. Each is called with a repository and a scratch folder. */
const FOR_EACH_REPOSITORY = { bulk, start, batch, requests, ls, lint, since };
/** These need real contents and history. Each is called with a clone of `--real` and a scratch folder. */
const FOR_REAL_REPOSITORY = { blobs, pathspecs, log, push };
/** These make their own input. Each is called with a scratch folder. */
const STANDALONE = { rules, large, status, repair };
/** The same, but they take minutes, so they run only when `--only` names them. */
const LONG = { memory, costly, soak };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    node: { type: 'string', default: process.execPath },
    against: { type: 'string', multiple: true, default: [] },
    real: { type: 'string', multiple: true, default: [] },
    seconds: { type: 'string', default: '3' },
    yardstick: { type: 'string' },
  },
});
const asGiven = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
const usual = Object.keys({ ...FOR_EACH_REPOSITORY, ...FOR_REAL_REPOSITORY, ...STANDALONE });
const known = [...usual, ...Object.keys(LONG)];
const wanted = values.only?.split(',') ?? usual;
if (wanted.some((name) => !known.includes(name))) throw new Error(`the suites are: ${known.join(', ')}`);
const chosen = (suites) => wanted.flatMap((name) => suites[name] ?? []);

const scratch = mkdtempSync(join(tmpdir(), 'check-attr-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
setUp(scratch, { node: asGiven(values.node), against: values.against.map(asGiven), seconds: Number(values.seconds) });
const version = (program) => sh(`${program} --version`).toString().trim();
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${version(NODE)}, built by ${process.version}, ${version('git')}`,
);

if (chosen(FOR_EACH_REPOSITORY).length > 0) {
  const given = positionals.map(asGiven);
  const generate = () =>
    [30_000, 300_000].map((count) => generateRepository(join(scratch, `generated-${count}`), count));
  for (const repository of given.length > 0 ? given : generate()) {
    printHeading(`${basename(repository)}, ${trackedPaths(repository).length.toLocaleString('en')} paths`);
    for (const suite of chosen(FOR_EACH_REPOSITORY)) suite(repository, scratch, asGiven(values.yardstick));
  }
}
if (chosen(FOR_REAL_REPOSITORY).length > 0) {
  if (values.real.length === 0) console.log('\nWithout --real, the suites for a real repository are left out.');
  for (const original of values.real.map(asGiven)) {
    // A clone, so that a suite may commit.
    const clone = mkdtempSync(join(scratch, 'real-'));
    sh(`git clone -q --shared ${quote(original)} .`, clone);
    printHeading(`${original} at ${sh('git rev-parse --short HEAD', clone).toString().trim()}`);
    for (const suite of chosen(FOR_REAL_REPOSITORY)) await suite(clone, scratch);
  }
}
for (const suite of chosen({ ...STANDALONE, ...LONG })) await suite(scratch);
