// `* text=auto`, and the exceptions without which it would harm some files.
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { spellPattern } from '../diagnose/rewrite.js';
import { MAY_BE_PATCH, mayBeExactData, NEEDS_CRLF, PATCH, TEST_DATA_DIRECTORY } from '../diagnose/vocabulary.js';
import { type LineEndRule, lineEndRule } from '../effects/line-ends.js';
import type { Step } from '../lint/cure.js';
import type { Project } from '../lint/gather/project.js';
import { isPlainText } from '../lint/judge/conversion.js';
import { extensionOf } from '../lint/judge/edits.js';
import { giveLineEnds, isForEveryFile, isLeftUnruled } from '../lint/judge/missing.js';
import type { FullRun } from '../lint/linter.js';
import { escapeGlob } from '../pattern/glob.js';

/** Among tests, these are data in any directory. */
const DATA_FORMAT = /[^/]\.(?:[ct]sv|eml|mbox|http|ics|vcf|snap|golden|out)$/;

type PathTest = (position: number) => boolean;

/** The patterns that `patternOf` gives for a path that `needs` one, and for no other path but those that `bear` it. */
function patternsWhere(
  { paths }: Project,
  patternOf: (path: ByteString) => ByteString | undefined,
  { needs, bears }: { needs: PathTest; bears: PathTest },
): ByteString[] {
  const [needed, harmful] = [new Set<ByteString>(), new Set<ByteString>()];
  for (const at of paths.positions()) {
    const pattern = patternOf(paths.at(at));
    if (pattern === undefined) continue;
    if (needs(at)) needed.add(pattern);
    else if (!bears(at)) harmful.add(pattern);
  }
  return [...needed].filter((pattern) => !harmful.has(pattern));
}

function testDataPattern(path: ByteString): ByteString | undefined {
  const [directory, name] = TEST_DATA_DIRECTORY.exec(path) ?? [];
  if (directory) return name ? `**/${name}/**` : `/${escapeGlob(directory)}**`;
  const [tests] = (DATA_FORMAT.test(path) && /^(?:[^/]+\/)*?(?:tests?|spec)\//.exec(path)) || [];
  return tests && `/${escapeGlob(tests)}**/*${extensionOf(path)}`;
}

const crlfFormatPattern = (path: ByteString): ByteString | undefined =>
  NEEDS_CRLF.test(path) ? `*${extensionOf(path)}` : undefined;

const linesOf = (patterns: readonly ByteString[], words: ByteString): ByteString[] =>
  patterns.map((pattern) => `${spellPattern(pattern)} ${words}`);

function hasOwnDefault(project: Project): boolean {
  const top = project.files.find(({ path }) => path === ATTRIBUTE_FILE);
  return [...project.lines()].some(
    ({ file, line }) =>
      file === top && isForEveryFile(line.head) && line.words.some(({ name }) => /^(?:text|eol|binary)$/.test(name)),
  );
}

/** There are none if the top file has its own rule for every file. */
export function stepsOfDefault({ project, contents }: FullRun): Step[] {
  const { paths, groupAt } = project;
  const ruleAt = (at: number): LineEndRule => lineEndRule(groupAt[at].outcome);
  const isUnruled: PathTest = (at) =>
    ruleAt(at).mode === 'unset' && !isLeftUnruled(groupAt[at].outcome) && contents.factsAt(at)?.isBinary === false;
  const all = [...paths.positions()];
  // The old `crlf` would lose to `text` wherever it stands.
  const hasOldWord = project.groups.some(({ outcome }) => outcome.values.has('crlf'));
  if (hasOwnDefault(project) || hasOldWord || !all.some(isUnruled)) return [];

  const testData = patternsWhere(project, testDataPattern, {
    needs: isUnruled,
    // A line with `eol` alone would lose its effect under `-text`.
    bears: (at) => ruleAt(at).mode === 'unset' || groupAt[at].outcome.decided.has('text'),
  });
  const isLeftToDefault: PathTest = (at) => isUnruled(at) && !testData.includes(testDataPattern(paths.at(at)) ?? '');
  const crlfFormats = patternsWhere(project, crlfFormatPattern, {
    needs: (at) => isLeftToDefault(at) && contents.factsAt(at)?.hasCrlf === true && !contents.factsAt(at)?.hasLf,
    bears: (at) => ruleAt(at).eol === 'crlf',
  });
  const isPatch: PathTest = (at) => PATCH.test(paths.nameAt(at)) || MAY_BE_PATCH.test(paths.at(at));
  const patches = all.filter((at) => isPatch(at) && isLeftToDefault(at));
  const needsLf: PathTest = (at) => {
    const [facts, path] = [contents.factsAt(at), paths.at(at)];
    if (!facts?.hasCrlf || !isPlainText(groupAt[at].outcome, facts, path)) return false;
    return ruleAt(at).mode === 'always' || (isUnruled(at) && !NEEDS_CRLF.test(path) && !mayBeExactData(path));
  };
  const steps: Step[] = [
    { kind: 'insert', file: ATTRIBUTE_FILE, lines: ['* text=auto', ...linesOf(testData, '-text')], isFirst: true },
    { kind: 'insert', file: ATTRIBUTE_FILE, lines: linesOf(crlfFormats, 'eol=crlf') },
    ...giveLineEnds(project, patches, '-text', {
      isHarmless: (at) => isPatch(at) && /^(?:unset|never)$/.test(ruleAt(at).mode),
    }),
    { kind: 'add-again', paths: project.pathsAt(all.filter(needsLf)) },
  ];
  return steps.filter((step) => step.kind !== 'insert' || step.lines.length > 0);
}
