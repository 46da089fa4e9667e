import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RULE_IDS } from '../../src/lint/findings.js';
import { follow } from '../support/advice.js';
import { findingsIn } from '../support/lint.js';
import { seeded } from '../support/random.js';
import { canRun, Sandbox } from '../support/sandbox.js';
import { sized } from '../support/size.js';

const PNG = '\x89PNG\r\n\x1a\n\0\0\n';
const PDF = '%PDF-1.4\nstream\r\nendstream\n';
const SCRIPT = '#!/bin/sh\necho hi\n';
const UTF16 = '\xff\xfea\0\r\0\n\0';
const LFS = 'filter=lfs diff=lfs merge=lfs -text';
const CRYPT = 'filter=git-crypt diff=git-crypt';

/** Files whose checkout must keep every byte. */
const exact = (content) => ({ content, isExact: true });
const through = (filter, content) => ({ ...exact(content), filter });

/** Each is a rule's id, attribute lines and files. `byHand` does what a message says in prose. */
const MISTAKES = [
  ['invalid-line', '*.a eol = lf # why', { 'f.a': 'x\n' }],
  ['invalid-line', '*.b1 *.b2 -diff', { 'f.b2': 'x\n' }],
  ['negative-pattern', '*.c -diff\n!keep.c -diff', { 'keep.c': 'x\n' }],
  ['invalid-value', '*.d text=lf', { 'f.d': 'x\n', 'g.d': exact(PNG) }],
  ['invalid-value', '*.e whitespace=tabs,cr-at-eol', { 'f.e': 'x\n' }],
  ['invalid-value', '*.f working-tree-encoding=UTF-8-BOM', { 'f.f': 'x\n' }],
  ['misspelt-attribute', '*.g eof=lf', { 'f.g': 'x\n' }],
  ['misspelt-attribute', '*.h filter=lsf -text', { 'f.h': exact(PNG) }],
  ['shell-glob', '*.{i,j} binary', { 'f.i': exact(PNG) }],
  ['impossible-pattern', './k.txt eol=lf', { 'k.txt': 'x\n' }],
  ['directory-pattern', 'art/ -diff', { 'art/f': 'x\n' }],
  ['unquoted-space', 'My File.l lockable', { 'My File.l': 'x\n' }],
  ['pattern-encoding', 'caf\xc3\xa9/** -diff', { 'cafe\xcc\x81/f': 'x\n' }],
  ['bare-extension', '.m -diff', { 'f.m': 'x\n' }],
  ['shallow-pattern', `keys/* ${CRYPT}`, { 'keys/old/f': through('cat', 'secret\n') }],
  ['misplaced-pattern', 'data/** -text', { 'pkg/data/f': exact('a\r\n') }],
  ['misplaced-pattern', '', { 'conf/.gitattributes': 'pictures/*.n -diff\n', 'pictures/f.n': 'x\n' }],
  ['stale-path', '/old/tool.o -diff', { 'new/tool.o': 'x\n' }],
  ['no-attribute', '/dev export-ignore\n/tool.xml', { 'dev/f': 'x\n', 'tool.xml': 'x\n' }],
  ['overridden-rule', 'raw/*.p -text\n*.p text', { 'raw/f.p': exact('a\r\n') }],
  ['conflicting-rule', '*.q eol=crlf\n*.q eol=lf', { 'f.q': 'x\n' }],
  ['case-mismatch', '*.r -diff', { 'F.R': 'x\n' }],
  ['lfs-without-filter', '*.s diff=lfs merge=lfs -text', { 'f.s': exact(PNG) }],
  ['union-merge', '*.csproj merge=union', { 'a.csproj': '<P/>\n' }],
  [
    'binary-as-text',
    'mixed/** text',
    { 'mixed/f.png': exact(PNG), 'mixed/no-nul': exact('\x01\x02\r\n\r'), 'mixed/f.txt': 'a\r\n' },
  ],
  ['binary-as-text', '*.t eol=crlf', { 'f.t': exact(UTF16), 'g.t': 'x\n' }],
  ['exact-format', 'paper/** text', { 'paper/f.pdf': exact(PDF), 'paper/f.patch': exact('@@\n+a\r\n') }],
  ['exact-format', 'wide/** working-tree-encoding=UTF-16LE', { 'wide/f.pdf': exact('%PDF-1.4\nx\n') }],
  ['exact-format', '*.ai text=auto', { 'f.ai': exact('%PDF-1.4\nx\n') }],
  ['crlf-script', 'win/** text=auto eol=crlf', { 'win/run.sh': exact(SCRIPT) }],
  ['crlf-script', '', { 'tool.sh': SCRIPT.replaceAll('\n', '\r\n') }],
  ['crlf-script', 'docker/** text=auto', { 'docker/start': exact(SCRIPT) }],
  ['crlf-in-text-blob', '*.u text', { "it's [a] `b`*\n.u": 'a\r\n', '-f.u': 'a\r\n', 'é.u': 'a\r\n' }],
  [
    'crlf-in-text-blob',
    '*.v text',
    Object.fromEntries(Array.from({ length: 25 }, (_, i) => [`many/${i} \xe9.v`, 'a\r\n'])),
  ],
  ['unnormalised-blob', '*.w text=auto eol=lf', { 'f.w': 'a\r\n', 'g.w': exact(PNG) }],
  ['crlf-script', '', { 'box/Dockerfile': 'COPY boot.sh /\n', 'box/boot.sh': exact(SCRIPT) }],
  ['misread-value', '*.min linguist-generated=no\n*.max\tlockable', { 'f.min': 'x\n', 'f.max': 'x\n' }],
  [
    'empty-archive',
    '',
    {},
    {
      before:
        "printf '** export-ignore\\n/all !export-ignore\\n' >> .gitattributes; w all/f x; git add .gitattributes all",
    },
  ],
  ['lf-batch-file', '', { 'make.bat': 'goto a\n:a\n' }],
  ['mixed-line-ends', '', { 'f.mix': 'a\r\nb\n', 'g.mix': exact(PNG) }],
  ['utf16-source', '', { 'f.reg': exact(UTF16), 'g.reg': exact('\xff\xfea\0\n\0') }],
  [
    'editorconfig-eol',
    'old/** -text',
    { '.editorconfig': '[*]\nend_of_line = lf\n', 'f.ec': exact('x\n'), 'old/f': exact('a\r\n') },
  ],
  ['large-outside-lfs', `*.none ${LFS}`, { 'f.mov': exact('\0'.repeat(1 << 20)) }],
  [
    'unstripped-notebook',
    '*.ipynb filter=nbstripout',
    { 'f.ipynb': '{"cells":[{"outputs":[{"output_type":"stream"}]}]}' },
    { byHand: `git config filter.nbstripout.clean 'sed s/{.output_type.:.stream.}//'` },
  ],
  [
    'damaged-binary',
    '',
    { 'lost.png': PNG.replace('\r', '') },
    { byHand: "printf '\\211PNG\\r\\n\\032\\n\\0' > lost.png; git -c core.safecrlf=false add lost.png" },
  ],
  ['expanded-ident', '*.x ident', { 'f.x': '$Id: 1 $\n' }],
  [
    'unconvertible-blob',
    '*.rc text eol=crlf working-tree-encoding=UTF-16LE-BOM',
    { 'f.rc': exact(UTF16), 'g h.rc': exact(UTF16) },
  ],
  [
    'unconvertible-blob',
    '*.y working-tree-encoding=UTF-16LE -text',
    { 'f.y': exact(UTF16), 'g.y': exact('a\0b\0'), 'h.y': exact(PNG) },
  ],
  [
    'unconvertible-blob',
    '*.z working-tree-encoding=CP1252 -text',
    { 'f.z': exact('caf\xe9\n'), 'g.z': exact('\xe3\x81\x82\n') },
  ],
  ['lfs-not-pointer', `*.psd ${LFS}`, { 'f.psd': exact(PNG) }],
  ['binary-as-text', '*.raw filter=lfs eol=crlf', { 'f.raw': exact('\0\n') }],
  ['exact-format', '*.fdf filter=lfs text=auto eol=crlf', { 'f.fdf': exact('%FDF-1.2\nx\n') }],
  ['expanded-ident', '*.obj ident', { 'f.obj': exact('\0$Id$') }],
  ['case-mismatch', '/Tests export-ignore', { 'tests/f': 'x\n' }],
  ['lfs-pointer-untracked', '', { 'f.zip': through('git lfs clean', PNG) }],
  ['unencrypted-secret', `*.key ${CRYPT}`, { 'f.key': through('cat', 'secret\n') }],
  ['unencrypted-secret', `*.pem text ${CRYPT}`, { 'f.pem': exact('secret\r\n'.repeat(20_000)) }],
  ['ciphertext-untracked', '', { 'f.enc': through('git-crypt clean', 'secret\n') }],
  ['filtered-control-file', `big/** ${LFS}`, { 'big/.gitattributes': through('git lfs clean', '*.none -diff\n') }],
  ['filtered-control-file', `vault/** ${CRYPT}`, { 'vault/.gitignore': through('git-crypt clean', 'tmp\n') }],
  ['filtered-control-file', `large/** ${LFS}`, { 'large/.gitattributes': '*.none -diff\n' }],
  ['unread-file', '', { 'typo/.gitattribute': '* -diff\n' }],
  ['duplicate-rule', '*.dup -diff\n*.dup -diff', { 'f.dup': 'x\n' }],
  ['undefined-driver', '*.cc diff=c', { 'f.cc': 'x\n' }],
  ['undefined-driver', '*.lock merge=ours', { 'f.lock': 'x\n' }],
  ['export-subst', '', { '.git_archival.txt': '$Format:%H$\n' }],
  [
    'submodule-rule',
    'lib/*.sh eol=lf',
    {},
    { before: `git update-index --add --cacheinfo 160000,${'1'.repeat(40)},lib` },
  ],
  ['nested-macro', '', { 'sub/.gitattributes': '[attr]m -diff\n* m\n' }],
  ['file-encoding', '', { 'bom/.gitattributes': '\xef\xbb\xbf* -diff\n' }],
  ['requirement', '', { '.gitattrs.json': '{"require":["*.req lockable"]}', 'f.req': '' }],
  ['unreachable-export', '/doc export-ignore\n/doc/keep -export-ignore', { 'doc/keep': '', 'doc/f': '' }],
];

/** Stores the files untouched, commits the rules, and checks out as a fresh clone with no filter set up would. */
function cloneWith(mistakes, topRule = '') {
  const box = new Sandbox();
  const files = Object.entries(Object.assign({}, ...mistakes.map(([, , own]) => own)));
  const rules = [topRule, ...mistakes.map(([, lines]) => lines)].filter(Boolean).join('\n');
  const needsCrypt = /git-crypt/.test(JSON.stringify(mistakes));
  box.write(Object.fromEntries(files.map(([name, file]) => [name, file.content ?? file])));
  box.write({
    '../home/.gitconfig': `[lfs]\nstorage = ${box.root}/lfs\n[maintenance]\nauto = false\n`,
    '.gitattributes': `${rules}\n`,
  });
  box.write({ '.git/info/attributes': '* -text !eol !filter !ident !working-tree-encoding\n' });
  box.sh(
    [
      'exec 2>/dev/null',
      needsCrypt && 'git-crypt init; git-crypt export-key ../key',
      ...files
        .filter(([, { filter }]) => filter)
        .map(([name, { filter }]) => `${filter} < ${name} > ../filtered; mv ../filtered ${name}`),
      'chmod +x *.sh */*.sh docker/*; git add -A',
      ...mistakes.map(([, , , how]) => how?.before),
      'git commit -qm one; cd ..; mv repo first; git clone -q first repo',
    ]
      .filter(Boolean)
      .join('\n'),
  );
  return { box, files };
}

async function mendAll({ box }, mistakes, wanted) {
  const seen = [];
  for (let round = 0; round < 30; round++) {
    const finding = (await findingsIn(box)).find(({ rule, severity }) => severity !== 'info' || rule === wanted);
    if (!finding) return seen;
    const byHand = mistakes.find(([id]) => id === finding.rule)?.[3]?.byHand;
    if (byHand) box.sh(byHand);
    expect(follow(box, finding) + Number(Boolean(byHand)), finding.message).toBeGreaterThan(0);
    seen.push(finding.rule);
  }
  throw new Error(`the advice does not fix it: ${seen}`);
}

function expectSoundClones({ box, files }) {
  for (const autocrlf of sized([true], [false, true])) {
    const clone = `../clone-${autocrlf}`;
    const unlock = existsSync(box.path('../key')) ? 'git-crypt unlock ../key;' : '';
    const usesLfs = existsSync(box.path('../lfs')) ? 'git lfs install > /dev/null;' : '';
    // A file that has just been written is not looked at again unless its time changes.
    const { stdout, stderr } = box.bash(
      `${usesLfs} git clone -q -c core.autocrlf=${autocrlf} -c core.safecrlf=false . ${clone}; cd ${clone}; ${unlock} git ls-files -z | xargs -0 touch -cd tomorrow --; git status --porcelain`,
    );
    expect({ stdout, stderr }).toEqual({ stdout: '', stderr: '' });
    for (const [name, { content, isExact, filter }] of files) {
      const isText = filter && !content.includes('\0');
      const actual = isExact && box.read(`${clone}/${name}`);
      // Text that a filter held is text again, which a machine may give its own line ends.
      if (isExact) expect(isText ? actual.replaceAll('\r', '') : actual, name).toBe(content);
    }
  }
}

test('every rule has a mistake here', () => {
  expect([...new Set(MISTAKES.map(([id]) => id))].sort()).toEqual([...RULE_IDS].sort());
});

describe.runIf(canRun('git-lfs') && canRun('git-crypt'))(
  'after the advice, a fresh clone is clean and no binary has changed',
  () => {
    test.each(MISTAKES.map((mistake) => [mistake[0], mistake[1], mistake]))('%s: %j', async (id, _, mistake) => {
      const clone = cloneWith([mistake]);
      expect(await mendAll(clone, [mistake], id)).toContain(id);
      expectSoundClones(clone);
    });

    test('in random mixes of mistakes', async () => {
      const tops = fc.constantFrom('', '* text=auto', '* text', '* text=auto eol=lf', '* text eol=lf');
      await fc.assert(
        fc.asyncProperty(fc.shuffledSubarray(MISTAKES, { minLength: 5, maxLength: 7 }), tops, async (mistakes, top) => {
          const clone = cloneWith(mistakes, top);
          // Other mistakes leave the work tree modified, and only a clean one can be unlocked.
          clone.box.sh('[ ! -e ../key ] || { cp -r ../first/.git/git-crypt ../first/.git/config .git; }');
          await mendAll(clone, mistakes);
          expectSoundClones(clone);
        }),
        seeded(sized(1, 6)),
      );
    });
  },
);

test.runIf(canRun('git-crypt'))('ciphertext that gets its filter back is not encrypted twice', async () => {
  const mistake = MISTAKES.find(([id]) => id === 'ciphertext-untracked');
  const clone = cloneWith([mistake]);
  clone.box.sh('git-crypt unlock ../key');
  await mendAll(clone, [mistake]);
  clone.box.sh('touch -d tomorrow f.enc; git commit -qam all --allow-empty');
  expectSoundClones(clone);
});

test('a PNG that was added under `text` is said to be damaged, and no command names it', async () => {
  const box = new Sandbox().commit({ '.gitattributes': '* text\n', 'a.png': PNG });
  expect(await findingsIn(box)).toMatchObject([
    {
      rule: 'binary-as-text',
      severity: 'error',
      message: expect.stringMatching(/already lost or gained bytes(?!.*renormalize)/),
    },
    { rule: 'damaged-binary', severity: 'error', message: expect.stringMatching(/has lost bytes(?!.*renormalize)/) },
  ]);
});
