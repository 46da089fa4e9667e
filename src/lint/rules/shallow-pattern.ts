import { decideAlone, valueIn } from '../../attributes/decide.js';
import type { Rule } from '../../attributes/parse.js';
import { rulesOf, shallowReadings } from '../../inspect/readings.js';
import type { LintFile } from '../files.js';
import type { Group, Project } from '../project.js';
import type { LintRule, Problem } from '../rule.js';
import { adviceFor } from '../suspects.js';

/** Whether the path lacks the attribute by oversight: a later or deeper rule that says otherwise does so on purpose. */
function isOverlooked(name: string, group: Group, file: LintFile, rule: Rule, project: Project): boolean {
  const decider = group.outcome.decided.get(name)?.rule;
  const decidingFile = decider && project.fileOf(group, decider);
  if (!decider || !decidingFile) return true;
  return decidingFile === file
    ? decider.line.number < rule.number
    : decidingFile.directory.length < file.directory.length;
}

async function problemsIn(file: LintFile, project: Project): Promise<Problem[]> {
  const candidates = file.lines.flatMap((rule) =>
    rule.kind === 'rule' && rule.head.endsWith('/*')
      ? shallowReadings(rule).flatMap((reading) => rulesOf(reading).map(({ pattern }) => ({ rule, reading, pattern })))
      : [],
  );
  const found = await project.matching(
    file.directory,
    candidates.map(({ pattern }) => pattern),
  );
  return candidates.flatMap(({ rule, reading }, i): Problem[] => {
    const said = decideAlone(rule, project.macros);
    // `dir/*` matches the subdirectories themselves, which is enough for `git archive`.
    const names = [...said.decided.keys()].filter((name) => name !== 'export-ignore');
    project.meter(names.length * found[i].length);
    const own = new Set(project.groupsOf(file, rule));
    const lacks = (group: Group, name: string): boolean =>
      !own.has(group) &&
      valueIn(group.outcome, name) !== valueIn(said, name) &&
      isOverlooked(name, group, file, rule, project);
    const uncovered = found[i].filter((at) => names.some((name) => lacks(project.groupOfEntry[at], name)));
    const isFiltered =
      typeof valueIn(said, 'filter') === 'string' && uncovered.some((at) => lacks(project.groupOfEntry[at], 'filter'));
    const effect = isFiltered
      ? 'Deeper files are stored without the filter: if it encrypts, in plain text.'
      : 'Deeper files do not get its attributes.';
    const problem: Problem = {
      place: { file, line: rule, span: rule.headSpan },
      message: `${reading.reason} ${effect}${adviceFor(reading.lines)}`,
      paths: uncovered.map((at) => project.entries[at].path),
      severity: isFiltered ? 'warning' : 'info',
      topic: rule.head,
    };
    return uncovered.length > 0 ? [problem] : [];
  });
}

export const shallowPattern: LintRule = {
  id: 'shallow-pattern',
  severity: 'warning',
  summary: '`dir/*` with deeper files left uncovered',
  about: 'paths',
  async check({ project }) {
    const problems: Problem[][] = [];
    for (const file of project.files) problems.push(await problemsIn(file, project));
    return problems.flat();
  },
};
