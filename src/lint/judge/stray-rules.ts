import type { Rule } from '../../attributes/parse.js';
import { getOrCreate } from '../../base/collections.js';
import { outOfReachSuggestions, tryOutside } from '../../diagnose/out-of-reach.js';
import { guess } from '../cure.js';
import { soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import type { Problem } from './rule.js';

/** Two rules share the search. */
const known = new WeakMap<Project, Promise<Problem[]>>();

async function find(project: Project): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const file of project.files) {
    const scene = project.sceneOf(file);
    for (const [line, diagnosis] of await tryOutside(await outOfReachSuggestions(soundLines(file), scene), scene)) {
      problems.push({
        place: { file, line, span: line.headSpan },
        harm: diagnosis.confidence === 'guess' ? 'possible' : 'proven',
        message: diagnosis.reason,
        cure: guess({ kind: 'lift', file: file.path, line: line.number, lines: diagnosis.lines }),
        paths: project.pathsAt(diagnosis.missed),
        restsOn: 'repository',
      });
    }
  }
  return problems;
}

/** The rules that describe files outside the directory of their own file, and that `accepts`. */
export async function strayRules(project: Project, accepts: (head: Rule['head']) => boolean): Promise<Problem[]> {
  return (await getOrCreate(known, project, () => find(project))).filter(({ place }) =>
    accepts(place?.line?.head ?? ''),
  );
}
