import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lowerLimits } from '../support/limits.js';
import { findingsIn } from '../support/lint.js';
import { seeded } from '../support/random.js';
import { Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const RULES = "w .gitattributes '*.psd filter=lfs -text' 'config/prod.yml filter=git-crypt'";
/** `sealed FILE TEXT` writes what git-crypt would store for that line. */
const SEALED = `sealed() { mkdir -p "$(dirname "$1")"; printf '\\0GITCRYPT\\0twelve bytes%s\\n' "$2" > "$1"; }`;

/** `base` is a tag from before the script. */
function after(script, earlier = ':') {
  const box = new Sandbox();
  box.sh(`${SEALED}; ${RULES}; sealed config/prod.yml 'a password'; ${earlier}; ci base; git tag base; ${script}`);
  return box;
}

const brief = (findings) =>
  findings.flatMap(({ severity, rule, paths }) => (severity === 'info' ? [] : `${severity} ${rule} ${paths}`));
const judged = async (box, options) => brief(await findingsIn(box, { commits: 'base..HEAD', ...options }));

describe('lint --commits', () => {
  test('names the commit of each finding, in the command, the library and batch', async () => {
    const box = after('w a.psd raw; ci add; git rm -q a.psd; ci remove');
    const commit = box.sh('git rev-parse HEAD~');
    const findings = await findingsIn(box, { commits: 'base..' });
    expect(findings).toMatchObject([
      { rule: 'lfs-not-pointer', commit, message: expect.stringContaining(commit.slice(0, 12)) },
    ]);
    const { status, stdout } = box.gitAttrs(['lint', '--commits', 'base..main', '--format', 'json']);
    expect([status, JSON.parse(stdout)]).toEqual([1, { findings }]);
    const answer = box.gitAttrs(['batch'], { input: '{"op":"lint","commits":"base..main"}\n' }).stdout;
    expect(JSON.parse(answer).result).toEqual({ findings });
  });

  test('does not blame a branch for what its base has fixed since', async () => {
    const fix = `git checkout -qb topic; w b; ci b; git checkout -q main; ${RULES}; ci fix`;
    const box = after(fix, "w a.c; echo '*.c eol=LF' >> .gitattributes");
    expect(await findingsIn(box, { source: 'topic', since: 'main' })).toHaveLength(1);
    expect(await judged(box, { commits: 'main..topic' })).toEqual([]);
  });

  test('starts from all the refs below a name, or from nothing', async () => {
    const box = after('w a.psd raw; ci a; git update-ref refs/remotes/origin/x HEAD; w b.psd more; ci b');
    const [a, b] = ['a', 'b'].map((name) => `error lfs-not-pointer ${name}.psd`);
    for (const [start, expected] of [
      ['origin/*', [b]],
      ['refs/remotes/*', [b]],
      ['refs/tags/*', [a, b]],
      ['nowhere/*', [a, b]],
      ['0'.repeat(40), [a, b]],
      ['HEAD', []],
    ])
      expect((await judged(box, { commits: `${start}..HEAD` })).sort(), start).toEqual(expected);
  });

  test('takes the configuration of its start, and no comment or replacement', async () => {
    const off = `w .gitattrs.json '{"rules":{"lfs-not-pointer":"off"}}'`;
    const comment = "sed -i '1i # gitattrs-ignore: lfs-not-pointer' .gitattributes";
    const box = after(`${off}; ${comment}; w a.psd raw; ci a; git replace HEAD base`);
    expect(await judged(box)).toEqual(['error lfs-not-pointer a.psd']);
    expect(await judged(box, { config: { ignore: ['a.psd'] } })).toEqual([]);
    expect(await judged(after('w a.psd raw; ci a', off))).toEqual([]);
  });

  test('refuses what is no range, and a shallow clone with advice that works', () => {
    const box = after('w a; ci a; w b; ci b; git clone -q --depth=1 --no-single-branch "file://$PWD" ../cut');
    const status = (...args) => box.gitAttrs(['lint', '--commits', ...args]).status;
    expect(
      [['main'], ['base...main'], ['base..', 'a'], ['base..', '--cached'], ['no..'], ['base:..']].map((args) =>
        status(...args),
      ),
    ).toEqual([2, 2, 2, 2, 128, 128]);
    box.sh('git -C ../cut fetch -q --depth=1 origin tag base');
    const run = () => box.gitAttrs(['lint', '--commits', 'base..HEAD'], { cwd: '../cut', env: { GIT_ADVICE: '1' } });
    const refused = run();
    expect(refused.status).toBe(128);
    box.sh(/`(git fetch.*)`/.exec(refused.stderr)[1], { cwd: '../cut' });
    expect(run().status).toBe(0);
  });

  test('lets a tree go that is too large to compare with, but no secret with it', async () => {
    const many = `ci first; blob=$(echo x | git hash-object -w --stdin)
      seq -f "100644 $blob 0\tbig/%g" 20000 | git update-index --index-info; ci() { git commit -qm "$1"; }`;
    const late = "w a.key plain; ci key; echo '*.key filter=git-crypt' >> .gitattributes; sealed a.key plain; ci rule";
    const box = after(
      `git rm -qr --cached big; ci remove; ci() { git add -A; git commit -qm "$1"; }; git tag removed; ${late}`,
      many,
    );
    lowerLimits({ callBytes: 2_000_000, bytesPerPath: 0 });
    await expect(findingsIn(box, { source: 'removed', since: 'base' })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
    expect(await judged(box, { commits: 'base..removed' })).toEqual([]);
    expect(await judged(box)).toEqual(['error unencrypted-secret a.key']);
  });
});

describe('a secret that leaves its rule', () => {
  const MOVE = 'git mv config/prod.yml config/live.yml';
  const exposed = ['error unencrypted-secret config/live.yml'];
  test.each([
    ['as it is stored', ':', MOVE, ['error ciphertext-untracked config/live.yml']],
    ['as the text of an unlocked work tree', ':', "rm config/prod.yml; w config/live.yml 'a password'", exposed],
    [
      'to another directory and extension',
      ':',
      "rm config/prod.yml; w prod.txt 'a password'",
      ['error unencrypted-secret prod.txt'],
    ],
    ['and has a plain next version', MOVE, 'w config/live.yml another', exposed],
    ['with a rule for its new place', ':', `${MOVE}; sed -i s/prod/live/ .gitattributes`, []],
    ['with its rule taken away', ':', "sed -i /prod/d .gitattributes; w config/prod.yml 'a password'", []],
    ['with its old rule taken away', MOVE, 'sed -i /prod/d .gitattributes; w config/live.yml open', []],
    ['by deletion, beside one file of its length', ':', "rm config/prod.yml; w b.txt 'a password'", []],
    ['by deletion, beside new files', ':', "rm config/prod.yml; w config/a.yml other; w b.txt 'a password'", []],
  ])('%s', async (_, earlier, script, expected) => {
    const box = after(`${script}; git add -A`, earlier === ':' ? ':' : `ci first; ${earlier}`);
    expect(brief(await findingsIn(box, { cached: true, since: 'base' }))).toEqual(expected);
    box.sh('ci change; w c; ci later');
    expect(await judged(box)).toEqual(expected);
    expect(await judged(box, { commits: `${'0'.repeat(40)}..HEAD` })).toEqual(expect.arrayContaining(expected));
  });

  test('may get its rule back in a later commit, unless it was stored in the clear', async () => {
    const rule = 'sed -i s/prod/live/ .gitattributes; ci rule';
    expect(await judged(after(`${MOVE}; ci move; ${rule}`))).toEqual([]);
    const box = after(`${MOVE}; ci move; w config/live.yml other; ci edit; git rm -q config/live.yml; ci remove`);
    expect(await judged(box)).toEqual(exposed);
  });
});

describe('random histories, pushed in random pieces', () => {
  const FILES = ['a.key', 'd/b.key', 'c.txt', 'd/e.txt'];
  const RULES_AT = { '.gitattributes': '/*.key filter=git-crypt\n', 'd/.gitattributes': '*.key filter=git-crypt\n' };
  const encrypts = (files, path) => path.endsWith('.key') && path.replace(/[^/]*$/, '.gitattributes') in files;
  const isPlain = (content) => !content.startsWith('\0GITCRYPT');
  const step = fc.record({
    kind: fc.constantFrom('write', 'write', 'write', 'rule', 'rule', 'delete', 'merge', 'revert', 'push', 'push'),
    branch: fc.constantFrom('main', 'main', 'side'),
    pick: fc.nat(11),
    isSlip: fc.boolean(),
  });

  /** The files of the next commit. A careful person writes a key only under its rule, and encrypts what a rule gets. */
  function nextFiles({ kind, pick, isSlip }, own, other, number, isCareful) {
    const files = { ...own.files };
    const path = FILES[pick % FILES.length];
    const seal = (text) => `\0GITCRYPT\0twelve bytes${text}`;
    if (kind === 'rule') Object.assign(files, Object.fromEntries([Object.entries(RULES_AT)[pick % 2]]));
    else if (kind === 'delete') delete files[path];
    else if (kind === 'merge') Object.assign(files, other.files);
    else if (kind === 'revert') return own.parents[0]?.files ?? files;
    else if (!isCareful || !path.endsWith('.key') || encrypts(files, path)) files[path] = `version ${number}\n`;
    for (const name of isCareful || !isSlip ? FILES : [])
      if (name in files && encrypts(files, name) && isPlain(files[name])) files[name] = seal(files[name]);
    return files;
  }

  function historyOf(steps, isCareful) {
    const commits = [{ mark: 1, files: {}, parents: [] }];
    const tips = { main: commits[0], side: commits[0] };
    const pushes = [];
    for (const each of steps) {
      const [own, other] = [tips[each.branch], tips[each.branch === 'main' ? 'side' : 'main']];
      const mark = commits.length + 1;
      if (each.kind === 'push') pushes.push(each.isSlip ? { ...tips } : { [each.branch]: own });
      else {
        const parents = each.kind === 'merge' && own !== other ? [own, other] : [own];
        tips[each.branch] = { mark, parents, files: nextFiles(each, own, other, mark, isCareful) };
        commits.push(tips[each.branch]);
      }
    }
    return { commits, pushes: [...pushes, tips] };
  }

  const asImport = ({ mark, parents, files }) =>
    [
      `commit refs/marks/${mark}\nmark :${mark}\ncommitter A <a@example.com> ${1_700_000_000 + mark} +0000\ndata 0\n`,
      ...parents.map((parent, i) => `${i === 0 ? 'from' : 'merge'} :${parent.mark}\n`),
      'deleteall\n',
      ...Object.entries(files).map(([path, text]) => `M 644 inline ${path}\ndata ${text.length}\n${text}\n`),
    ].join('');

  /** Calls `check` with the tips of each push, and whether it got in. */
  function pushAll({ commits, pushes }, check) {
    const box = new Sandbox();
    box.sh(
      `git fast-import --quiet; git init -q --bare -b main ../s.git
      w ../s.git/hooks/pre-receive '#!/bin/sh' 'exec git-attrs pre-receive'; chmod +x ../s.git/hooks/pre-receive`,
      { input: commits.map(asImport).join('') },
    );
    for (const tips of pushes) {
      const refs = Object.entries(tips).map(([name, { mark }]) => `refs/marks/${mark}:refs/heads/${name}`);
      const { status, stderr } = box.run('git', ['push', '-q', '../s.git', ...refs]);
      if (status !== 0) expect(stderr).toMatch(/The push is refused for/);
      check(Object.values(tips), status === 0, stderr);
    }
  }

  const ancestry = (commit) => {
    const all = new Set([commit]);
    for (const each of all) for (const parent of each.parents) all.add(parent);
    return [...all];
  };
  const histories = fc.array(step, { minLength: 8, maxLength: 16 });

  test('no plain blob gets in at a path that its tip encrypts', () => {
    const outcomes = new Set();
    const property = fc.property(histories, (steps) => {
      const held = new Set();
      pushAll(historyOf(steps, false), (tips, isAccepted) => {
        outcomes.add(isAccepted);
        const brought = (isAccepted ? tips : []).flatMap((tip) =>
          ancestry(tip).flatMap(({ files }) => Object.entries(files).map(([path, text]) => ({ tip, path, text }))),
        );
        const exposed = brought.filter(
          ({ tip, path, text }) => encrypts(tip.files, path) && isPlain(text) && !held.has(`${path} ${text}`),
        );
        expect(exposed.map(({ path, text }) => `${path} ${text}`)).toEqual([]);
        for (const { path, text } of brought) held.add(`${path} ${text}`);
      });
    });
    fc.assert(property, seeded(sized(5, 60)));
    expect([...outcomes].sort()).toEqual([false, true]);
  });

  test('a history with no mistake is never refused', () => {
    const property = fc.property(histories, (steps) =>
      pushAll(historyOf(steps, true), (_, isAccepted, stderr) => expect(isAccepted, stderr).toBe(true)),
    );
    fc.assert(property, seeded(sized(3, 40)));
  });
});
