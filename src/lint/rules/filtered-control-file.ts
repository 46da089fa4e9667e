import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { nameOf } from '../../base/paths.js';
import { code } from '../../diagnose/suggestion.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { ENCODING, hasWideEncoding } from '../../effects/working-tree-encoding.js';
import { cureOf, type Edit, safe } from '../cure.js';
import { filteredAs } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import { UNLOCK } from '../judge/conversion.js';
import { defineRule, type Evidence, type Problem, type WithBlobs } from '../judge/rule.js';

const STORED_AS = { 'lfs-pointer': 'an LFS pointer', ciphertext: 'ciphertext' };

async function judgeFile(
  path: ByteString,
  { project, contents }: Evidence & WithBlobs,
  text: ByteString | undefined,
): Promise<Problem | undefined> {
  const group = await project.groupOf(path);
  const filter = filterOf(group.outcome);
  const kind = contents.factsAt(project.positionOf(path) ?? -1)?.kind ?? filteredAs(text ?? '');
  const stored = kind === 'lfs-pointer' || kind === 'ciphertext' ? kind : undefined;
  const encoder = hasWideEncoding(group.outcome) && project.placeOf(group, group.outcome.decided.get(ENCODING));
  if (encoder) {
    return {
      place: encoder,
      message: `This rule has ${code(nameOf(path))} checked out in an encoding that git cannot read it in.`,
      cure: safe({ kind: 'insert', file: encoder.file.path, lines: [`${nameOf(path)} !${ENCODING}`] }),
      paths: [path],
    };
  }
  if (!stored && (!filter || (isIgnoreFile(path) && !kindStoredBy(filter)))) return undefined;
  const place = filter === undefined ? undefined : project.placeOf(group, group.outcome.decided.get('filter'));
  const name = nameOf(path);
  const exempt: Edit = { kind: 'insert', file: place?.file.path ?? ATTRIBUTE_FILE, lines: [`${name} !filter !diff`] };
  const loss = isIgnoreFile(path)
    ? 'it ignores nothing in a clone that lacks the filter'
    : 'a fresh clone loses what it says';
  if (!stored) {
    return {
      place,
      // What another filter stores may still be the text.
      harm: kindStoredBy(filter) ? 'proven' : 'possible',
      message: `This rule puts ${code(name)} under ${code(`filter=${filter}`)}, but git needs its text: once the filter has changed that, ${loss}.`,
      cure: cureOf(kindStoredBy(filter) !== undefined, exempt),
      paths: [path],
    };
  }
  return {
    place,
    harm: isIgnoreFile(path) ? 'possible' : 'proven',
    message: `${code(name)} is stored as ${STORED_AS[stored]}, so ${loss}.`,
    // An encrypted list of names may be meant to stay secret.
    cure: cureOf(
      stored === 'lfs-pointer',
      stored === 'ciphertext' && UNLOCK,
      place ? exempt : `If a rule gives it a filter, add ${code(`${name} !filter !diff`)} below that rule.`,
      { kind: 'unfilter', from: stored },
    ),
    paths: [path],
  };
}

/** Such a file is a finding even unread, and only its content tells how bad a one. */
function isFiltered({ paths, groupAt }: Project, at: number): boolean {
  return filterOf(groupAt[at].outcome) !== undefined && (isControlFile(paths.at(at)) || isIgnoreFile(paths.at(at)));
}

export const filteredControlFile = defineRule({
  id: 'filtered-control-file',
  harm: 'proven',
  summary: 'A filter on `.gitattributes` or another file that git reads itself',
  explanation:
    'Git reads `.gitattributes` and `.gitmodules` as they are stored, and Git LFS does the same with ' +
    '`.lfsconfig`. A filter, or a `working-tree-encoding` such as UTF-16, makes them unreadable. Lint also finds ' +
    'one that is already stored as an LFS pointer or encrypted. It is a warning under an unknown filter, and for ' +
    'a `.gitignore` that is stored that way.',
  example: {
    wrong: { attributes: '* filter=git-crypt' },
    right: { attributes: '* filter=git-crypt\n.gitattributes !filter' },
  },
  about: 'paths',
  reads: { blobsBy: ['filter', ENCODING], blobsAt: isFiltered },
  async check(evidence) {
    const { project } = evidence;
    const texts = new Map(
      project.files
        .filter(({ outsideName }) => outsideName === undefined)
        .map(({ path, file }) => [path, file?.content]),
    );
    const hidden = await project.positionsWhere((at) => project.paths.nameAt(at).startsWith('.'));
    const problems: Problem[] = [];
    for (const path of new Set([
      ...texts.keys(),
      ...hidden.map((at) => project.paths.at(at)).filter((each) => isControlFile(each) || isIgnoreFile(each)),
    ])) {
      const problem = await judgeFile(path, evidence, texts.get(path));
      if (problem) problems.push(problem);
    }
    return problems;
  },
});
