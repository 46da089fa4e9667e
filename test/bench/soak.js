import { exec, spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { randomNumbers } from './generate.js';
import { ENV, launcher, nodePath, printRow } from './measure.js';

const REPOSITORIES = 100;
const REQUESTS = Number(process.env.SOAK_REQUESTS ?? 100_000);
const ROWS = 5;
/** Small enough to fill early, so that any growth after that is a leak. */
const CACHE_BYTES = 8 << 20;
const WORKERS = 2;
/** With workers, this many requests are under way at once. */
const CLIENTS = 4;
const run = promisify(exec);

/** Commits version `n`. Both attribute files name the repository and the version, and so does the one file in `v`. */
function commit(root, repo, n) {
  const put = (path, text) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
  const stream = [
    `commit refs/heads/main\ncommitter A <a@example.com> ${1e9 + n} +0000\ndata 0\n${n ? 'from refs/heads/main^0\nD v\n' : ''}`,
    put('.gitattributes', `* top=${repo}-${n}\n`),
    put('d/.gitattributes', `* deep=${repo}-${n}\n!dropped text\n`),
    put('d/f', ''),
    put(`v/${repo}-${n}`, ''),
  ];
  const started = run('git fast-import --quiet', { cwd: join(root, String(repo)), env: ENV });
  started.child.stdin.end(stream.join(''));
  return started;
}

const named = (items, name) => items.find((item) => item.name === name);
const versionIn = (path) => path.replace('v/', '');

/** Each is a request, and a function that gives every mention of the version in its answer. */
const QUESTIONS = [
  [{ paths: ['d/f'] }, ({ results: [{ attrs }] }) => [attrs.top, attrs.deep]],
  [{ since: 'first' }, ({ results }) => [versionIn(results.at(-1).path), results[1].attrs.deep]],
  [
    { op: 'explain', paths: ['d/f'] },
    ({ result }) => ['top', 'deep'].map((name) => named(result.paths[0].attributes, name).value),
  ],
  [{ op: 'ls', pathspecs: ['v'] }, ({ result }) => [versionIn(result.paths.join())]],
  [
    { op: 'diff', since: 'first', pathspecs: ['d/f'] },
    ({ result }) => ['top', 'deep'].map((name) => named(result.paths[0].changes, name).new.value),
  ],
  [
    { op: 'lint', require: ['v/* eol=lf'] },
    ({ result }) => [versionIn(result.findings.find(({ rule }) => rule === 'requirement').paths.join())],
  ],
];

function mentionsIn(answer, read) {
  try {
    return read(answer);
  } catch {
    return [undefined];
  }
}

/** A running `batch`, whose `ask` matches answers to requests by their id. */
function startBatch(root, options) {
  const args = [launcher('git-attrs'), 'batch', '--root', root, `--cache-bytes=${CACHE_BYTES}`, ...options];
  const child = spawn(nodePath, args, { env: ENV, stdio: ['pipe', 'pipe', 'inherit'] });
  const waiting = new Map();
  createInterface({ input: child.stdout })
    .on('line', (line) => {
      const answer = JSON.parse(line);
      waiting.get(answer.id)(answer);
      waiting.delete(answer.id);
    })
    .on('close', () => {
      for (const resolve of waiting.values()) resolve({ error: 'batch has ended' });
    });
  const ask = (request) =>
    new Promise((resolve) => {
      waiting.set(request.id, resolve);
      child.stdin.write(`${JSON.stringify(request)}\n`);
    });
  return { child, ask };
}

/** Asks every kind of question of one process, and fails at the first wrong answer. */
async function question({ child, ask }, clients, { versions, churned }) {
  const random = randomNumbers();
  let sent = 0;
  let timeouts = 0;
  printRow('Requests', 'Timeouts', 'Commits', '`git gc` runs', 'MiB', 'Descriptors');
  printRow(...Array(6).fill('---'));
  const askOne = async (id) => {
    // Every third request goes to the repository that is being changed just then.
    const repo = id % 3 ? random(REPOSITORIES) : churned.busy;
    const before = versions[repo];
    // Never as far back as `first`, which `since` compares with.
    const back = random(before);
    const [fields, read] = QUESTIONS[random(QUESTIONS.length)];
    // Some are cut off wherever they happen to be, which must spoil no later answer.
    const timeout = id % 20 ? undefined : 1;
    const request = { id, repo: String(repo), source: `main~${back}`, timeout, ...fields };
    const answer = await ask(request);
    if (timeout && answer.error?.code === 'TIMEOUT') return void timeouts++;
    const mentions = new Set(mentionsIn(answer, read));
    // A commit may have landed that we have not yet heard of.
    const allowed = Array.from({ length: versions[repo] + 2 - before }, (_, i) => `${repo}-${before + i - back}`);
    if (mentions.size !== 1 || !allowed.includes([...mentions][0]))
      throw new Error(`a wrong answer to ${JSON.stringify(request)}: ${JSON.stringify(answer)}`);
  };
  const client = async () => {
    while (sent < REQUESTS) {
      const id = ++sent;
      await askOne(id);
      if (id % Math.floor(REQUESTS / ROWS)) continue;
      const memory = Math.round(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1] / 1024);
      const descriptors = readdirSync(`/proc/${child.pid}/fd`).length;
      printRow(id.toLocaleString('en'), timeouts, churned.commits, churned.collections, memory, descriptors);
    }
  };
  try {
    await Promise.all(Array.from({ length: clients }, client));
  } finally {
    sent = REQUESTS;
    child.stdin.end();
  }
}

/** `batch` under constant commits and `git gc`, without workers and with them. Needs Linux. */
export async function soak(scratch) {
  const root = join(scratch, 'soak');
  mkdirSync(root);
  const versions = Array(REPOSITORIES).fill(1);
  for (const repo of versions.keys()) {
    await run(`git init -q --bare -b main ${repo}`, { cwd: root, env: ENV });
    await commit(root, repo, 0);
    await run('git tag first main', { cwd: join(root, String(repo)), env: ENV });
    await commit(root, repo, 1);
  }
  const random = randomNumbers();
  const churned = { commits: 0, collections: 0, busy: 0, goesOn: true };
  const churn = async () => {
    for (; churned.goesOn; churned.busy = random(REPOSITORIES)) {
      await commit(root, churned.busy, versions[churned.busy] + 1);
      versions[churned.busy]++;
      if (++churned.commits % 2) continue;
      await run('git gc -q --prune=now', { cwd: join(root, String(churned.busy)), env: ENV });
      churned.collections++;
    }
  };
  const churning = churn();
  try {
    console.log(`\nSoak: ${REPOSITORIES} repositories in one \`batch\` process\n`);
    await question(startBatch(root, []), 1, { versions, churned });
    console.log(`\nThe same with ${WORKERS} workers, and ${CLIENTS} requests at a time\n`);
    await question(startBatch(root, [`--workers=${WORKERS}`]), CLIENTS, { versions, churned });
  } finally {
    churned.goesOn = false;
    await churning;
  }
}
