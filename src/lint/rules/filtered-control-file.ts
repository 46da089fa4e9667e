import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { nameOf } from '../../base/paths.js';
import { code } from '../../diagnose/suggestion.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { filteredAs } from '../gather/files.js';
import { addAgain, inTurn, unlock } from '../judge/advice.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import type { Evidence, LintRule, Problem } from '../judge/rule.js';

const STORED_AS = {
  'lfs-pointer': { what: 'an LFS pointer', smudge: 'git lfs smudge' },
  ciphertext: { what: 'ciphertext', smudge: 'git-crypt smudge' },
};

async function judgeFile(
  path: ByteString,
  { project, contents }: Evidence,
  text: ByteString | undefined,
): Promise<Problem | undefined> {
  const group = await project.groupOf(path);
  const filter = filterOf(group.outcome);
  const kind = contents.factsAt(project.positionOf(path) ?? -1)?.kind ?? filteredAs(text ?? '');
  const stored = kind === 'lfs-pointer' || kind === 'ciphertext' ? STORED_AS[kind] : undefined;
  if (!stored && (!filter || (isIgnoreFile(path) && !kindStoredBy(filter)))) return undefined;
  const place = filter === undefined ? undefined : project.placeOf(group, group.outcome.decided.get('filter'));
  const name = nameOf(path);
  const exempt = `Add ${code(`${name} !filter !diff`)} at the end of ${code(place?.file.path ?? ATTRIBUTE_FILE)}.`;
  const loss = isIgnoreFile(path)
    ? 'it ignores nothing in a clone that lacks the filter'
    : 'a fresh clone loses what it says';
  if (!stored) {
    return {
      place,
      // What another filter stores may still be the text.
      severity: kindStoredBy(filter) ? 'error' : 'warning',
      message: `This rule puts ${code(name)} under ${code(`filter=${filter}`)}, but git needs its text: once the filter has changed that, ${loss}.`,
      advice: () => exempt,
      paths: [path],
    };
  }
  return {
    place,
    severity: isIgnoreFile(path) ? 'warning' : 'error',
    message: `${code(name)} is stored as ${stored.what}, so ${loss}.`,
    advice: inTurn(
      kind === 'ciphertext' && unlock,
      (say) => `Where the work tree lacks its text, run ${say.restore({ filter: stored.smudge })}.`,
      place ? exempt : `If a rule gives it a filter, add ${code(`${name} !filter !diff`)} below that rule.`,
      addAgain,
    ),
    paths: [path],
  };
}

export const filteredControlFile: LintRule = {
  id: 'filtered-control-file',
  severity: 'error',
  summary: 'A filter on `.gitattributes` or another file that git reads itself',
  about: 'paths',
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
};
