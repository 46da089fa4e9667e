import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { ADD_AGAIN, type Cure, guess } from '../cure.js';
import { blamePaths } from '../judge/blame.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import { CONVERSION_ATTRIBUTES, UNLOCK } from '../judge/conversion.js';
import { insertWhereNeeded } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const unencryptedSecret = defineRule({
  id: 'unencrypted-secret',
  harm: 'proven',
  summary: 'A file under `filter=git-crypt` that is stored in the clear',
  explanation:
    'A file under a git-crypt filter is stored in the clear. If it was pushed, the secret is exposed: encrypting ' +
    'it now does not take it out of history, so replace it. git-crypt checks out such a file of up to 22 bytes as ' +
    'an empty one, which the advice allows for.',
  example: {
    wrong: {
      shell:
        "echo 'a password' > prod.key\ngit add prod.key\necho '*.key filter=git-crypt diff=git-crypt' > .gitattributes",
    },
    right: { shell: 'git-crypt init\ngit add --renormalize -- prod.key' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  isPermanent: true,
  check({ project, contents }) {
    const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
    const cure = (positions: readonly number[]): Cure => {
      // Git converts line ends after the filter has run, which would ruin the ciphertext.
      const asText = positions.filter((at) => ruleAt(at).mode === 'always');
      const fileFor = (at: number): ReturnType<typeof project.fileOf> =>
        project.placeOf(project.groupAt[at], ruleAt(at).modeFrom)?.file;
      return guess(
        insertWhereNeeded(project, asText, fileFor, '-text'),
        asText.length > 0 && 'Commit that.',
        UNLOCK,
        { kind: 'restore', from: 'emptied' },
        ADD_AGAIN,
      );
    };
    const message =
      'This rule says git-crypt, but what is stored is not encrypted. A secret that has been pushed is exposed, and stays in history: replace it with a new one.';
    return blamePaths(project, (group) => {
      const isEncrypted = kindStoredBy(filterOf(group.outcome)) === 'ciphertext';
      const place = isEncrypted && project.placeOf(group, group.outcome.decided.get('filter'));
      if (!place) return undefined;
      return (at) => {
        const [facts, path] = [contents.factsAt(at), project.paths.at(at)];
        // Ciphertext is like no other blob, so git never stores it as a delta.
        const isClear = facts ? facts.kind !== 'ciphertext' && !facts.isEmpty : contents.isTooLarge(at);
        return isClear && !isControlFile(path) && !isIgnoreFile(path) && { place, message, cure };
      };
    });
  },
});
