import { code } from '../../diagnose/suggestion.js';
import { filterOf, kindStoredBy } from '../../effects/filters.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { ADD_AGAIN, type Cure, guess, safe } from '../cure.js';
import { blamePaths } from '../judge/blame.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import { CONVERSION_ATTRIBUTES, UNLOCK } from '../judge/conversion.js';
import { amend, insert } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const UNLESS_PUBLIC =
  'If it is meant to be public, take its rule away in the same commit, or first commit and push the deletion of the ciphertext alone.';

export const unencryptedSecret = defineRule({
  id: 'unencrypted-secret',
  harm: 'proven',
  summary: 'A file under `filter=git-crypt` that is stored in the clear',
  explanation:
    'A file under a git-crypt filter is stored in plain text. If it was pushed, the secret is exposed: encrypting ' +
    'it now does not take it out of history, so replace it. git-crypt checks out such a file as empty if it has ' +
    'up to 22 bytes, which `repair` allows for. `--since`, `--commits` and `pre-receive` also report plain text ' +
    'that replaces an encrypted file, at its path or at a new one with the same length of content, unless the ' +
    'change removes the rule.',
  example: {
    wrong: {
      shell:
        "echo 'a password' > prod.key\ngit add prod.key\necho '*.key filter=git-crypt diff=git-crypt' > .gitattributes",
    },
    right: { shell: 'git-crypt init\ngit add --renormalize -- prod.key' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES, formerSecrets: true },
  isPermanent: true,
  async check({ project, contents, formerSecrets }) {
    const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
    const cure = (positions: readonly number[]): Cure => {
      // Git converts line ends after the filter has run, which would ruin the ciphertext.
      const asText = positions.filter((at) => ruleAt(at).mode === 'always');
      const place = asText.length > 0 && project.placeOf(project.groupAt[asText[0]], ruleAt(asText[0]).modeFrom);
      return safe(
        place && amend(project, place, asText, '-text'),
        asText.length > 0 && 'Stage that.',
        UNLOCK,
        ADD_AGAIN,
      );
    };
    const message =
      'This rule says git-crypt, but what is stored is not encrypted. A secret that has been pushed is exposed, and stays in history: replace it with a new one.';
    const isClear = (at: number): boolean => {
      const [facts, path] = [contents.factsAt(at), project.paths.at(at)];
      // Ciphertext is like no other blob, so git never stores it as a delta.
      const isPlain = facts ? facts.kind !== 'ciphertext' && !facts.isEmpty : contents.isTooLarge(at);
      return isPlain && !isControlFile(path) && !isIgnoreFile(path);
    };
    const problems = await blamePaths(project, (group) => {
      const isEncrypted = kindStoredBy(filterOf(group.outcome)) === 'ciphertext';
      const place = isEncrypted && project.placeOf(group, group.outcome.decided.get('filter'));
      const isText = lineEndRule(group.outcome).mode === 'always';
      const whole = isText ? `${message} Its rule for line ends would also ruin the ciphertext.` : message;
      return place && ((at) => isClear(at) && { place, message: whole, cure });
    });
    await project.each(formerSecrets, ([at, { path, filter = 'git-crypt' }]) => {
      if (!isClear(at)) return;
      const place = project.placeOf(project.groupAt[at], project.groupAt[at].outcome.decided.get('filter'));
      const was = path === project.paths.at(at) ? 'Its last version' : `It takes the place of ${code(path)}, which`;
      const rule = insert(project, place?.file, [at], `filter=${filter} diff=${filter} -text`);
      const message = `${was} was git-crypt's ciphertext, but no rule encrypts this path, so it is stored in the clear.`;
      problems.add({ place, message, cure: guess(rule, 'Stage that.', UNLOCK, ADD_AGAIN, UNLESS_PUBLIC) }, at);
    });
    return problems;
  },
});
