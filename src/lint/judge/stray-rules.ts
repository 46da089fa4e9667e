import type { Rule } from '../../attributes/parse.js';
import { getOrCreate } from '../../base/collections.js';
import { describeMove, outOfReachSuggestions, tryOutside } from '../../diagnose/out-of-reach.js';
import { soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { sceneOf } from './judge.js';
import type { Problem } from './rule.js';

const found = new WeakMap<Project, Promise<Problem[]>>();

async function find(project: Project): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const file of project.files) {
    const scene = sceneOf(project, file);
    for (const [line, diagnosis] of await tryOutside(await outOfReachSuggestions(soundLines(file), scene), scene)) {
      problems.push({
        place: { file, line, span: line.headSpan },
        severity: diagnosis.confidence === 'guess' ? 'warning' : 'error',
        message: describeMove(diagnosis),
        paths: diagnosis.missed.map((at) => project.paths.at(at)),
        looksOutside: true,
      });
    }
  }
  return problems;
}

/** The rules that describe files outside the directory of their own file, and that `accepts`. */
export async function strayRules(project: Project, accepts: (head: Rule['head']) => boolean): Promise<Problem[]> {
  return (await getOrCreate(found, project, () => find(project))).filter(({ place }) =>
    accepts(place?.line?.head ?? ''),
  );
}
