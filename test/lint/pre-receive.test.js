import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { lowerCommandLimits } from '../support/limits.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const RULES = "w .gitattributes '*.psd filter=lfs -text' '*.key filter=git-crypt'";

/** A clone, and a server that holds `main` and whatever `earlier` makes, from before it had the hook. */
function withServer(earlier = ':') {
  const box = new Sandbox();
  box.sh(`git init -q --bare --template= -b main ../s.git; git remote add origin ../s.git; ${RULES}; ci rules; ${earlier}
    git push -q --all 2>/dev/null; mkdir ../s.git/hooks; cp '${join(PROJECT, 'docs/examples/pre-receive')}' ../s.git/hooks`);
  return box;
}

const push = (box, script, refs = 'HEAD') =>
  box.bash(`{ ${script}; } > /dev/null 2>&1 || exit 99; git push -qf origin ${refs}`);
const ACCEPTED = { status: 0 };
const refusedFor = (cause) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`${cause}.*hook declined`, 's')),
});

test.each([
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
  ['a comment', "w a.psd raw; sed -i '1i # gitattrs-ignore: lfs-not-pointer' .gitattributes; ci a", 'HEAD', 'a\\.psd'],
  ['a replace ref', 'w a.psd raw; ci a; git push origin HEAD~:refs/replace/$(git rev-parse HEAD)', 'HEAD', 'a\\.psd'],
  [
    'a commit that lies on the server unreachable',
    'w a.psd raw; ci a; git -C ../s.git fetch ../repo main',
    'HEAD',
    'a\\.psd',
  ],
])('it refuses %s', (_, script, refs, cause) => {
  const box = withServer();
  expect(push(box, script, refs)).toMatchObject(refusedFor(cause));
});

const MOST_RULES = sized(100, LIMITS.attributeRules);
const TOO_MANY_RULES = `{ yes 'a b' || :; } | head -${MOST_RULES + 1}`;

function withLimitedServer(earlier) {
  const box = withServer(earlier);
  lowerCommandLimits(box, { attributeRules: MOST_RULES });
  return box;
}

test('it refuses an attribute file past a limit', () => {
  expect(push(withLimitedServer(), `${TOO_MANY_RULES} > .gitattributes; ci a`)).toMatchObject(
    refusedFor('cannot be judged.*attributeRules'),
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

test.each([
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
    'a mistake in a rule that the tip has mended',
    "w a.c x; echo '*.c eol=LF' >> .gitattributes; ci a; sed -i s/LF/lf/ .gitattributes; ci b",
    'main',
  ],
])('what the server holds does not block %s', (_, script, refs) => {
  expect(push(withServer(DEBT), script, refs)).toMatchObject(ACCEPTED);
});

test('a rebase may bring again the earlier versions of a file that the server holds', () => {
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
  expect(push(box, 'git add --renormalize -- a.txt; git commit -m mend')).toMatchObject(ACCEPTED);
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
  const box = withLimitedServer(`${TOO_MANY_RULES} >> .gitattributes; ci big; ${RULES}; ci mend`);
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
      "echo '*.txt text' >> .gitattributes; git commit -m rule .gitattributes; git add --renormalize a.txt; ci mend",
    ),
  ).toMatchObject(ACCEPTED);
});

test('a file past a limit that the server holds blocks no push, and can be mended', () => {
  const box = withLimitedServer(
    `w old.psd raw; ${TOO_MANY_RULES} > big; git update-index --add --cacheinfo 100644,$(git hash-object -w big),d/.gitattributes; rm big; git add old.psd; git commit -qm big`,
  );
  expect(push(box, 'w d/f x; git add d/f; git commit -m a')).toMatchObject({
    ...ACCEPTED,
    stderr: expect.stringContaining('not judged'),
  });
  expect(push(box, "w d/.gitattributes '* -diff'; w new.psd more; ci mend")).toMatchObject(refusedFor('new\\.psd'));
  expect(push(box, 'git rm new.psd; git commit --amend -m mend')).toMatchObject(ACCEPTED);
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

test('a misnamed attribute file that the server holds blocks no push that it would apply to', () => {
  const box = withServer("w art/.gitattribute '*.png binary'; ci misnamed");
  expect(push(box, 'w art/a.png x; ci a')).toMatchObject({ status: 0, stderr: expect.stringContaining('unread-file') });
});
