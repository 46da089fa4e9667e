import { exec, spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { randomNumbers } from './generate.js';
import { ENV, launcher, printRow } from './measure.js';

const REPOSITORIES = 100;
const REQUESTS = 100_000;
/** Small enough to fill early, so that any growth after that is a leak. */
const CACHE_BYTES = 8 << 20;
const run = promisify(exec);

/** Commits version `n`, in which both attribute files name the repository and the version. */
function commit(root, repo, n) {
  const put = (path, text) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
  const stream = [
    `commit refs/heads/main\ncommitter A <a@example.com> ${1e9 + n} +0000\ndata 0\n${n ? 'from refs/heads/main^0\n' : ''}`,
    put('.gitattributes', `* top=${repo}-${n}\n`),
    put('d/.gitattributes', `* deep=${repo}-${n}\n`),
  ];
  const started = run('git fast-import --quiet', { cwd: join(root, String(repo)), env: ENV });
  started.child.stdin.end(stream.join(''));
  return started;
}

/** One `batch` process under constant commits and `git gc`. It fails at the first wrong answer. Needs Linux. */
export async function soak(scratch) {
  const root = join(scratch, 'soak');
  mkdirSync(root);
  const versions = Array(REPOSITORIES).fill(0);
  for (const repo of versions.keys()) {
    await run(`git init -q --bare -b main ${repo}`, { cwd: root, env: ENV });
    await commit(root, repo, 0);
  }
  const server = spawn(
    process.execPath,
    [launcher('git-attrs'), 'batch', '--root', root, `--cache-bytes=${CACHE_BYTES}`],
    {
      env: ENV,
      stdio: ['pipe', 'pipe', 'inherit'],
    },
  );
  const answers = createInterface({ input: server.stdout })[Symbol.asyncIterator]();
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

  console.log(`\nSoak: ${REPOSITORIES} repositories in one \`batch\` process\n`);
  printRow('Requests', 'Commits', '`git gc` runs', 'MiB', 'Descriptors');
  printRow(...Array(5).fill('---'));
  try {
    for (let id = 1; id <= REQUESTS; id++) {
      // Every third request goes to the repository that is being changed just then.
      const repo = id % 3 ? random(REPOSITORIES) : churned.busy;
      const before = versions[repo];
      const back = random(before + 1);
      server.stdin.write(`${JSON.stringify({ id, repo: String(repo), source: `main~${back}`, paths: ['d/f'] })}\n`);
      const { value: line } = await answers.next();
      const { top, deep } = JSON.parse(line).results?.[0].attrs ?? {};
      // A commit may have landed that we have not yet heard of.
      const allowed = Array.from({ length: versions[repo] + 2 - before }, (_, i) => `${repo}-${before + i - back}`);
      if (top !== deep || !allowed.includes(top))
        throw new Error(`a wrong answer for main~${back} of ${repo}: ${line}`);
      if (id % (REQUESTS / 5)) continue;
      const memory = Math.round(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1] / 1024);
      printRow(
        id.toLocaleString('en'),
        churned.commits,
        churned.collections,
        memory,
        readdirSync(`/proc/${server.pid}/fd`).length,
      );
    }
  } finally {
    churned.goesOn = false;
    server.stdin.end();
    await churning;
  }
}
