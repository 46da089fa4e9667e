import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { lowerCommandLimits } from '../support/limits.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';
import { isFullSize, sized } from '../support/size.js';

const RULES = "w .gitattributes '*.psd filter=lfs -text' '*.key filter=git-crypt'";

/** Each push starts a dozen processes, so the quick suite takes every third case of the long tables. */
const sampled = (cases) => cases.filter((_, i) => isFullSize || i % 3 === 0);

/** A clone, and a server that holds `main` and whatever `earlier` makes, from before it had the hook. */
function withServer(earlier = ':') {
  const box = new Sandbox();
  box.sh(`git init -q --bare --template= -b main ../s.git; printf '[receive]\\nautogc=false\\n' >> ../s.git/config
    git remote add origin ../s.git; ${RULES}; ci rules; ${earlier}
    git push -q --all 2>/dev/null; mkdir ../s.git/hooks`);
  box.writeHook('../s.git/hooks/pre-receive', 'git-attrs pre-receive');
  return box;
}

/** The hook that we ship, which starts a process. */
const copyExampleHook = (box) => box.sh(`cp '${join(PROJECT, 'docs/examples/pre-receive')}' ../s.git/hooks`);

const push = (box, script, refs = 'HEAD') =>
  box.bash(`{ ${script}; } > /dev/null 2>&1 || exit 99; git push -qf origin ${refs}`);
const ACCEPTED = { status: 0 };
const refusedFor = (cause) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`${cause}.*hook declined`, 's')),
});

test.each(
  sampled([
    ['a raw file under LFS', 'w a.psd raw; ci a', 'HEAD', 'lfs-not-pointer.*a\\.psd'],
    [
      'a secret that the next commit removes',
      'w a.key s; ci a; git rm a.key; ci b',
      'HEAD',
      'unencrypted-secret.*git rebase.*- a\\.key',
    ],
    [
      'a secret that comes under another name first',
      'w a s; ci a; git mv a a.key; ci b; git rm a.key; ci c',
      'HEAD',
      'a\\.key',
    ],
    [
      'a raw file on the side of a merge',
      'git checkout -b x; w a.psd raw; ci a; git checkout main; git merge -s ours x',
      'HEAD',
      'a\\.psd',
    ],
    [
      'a raw file that a merge itself adds',
      'git checkout -b x; w a 1; ci a; git checkout main; git merge --no-ff -n --no-commit x; w a.psd raw; ci m; git rm a.psd; ci b',
      'HEAD',
      'a\\.psd',
    ],
    ['a mistake in a rule', "w a.c x; echo '*.c eol=LF' >> .gitattributes; ci a", 'HEAD', 'invalid-value'],
    ['an annotated tag', 'w a.psd raw; ci a; git tag -am t t', 't', 'refs/tags/t'],
    ['a tag of a tree', 'w a.psd raw; git add .; git tag t $(git write-tree)', 't', 'tree [0-9a-f]{40}.*a\\.psd'],
    ['a ref of any other kind', 'w a.psd raw; ci a', 'HEAD:refs/changes/1', 'refs/changes/1'],
    ['a new root', 'git checkout --orphan x; w a.psd raw; ci a', 'x', 'a\\.psd'],
    [
      'its own configuration',
      `w a.psd raw; w .gitattrs.json '{"rules":{"lfs-not-pointer":"off"}}'; ci a`,
      'HEAD',
      'a\\.psd',
    ],
    [
      'a comment',
      "w a.psd raw; sed -i '1i # gitattrs-ignore: lfs-not-pointer' .gitattributes; ci a",
      'HEAD',
      'a\\.psd',
    ],
    ['a replace ref', 'w a.psd raw; ci a; git push origin HEAD~:refs/replace/$(git rev-parse HEAD)', 'HEAD', 'a\\.psd'],
    [
      'a commit that lies on the server unreachable',
      'w a.psd raw; ci a; git -C ../s.git fetch ../repo main',
      'HEAD',
      'a\\.psd',
    ],
  ]),
)('it refuses %s', (_, script, refs, cause) => {
  const box = withServer();
  expect(push(box, script, refs)).toMatchObject(refusedFor(cause));
});

const MOST_RULES = sized(100, LIMITS.attributeRules);
const TOO_MANY_RULES = `{ yes 'a b' || :; } | head -${MOST_RULES + 1}`;

function withLimitedServer(earlier) {
  const box = withServer(earlier);
  copyExampleHook(box);
  lowerCommandLimits(box, { attributeRules: MOST_RULES });
  return box;
}

test('it refuses an attribute file past a limit', () => {
  expect(push(withLimitedServer(), `${TOO_MANY_RULES} > .gitattributes; ci a`)).toMatchObject(
    refusedFor('cannot be checked.*attributeRules'),
  );
});

test('it names the ref, the commit that brings the blob, and the path, once', () => {
  const box = withServer();
  const { stderr } = push(box, 'w a.psd raw; ci a; w b x; ci b; for i in $(seq 40); do git branch b$i; done', '--all');
  expect(stderr.match(/refs\/heads\/.* and 36 more, commit \w+| - a\.psd/g)).toEqual([
    expect.stringContaining(box.sh('git rev-parse HEAD~')),
    ' - a.psd',
  ]);
});

const DEBT =
  "git checkout -qb old; w old.psd raw; w a.bat x; echo '*.{bat,cmd} eol=crlf' >> .gitattributes; ci debt; git checkout -q main";

test.each(
  sampled([
    ['a new branch from an old one', 'git checkout -b x old; w b.bat x; ci a', 'x'],
    ['a merge of it', 'w a 1; ci a; git merge old', 'main'],
    ['a fast-forward to it', 'git merge old', 'main'],
    ['a rebase of it', 'w a 1; ci a; git checkout old; git rebase main; w b 1; ci b', 'old'],
    ['a cherry-pick of it', 'w a 1; ci a; git cherry-pick old', 'main'],
    ['a move of the file', 'git checkout old; git mv old.psd new.psd; ci a; w b 1; ci b', 'old'],
    ['a revert of its deletion', 'git checkout old; git rm old.psd; ci a; git push origin old; git revert HEAD', 'old'],
    ['a move of the rules', 'git checkout old; mkdir sub; git mv .gitattributes a.bat sub; ci a', 'old'],
    ['a deletion', ':', ':old'],
    ['a tag of a blob', 'git tag t old:old.psd', 't'],
    [
      'a mistake in a rule that the tip has fixed',
      "w a.c x; echo '*.c eol=LF' >> .gitattributes; ci a; sed -i s/LF/lf/ .gitattributes; ci b",
      'main',
    ],
  ]),
)('what the server has does not block %s', (_, script, refs) => {
  expect(push(withServer(DEBT), script, refs)).toMatchObject(ACCEPTED);
});

test('a rebase may bring again the earlier versions of a file that the server has', () => {
  const box = withServer('git checkout -qb old; w a.psd one; ci a; w a.psd two; ci b; git checkout -q main');
  expect(push(box, 'w b x; ci c; git checkout old; git rebase main')).toMatchObject(ACCEPTED);
});

test('an old fault of a control file is not new when another rule is added', () => {
  const box = withServer(
    "echo '.gitignore filter=lfs' >> .gitattributes; printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%064d\\nsize 9\\n' 1 > .gitignore; ci a",
  );
  expect(push(box, "echo '*.mp3 binary' >> .gitattributes; ci b")).toEqual({ status: 0, stdout: '', stderr: '' });
});

test.runIf(canRun('git-lfs'))('the advice is to amend only where the push brings the blob, and then it gets in', () => {
  const box = withServer("printf 'a\\r\\n' > a.txt; ci crlf");
  const { stderr } = push(box, "echo '*.txt text' >> .gitattributes; git commit -m rule .gitattributes");
  expect(stderr).toMatch(/^(?!.*(?:amend|rebase)).*crlf-in-text-blob/s);
  expect(push(box, 'git add --renormalize -- a.txt; git commit -m fix')).toMatchObject(ACCEPTED);
  expect(push(box, 'w a.psd raw; ci a')).toMatchObject(refusedFor('--amend'));
  expect(
    push(box, 'git lfs install --skip-repo; git add --renormalize -- a.psd; git commit --amend -m a'),
  ).toMatchObject(ACCEPTED);
});

test('a required filter counts in every commit', () => {
  const box = withServer().write({ '../s.git/own.json': '{"require":["*.key filter=git-crypt","*.c text"]}' });
  box.sh("sed -i '$s/$/ --config own.json/' ../s.git/hooks/pre-receive");
  expect(push(box, "w a.c x; ci a; echo '*.c text' >> .gitattributes; ci b")).toMatchObject(ACCEPTED);
  expect(push(box, 'git rm .gitattributes; w a.key s; ci c; git revert HEAD')).toMatchObject(
    refusedFor('requirement.*a\\.key'),
  );
});

test('a tree past a limit in history is no way in for a secret', () => {
  const box = withLimitedServer(`${TOO_MANY_RULES} >> .gitattributes; ci big; ${RULES}; ci fix`);
  expect(push(box, 'git checkout -b x HEAD~; w a.key s; git add a.key; git commit -m a')).toMatchObject(
    refusedFor('unencrypted-secret'),
  );
  expect(push(box, 'git mv a.key a.txt; git commit --amend -m a')).toMatchObject(ACCEPTED);
});

test("a wrong line of the server's own blocks not even the first push", () => {
  const box = withServer().write({ '../s.git/info/attributes': '*.x eol = lf\n' });
  expect(push(box, 'git -C ../s.git update-ref -d refs/heads/main')).toMatchObject(ACCEPTED);
});

test('a debt does not cover a new mistake beside it', () => {
  expect(push(withServer(DEBT), 'git checkout old; w copy.psd raw; ci a')).toMatchObject(refusedFor('copy\\.psd'));
});

test('a rule may come one commit before the blobs are stored again under it', () => {
  const box = withServer("printf 'a\\r\\n' > a.txt; ci crlf");
  expect(
    push(
      box,
      "echo '*.txt text' >> .gitattributes; git commit -m rule .gitattributes; git add --renormalize a.txt; ci fix",
    ),
  ).toMatchObject(ACCEPTED);
});

test('a file past a limit that the server has blocks no push, and can be fixed', () => {
  const box = withLimitedServer(
    `w old.psd raw; ${TOO_MANY_RULES} > big; git update-index --add --cacheinfo 100644,$(git hash-object -w big),d/.gitattributes; rm big; git add old.psd; git commit -qm big`,
  );
  expect(push(box, 'w d/f x; git add d/f; git commit -m a')).toMatchObject({
    ...ACCEPTED,
    stderr: expect.stringContaining('not checked'),
  });
  expect(push(box, "w d/.gitattributes '* -diff'; w new.psd more; ci fix")).toMatchObject(refusedFor('new\\.psd'));
  expect(push(box, 'git rm new.psd; git commit --amend -m fix')).toMatchObject(ACCEPTED);
});

test("the server's configuration counts, and a warning refuses only with --strict", () => {
  const box = withServer().write({ '../s.git/own.json': '{"rules":{"lfs-not-pointer":"warning"}}' });
  box.sh("sed -i '$s/$/ --config own.json --strict/' ../s.git/hooks/pre-receive");
  expect(push(box, 'w a.psd raw; ci a')).toMatchObject(refusedFor('warning lfs-not-pointer'));
  expect(push(box, "sed -i 's/ --strict//' ../s.git/hooks/pre-receive")).toMatchObject({
    ...ACCEPTED,
    stderr: expect.stringContaining('a.psd'),
  });
});

test('the first push to an empty server is judged, and other input is refused by name', () => {
  const box = withServer();
  expect(push(box, 'git -C ../s.git update-ref -d refs/heads/main; w a.psd raw; ci a')).toMatchObject(
    refusedFor('a\\.psd'),
  );
  expect(box.gitAttrs(['pre-receive'], { input: 'main\n' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('line 1 of the input'),
  });
  expect(box.gitAttrs(['pre-receive'])).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a misnamed attribute file that the server has blocks no push that it would apply to', () => {
  const box = withServer("w art/.gitattribute '*.png binary'; ci misnamed");
  expect(push(box, 'w art/a.png x; ci a')).toMatchObject({ status: 0, stderr: expect.stringContaining('unread-file') });
});

const withOptions = (box, options) => box.sh(`sed -i '$s|$| ${options}|' ../s.git/hooks/pre-receive`);
const LATE_KEY = "w .gitattributes '*.psd filter=lfs -text' '*.key filter=git-crypt' '*.pem filter=git-crypt'";

/** Does all that a refusal says, in its order. */
function followRefusal(box, { stderr }) {
  const advice = stderr.replace(/ *\nremote: +/g, ' ').replaceAll(' and commit.', ' and run `git commit -m fix`.');
  expect(advice).not.toContain('git-attrs');
  const forms =
    /Add `([^`]+)` (?:to|at the end of) `([^`]+)`|(?:[Rr]un|with) `(?!git rebase|git-crypt unlock)([^`]+)`/g;
  for (const [, line, file, command] of advice.matchAll(forms)) {
    box.sh(command ?? `echo '${line}' >> ${file}; git add ${file}`, { env: { GIT_EDITOR: 'true' } });
  }
}

describe.runIf(canRun('git-crypt') && canRun('git-lfs'))('the advice of a refusal gets the push in', () => {
  const KEY = 'a password that is long enough';
  const RULE = `${LATE_KEY}; git add .gitattributes; git add --renormalize .; ci rule`;
  test.each(
    sampled([
      ['a secret that came before its rule', `w a.pem '${KEY}'; ci key; git-crypt init; ${RULE}`],
      [
        'the same, with a merge of the server between them',
        `git checkout -b x; w a.pem '${KEY}'; ci key; git checkout main; w b; ci b; git push origin main
      git checkout x; git merge -m merge main; git-crypt init; ${RULE}; git checkout -B main`,
      ],
      [
        'the same, on a new root',
        `git checkout --orphan x; w a.pem '${KEY}'; ci key; git-crypt init; ${RULE}; git checkout -B main`,
      ],
      [
        'a secret that has moved out from under its rule',
        `git-crypt init; w a.key '${KEY}'; ci key; git push origin main; mv a.key a.pem; ci move; w b; ci b`,
      ],
      ["a rule of the server's own", "w ../s.git/info/attributes '*.pem filter=lfs -text'; w a.pem raw; ci a"],
      [
        'a secret in each of two commits',
        `w a.key '${KEY}'; w a.pem; ci a; w b.key '${KEY} too'; ci b; w c; ci c; git-crypt init`,
      ],
      [
        'a file that a later commit deletes, beside one that stays',
        'w a.psd a; w b.psd b; ci a; rm b.psd; w a.pem; ci b',
      ],
      ['a secret that a later commit deletes', `w a.key '${KEY}'; ci a; rm a.key; w a.pem; ci b`],
      [
        'more secrets than commands can name',
        `for i in $(seq 12); do w "$(printf '%080d [*]' $i).key" '${KEY}'; done; w a.pem; ci a; git-crypt init`,
      ],
      [
        'more files with CRLF than a few commands can name',
        `for i in $(seq 12); do w $(printf %080d $i).txt $'a\\r'; done; w a.pem; git add .
      echo '*.txt text' >> .gitattributes; git add .gitattributes; git commit -m a`,
      ],
      [
        'a binary file that its rule has damaged',
        "printf '\\211PNG\\r\\n\\32\\n\\0' > a.png; w a.pem; echo '*.png text' >> .gitattributes; ci a; sed -i '$d' .gitattributes; git commit -m b .gitattributes",
      ],
      ['more paths than a finding lists', 'for i in $(seq 30); do w $i.psd $i; done; w a.pem; ci a'],
    ]),
  )('%s', (_, script) => {
    const box = withServer();
    const refusal = push(box, script);
    expect(refusal.status).toBe(1);
    followRefusal(box, refusal);
    expect(push(box, ':', '--no-verify HEAD')).toMatchObject({ status: 0, stderr: '' });
    expect(box.sh('git -C ../s.git ls-tree --name-only main a.pem')).toBe('a.pem');
    expect(box.sh('git -C ../s.git log -m -p --text main')).not.toContain(KEY);
  });
});

test('a refusal for more paths than it can name says that the next names the others', () => {
  const box = withServer();
  const files = "for i in $(seq 53); do w $(printf %080d $i).txt $'a\\r'; done; git add .";
  const refusal = push(box, `${files}; echo '*.txt text' >> .gitattributes; git add .gitattributes; git commit -m a`);
  expect(refusal).toMatchObject(refusedFor('other\\s+(?:remote:\\s+)?3\\s'));
  followRefusal(box, refusal);
  followRefusal(box, push(box, ':'));
  expect(push(box, ':')).toMatchObject(ACCEPTED);
});

test.runIf(canRun('git-crypt'))('a secret whose rule is gone can be published as the refusal says', () => {
  const box = withServer(
    'git-crypt init 2>/dev/null; w a.key open; ci key; git rm -q .gitattributes; git commit -qm off',
  );
  const { status, stderr } = push(box, 'git add --renormalize a.key; git commit -m open');
  expect([status, stderr.replace(/ *\nremote: +/g, ' ')]).toEqual([1, expect.stringContaining('push the deletion')]);
  expect(push(box, 'git reset HEAD~; git rm --cached a.key; git commit -m gone')).toMatchObject(ACCEPTED);
  expect(push(box, 'ci open')).toMatchObject(ACCEPTED);
});

test('a branch from an old commit does not read the commits after the next tag', () => {
  const box = withServer(`at() { w f $1; GIT_COMMITTER_DATE="$((1800000000 + $1)) +0000" ci $1; }
    w a.psd raw; at 1; at 2; git tag old; at 3; at 4; at 5; git push -q origin old`);
  const unread = box.sh('git rev-parse HEAD~2').replace(/../, '../s.git/objects/$&/');
  const apart = box.path('../incoming');
  const objects = { GIT_OBJECT_DIRECTORY: apart, GIT_ALTERNATE_OBJECT_DIRECTORIES: box.path('../s.git/objects') };
  const options = { cwd: '../s.git', env: { ...objects, GIT_QUARANTINE_PATH: apart } };
  const id = box.sh(`mkdir '${apart}'; rm ${unread}; git commit-tree -p old~ -m new old^{tree}`, options);
  const input = `${'0'.repeat(40)} ${id} refs/heads/new\n`;
  expect(box.gitAttrs(['pre-receive'], { ...options, input })).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a secret that came before its rule is named at its own commit, whichever ref has the rule', () => {
  const box = withServer();
  const script = `w a.pem plain; ci key; git tag key; git branch open; ${LATE_KEY}; git rm a.pem; ci rule`;
  const { status, stderr } = push(box, script, 'key open main');
  expect([status, stderr.match(/refs\/\S+, commit \w+/g)]).toEqual([
    1,
    [`refs/heads/main, commit ${box.sh('git rev-parse key')}`],
  ]);
});

test('a raw file from before its LFS rule only warns, unless the tip still has it', () => {
  const box = withServer();
  withOptions(box, '--strict');
  const script = "w a.mp4 raw; ci a; echo '*.mp4 filter=lfs -text' >> .gitattributes; ci rule";
  expect(push(box, script)).toMatchObject(refusedFor('error lfs-not-pointer'));
  expect(push(box, 'git rm a.mp4; ci gone')).toMatchObject({
    ...ACCEPTED,
    stderr: expect.stringMatching(/warning lfs-not-pointer.*a\.mp4/s),
  });
});

test.each(['git-crypt', 'lfs'])('a required %s filter counts for a new version of an old path', (filter) => {
  const box = withServer('w a.pem old; ci a').write({ '../s.git/own.json': `{"require":["*.pem filter=${filter}"]}` });
  withOptions(box, '--config own.json');
  expect(push(box, 'w b; ci b')).toMatchObject(ACCEPTED);
  expect(push(box, 'w a.pem new; ci a')).toMatchObject(refusedFor(`\`\\*\\.pem filter=${filter}\`.*a\\.pem`));
  expect(box.gitAttrs(['lint', '--since', 'HEAD~', '--config', '../s.git/own.json']).status).toBe(1);
});

test('a requirement spares notes, and no other file on their ref', () => {
  const box = withServer().write({ '../s.git/own.json': '{"require":["* filter=git-crypt"]}' });
  withOptions(box, '--config own.json');
  expect(push(box, 'git notes add -m one; git notes append -m two', 'refs/notes/commits')).toMatchObject(ACCEPTED);
  expect(push(box, 'w a plain; ci a', 'HEAD:refs/notes/other')).toMatchObject(refusedFor('requirement'));
});

test('a fork holds what its upstream does', () => {
  const box = withServer();
  box.sh(`git clone -q --bare --shared ../s.git ../fork.git; mv ../s.git/hooks ../fork.git
    w a.psd raw; ci debt; git rm -q a.psd; ci gone; git push -q origin main; git remote set-url origin ../fork.git`);
  expect(push(box, 'w b; ci b')).toMatchObject(ACCEPTED);
  expect(push(box, 'w b.psd more; ci bad')).toMatchObject(refusedFor('b\\.psd'));
});

test('a branch may start in the middle of a ref that is no branch', () => {
  const box = withServer(`git checkout -q --detach; w a.psd raw; ci debt; git rm -q a.psd; ci gone; w b; ci b
    git push -q origin HEAD:refs/pull/1/head; git checkout -q HEAD~`);
  expect(push(box, 'git checkout -b x; w c; ci c')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test.each([
  ['a line, into a file that has changed since', "sed -i '1i *.c eol=LF' .gitattributes", 'sed -i 1d .gitattributes'],
  [
    'a state, by taking a rule away',
    "printf '\\211PNG\\r\\n\\32\\n\\0' > a.png; ci png; sed -i '1i * text' .gitattributes; git commit -m text .gitattributes",
    "sed -i '1a *.png binary' .gitattributes",
  ],
])('a revert may bring back %s', (_, mistake, fix) => {
  const later =
    "w b; git add b; git commit -qm b; printf '#\\n#\\n*.h text\\n' >> .gitattributes; git commit -qm later .gitattributes";
  const box = withServer(
    `w a.c; ci c; ${mistake}; git commit -q --allow-empty -m mistake .gitattributes; ${fix}; git commit -qm fix .gitattributes; ${later}`,
  );
  expect(push(box, 'git revert HEAD~2')).toMatchObject(ACCEPTED);
  const byHand = 'git reset --soft HEAD~; git commit -m again; git -C ../s.git update-ref refs/heads/main main~';
  expect(push(box, byHand)).toMatchObject(ACCEPTED);
});

test('a revert may bring back a blob whose rule came while it was away, with a warning', () => {
  const box = withServer(
    "w a.mp4 raw; ci a; git rm -q a.mp4; ci gone; echo '*.mp4 filter=lfs' >> .gitattributes; ci rule",
  );
  expect(push(box, 'git revert HEAD~')).toMatchObject({
    ...ACCEPTED,
    stderr: expect.stringContaining('warning lfs-not-pointer'),
  });
});

test('--timeout refuses with a reason', () => {
  const box = withServer();
  withOptions(box, '--timeout 1');
  expect(push(box, 'w a; ci a; w b; ci b')).toMatchObject(refusedFor("refused because .* server's timeout of 1 ms"));
  expect(push(box, "sed -i '$s/$/00000/' ../s.git/hooks/pre-receive")).toMatchObject(ACCEPTED);
});

test("no message shows the server's paths", () => {
  const box = withServer().write({ '../s.git/info/attributes': '*.x filter=lfs\n' });
  const told = (script) => {
    const { status, stderr } = push(box, script);
    expect(stderr.match(/^remote:.*/gm).join('\n')).not.toContain(box.root);
    return status && stderr;
  };
  copyExampleHook(box);
  const absolute = `sed -i 's|^exec|GIT_DIR=$PWD exec|' ../s.git/hooks/pre-receive`;
  expect(told(`${absolute}; w a.x raw; ci a`)).toContain('remote: info/attributes:1');
  const damage = `f=../s.git/objects/$(git rev-parse :.gitattributes | sed 's|..|&/|'); rm $f; echo junk > $f`;
  expect(told(damage)).toMatch(/loose object 'objects\/\w\w\/\w+' is corrupt/);
  withOptions(box, `--config "${box.root}/no such folder/own.json"`);
  expect(told(':')).toMatch(/\.\.\.\/own\.json: there is no such file/);
});
