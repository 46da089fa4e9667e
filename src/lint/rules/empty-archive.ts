import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { spellPattern } from '../../diagnose/rewrite.js';
import { EXPORT_IGNORE } from '../../diagnose/vocabulary.js';
import { isLeftOutOfArchive } from '../../effects/treatment.js';
import { escapeGlob } from '../../pattern/glob.js';
import { guess } from '../cure.js';
import type { Group } from '../gather/project.js';
import { defineRule } from '../judge/rule.js';

const isArchived = (group: Group): boolean => !group.isBelowExportIgnore && !isLeftOutOfArchive(group.outcome);

export const emptyArchive = defineRule({
  id: 'empty-archive',
  harm: 'possible',
  summary: '`export-ignore` for every file',
  explanation:
    '`git archive` would write no file at all. An exception for a directory does not cover the files in it, if ' +
    'the rule matches those too.',
  example: {
    given: 'w addons/p/a.gd x',
    wrong: { attributes: '/** export-ignore\n/addons !export-ignore' },
    right: { attributes: '/** export-ignore\n/addons !export-ignore\n/addons/** !export-ignore' },
  },
  about: 'reach',
  reads: {},
  async check({ project }) {
    const { groups, paths } = project;
    if (paths.length === 0 || groups.some((group) => group.positions.length > 0 && isArchived(group))) return [];
    // The attribute file counts even before it is tracked.
    const own = await project.groupOf(ATTRIBUTE_FILE);
    const place = project.placeOf(own, own.outcome.decided.get(EXPORT_IGNORE));
    if (!place || isArchived(own)) return [];
    const takenBack = groups.filter((group) => isArchived(group) && group.outcome.decided.has(EXPORT_IGNORE));
    const directories = takenBack.flatMap((group) => group.directories).sort();
    const lines = directories
      .filter((each, i) => !directories.at(i + 1)?.startsWith(each))
      .map((each) => `${spellPattern(`/${escapeGlob(each)}**`)} !${EXPORT_IGNORE}`);
    return [
      {
        place,
        message: `The export rules leave out every file, so \`git archive\` gives none.${lines.length > 0 ? ' Taking a directory back does not take back what is in it.' : ''}`,
        cure: guess(
          lines.length > 0
            ? { kind: 'insert', file: place.file.path, lines }
            : 'Give `-export-ignore` to the files to keep, and to each directory above them.',
        ),
        paths: project.pathsAt([...paths.positions()]),
        restsOn: 'repository',
      },
    ];
  },
});
