import { withoutEncodingFaults } from '../../attributes/encoding.js';
import { ATTRIBUTE_FILE, type Refusal } from '../../attributes/layer.js';
import { parseAttributes } from '../../attributes/parse.js';
import { RuleFile } from '../../attributes/rule-file.js';
import type { ByteString } from '../../base/bytes.js';
import { describeSystemCode } from '../../base/errors.js';
import { describeLimit } from '../../base/limits.js';
import { directoryOf } from '../../base/paths.js';
import { KNOWN_ATTRIBUTES } from '../../diagnose/vocabulary.js';
import { guess } from '../cure.js';
import { toLintFile } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { mayBeMisnamed } from '../judge/control-files.js';
import { defineRule, type Problem } from '../judge/rule.js';

function readsAsRules(text: ByteString): boolean {
  const lines = parseAttributes(withoutEncodingFaults(text) ?? '', { medium: 'disk', allowMacros: true });
  const sensible = lines.filter(
    ({ kind, words }) => kind !== 'dropped' && words.some(({ name }) => KNOWN_ATTRIBUTES.has(name)),
  );
  return sensible.length > 0 && 2 * sensible.length >= lines.length;
}

function describeRefusal(refusal: Refusal): string {
  if (refusal.kind === 'unreadable')
    return `Git cannot read this file (${describeSystemCode(refusal.systemCode)}), so its rules do not apply.`;
  return `Git ignores an attribute file of ${describeLimit('attributeFileBytes')} or more. Make it smaller.`;
}

async function misnamed(project: Project, path: ByteString, text: ByteString): Promise<Problem> {
  const directory = directoryOf(path);
  const nearby = project.files.filter(
    (file) => file.directory.startsWith(directory) || directory.startsWith(file.directory),
  );
  const proper = nearby.find((file) => file.path === directory + ATTRIBUTE_FILE);
  const options = { medium: 'blob', allowMacros: directory === '', ignoreCase: false } as const;
  const file = new RuleFile(`${withoutEncodingFaults(text)}\n${proper?.file?.content ?? ''}`, options);
  const renamed = [...nearby.filter((each) => each !== proper), toLintFile({ directory, file, refusals: [] })];
  const paths = await project.pathsThatDiffer(directory, nearby, renamed);
  return {
    place: { file: { path } },
    // Beside a file with the right name, it may be a copy that is kept on purpose.
    harm: paths.length === 0 ? 'none' : proper ? 'possible' : 'proven',
    message: `This file holds rules, but git reads only one named \`${ATTRIBUTE_FILE}\`.`,
    cure: guess({ kind: 'rename', file: path, to: directory + ATTRIBUTE_FILE, isTaken: proper !== undefined }),
    paths,
    cause: path,
  };
}

export const unreadFile = defineRule({
  id: 'unread-file',
  harm: 'proven',
  summary: 'Rules in a file that git does not read',
  explanation:
    'Git never reads a file of rules whose name is slightly wrong. Directories such as `templates` are skipped, ' +
    'and it is only a warning next to a file with the right name. Git also ignores an attribute file that is a ' +
    'symbolic link, or has 100 MiB or more.',
  example: {
    wrong: { shell: "echo '* text=auto' > .gitattribute\ngit add .gitattribute" },
    right: { shell: 'git mv .gitattribute .gitattributes' },
  },
  about: 'line',
  reads: { blobsAt: (project, at) => mayBeMisnamed(project.paths, at) },
  async check({ project, contents }) {
    const problems: Problem[] = [];
    for (const file of project.files) {
      const isLink = file.link === 'unfollowed';
      if (!isLink && file.refusals.length === 0) continue;
      const message = isLink
        ? 'Git does not follow an attribute file that is a symbolic link. Put the rules in a regular file.'
        : describeRefusal(file.refusals[0]);
      // A link has no lines to point at.
      problems.push({ place: { file: isLink ? { path: file.path } : file }, message });
    }
    for (const at of await project.positionsWhere((each) => mayBeMisnamed(project.paths, each))) {
      const text = contents.textAt(at);
      if (text !== undefined && readsAsRules(text)) problems.push(await misnamed(project, project.paths.at(at), text));
    }
    return problems;
  },
});
