import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { type Advice, addAgain, appendWhereNeeded, inTurn, unlock } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import type { LintRule } from '../judge/rule.js';

export const unencryptedSecret: LintRule = {
  id: 'unencrypted-secret',
  severity: 'error',
  summary: 'A file under `filter=git-crypt` that is stored in the clear',
  about: 'blobs',
  isPermanent: true,
  check({ project, contents }) {
    const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
    const advise = (positions: readonly number[]): Advice => {
      // Git converts line ends after the filter has run, which would ruin the ciphertext.
      const asText = positions.filter((at) => ruleAt(at).mode === 'always');
      const fileFor = (at: number): ReturnType<typeof project.fileOf> =>
        project.placeOf(project.groupAt[at], ruleAt(at).modeFrom)?.file;
      return inTurn(
        asText.length > 0 && appendWhereNeeded(project, asText, fileFor, '-text'),
        asText.length > 0 && 'Commit that.',
        unlock,
        (say) => `git-crypt checks a short one out empty, so run ${say.restore({ onlyIfEmpty: true })}.`,
        addAgain,
      );
    };
    const message =
      'This rule says git-crypt, but what is stored is not encrypted. A secret that has been pushed is exposed, and stays in history: replace it with a new one.';
    const causes = new Causes(project);
    for (const group of project.groups.filter(({ outcome }) => kindStoredBy(filterOf(outcome)) === 'ciphertext')) {
      const place = project.placeOf(group, group.outcome.decided.get('filter'));
      for (const at of group.positions) {
        const [facts, path] = [contents.factsAt(at), project.paths.at(at)];
        // Ciphertext is like no other blob, so git never stores it as a delta.
        const isClear = facts ? facts.kind !== 'ciphertext' && !facts.isEmpty : contents.isTooLarge(at);
        if (isClear && !isControlFile(path) && !isIgnoreFile(path))
          causes.add({ place, severity: 'error', message, advise }, at);
      }
    }
    return causes;
  },
};
