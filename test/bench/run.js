// npm run bench -- [--only SUITE,...] [--node PROGRAM] [--yardstick SCRIPT] [REPOSITORY...]
// A yardstick is a Node script to compare `bulk` with. It is run in the work tree, with the sorted paths as its input.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { bulk, memory, rules, start, trackedPaths } from './check-attr.js';
import { costly, large } from './costly.js';
import { generateRepository } from './generate.js';
import { batch, lint, ls, requests, since } from './git-attrs.js';
import { install, NODE, printHeading, sh } from './measure.js';
import { soak } from './soak.js';

const FOR_EACH_REPOSITORY = { bulk, start, batch, requests, ls, lint, since };
const STANDALONE = { rules, memory, costly, large, soak };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, node: { type: 'string' }, yardstick: { type: 'string' } },
});
const asGiven = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
const known = Object.keys({ ...FOR_EACH_REPOSITORY, ...STANDALONE });
const wanted = values.only?.split(',') ?? known;
if (wanted.some((name) => !known.includes(name))) throw new Error(`the suites are: ${known.join(', ')}`);
const chosen = (suites) => wanted.flatMap((name) => suites[name] ?? []);

const scratch = mkdtempSync(join(tmpdir(), 'check-attr-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
install(scratch, asGiven(values.node) ?? process.execPath);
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
for (const suite of chosen(STANDALONE)) await suite(scratch);
