import { valueIn } from '../../attributes/decide.js';
import { nameOf } from '../../base/paths.js';
import { hasWildcard } from '../../pattern/glob.js';
import { guess } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import { insert } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const NAME = 'export-subst';
/** Files that are there to be filled in. Any other may only quote a placeholder. */
const VERSION_FILE = /^(?:\.git_?archiv.*|\.?_?version(?:\.\w+)?|\.tarball-version)$/i;
const PROSE = /\.(?:md|rst|adoc|html?|\d)$/;

export const exportSubst = defineRule({
  id: 'export-subst',
  harm: 'none',
  summary: '`export-subst` without a placeholder, or a placeholder without it',
  explanation:
    'Under `export-subst`, `git archive` fills in placeholders of the form `$Format:…$`. Lint finds a file that ' +
    'is named with the attribute but has no placeholder, and a version file, such as `VERSION`, that has a ' +
    'placeholder but lacks the attribute. Other files may only be quoting a placeholder, so they count only if ' +
    'some rule uses the attribute. For `.git_archival.txt` it is a warning.',
  example: {
    given: "w VERSION '$Format:%H$'",
    wrong: { attributes: 'VERSION text' },
    right: { attributes: 'VERSION text export-subst' },
  },
  about: 'blobs',
  reads: { blobsBy: [NAME] },
  check(evidence) {
    const { project } = evidence;
    return blameBlobs(evidence, (group) => {
      const mention = group.outcome.decided.get(NAME);
      if (mention) {
        // A rule that unsets it does so on purpose, and a wildcard is not meant to find a placeholder in every file.
        if (valueIn(group.outcome, NAME) !== true || hasWildcard(mention.rule.line.head)) return undefined;
        const message = '`git archive` finds no placeholder to expand. Add one, or remove `export-subst`.';
        return ({ hasPlaceholder }) =>
          !hasPlaceholder && { place: project.placeOf(group, mention), harm: 'none', message };
      }
      return ({ hasPlaceholder }, path) =>
        hasPlaceholder &&
        (VERSION_FILE.test(nameOf(path)) ||
          (!PROSE.test(path) && group.layers.some(({ file }) => file?.content.includes(NAME)))) && {
          place: undefined,
          // The tools that write this file take the version of an archive from it.
          harm: nameOf(path) === '.git_archival.txt' && !path.includes('/') ? 'possible' : 'none',
          message: '`git archive` leaves a placeholder as it is in a file without `export-subst`.',
          // Code may compare a value with the placeholder, and would break if that were filled in.
          cure: VERSION_FILE.test(nameOf(path))
            ? (positions) => guess(insert(project, undefined, positions, NAME, { isLiteral: true }))
            : undefined,
          cause: VERSION_FILE.test(nameOf(path)) ? undefined : 'quoted',
        };
    });
  },
});
