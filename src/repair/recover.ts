// Brings back the bytes that a wrong rule has changed in binary files, from the disk or from history.

import { BudgetExceeded } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import { findSoundVersions, type SoundVersion } from '../lint/damage/history.js';
import { findSoundNamesakes } from '../lint/damage/namesakes.js';
import { needsExactBytes } from '../lint/judge/conversion.js';
import { isAlarm } from '../lint/judge/levels.js';
import type { FullRun } from '../lint/linter.js';
import { type Origin, soundCopy } from './draft.js';
import type { Planner } from './plan.js';

type Recoverable = Pick<SoundVersion, 'path' | 'sound' | 'commit'>;

export interface Recovery {
  /** The damaged files that history holds, and that only `--unsafe` brings back. */
  readonly recoverable: readonly Recoverable[];
  /** Whether history was too long to search. */
  readonly gaveUp: boolean;
}

/** The paths whose blobs lint blamed at the start, and those that the plan converts otherwise. */
const suspectsOf = ({ first, state, prover }: Planner): Set<ByteString> =>
  new Set([
    ...Array.from(prover.reconverted(state.run.project), ([path]) => path),
    ...first.diagnostics
      .filter(({ rule }) => rule.about === 'blobs' && rule.harm === 'proven')
      .flatMap(({ paths }) => paths),
  ]);

/** Those whose own structure shows the damage. */
export const damagedPaths = ({ diagnostics }: FullRun): ByteString[] =>
  diagnostics.filter((each) => each.rule.id === 'damaged-binary' && isAlarm(each)).flatMap(({ paths }) => paths);

const unlessTooLong = <Result>(search: Promise<Result>): Promise<Result | undefined> =>
  search.catch((error) => (error instanceof BudgetExceeded ? undefined : Promise.reject(error)));

/** A conversion leaves one kind of line end. */
function mayBeConverted({ first: { project, contents } }: Planner, path: ByteString): boolean {
  const facts = contents.factsAt(project.positionOf(path) ?? -1);
  return facts !== undefined && facts.hasLf !== facts.hasCrlf && (facts.hasControls || needsExactBytes(facts, path));
}

async function searchHistory(
  { workTree, first }: Planner,
  paths: readonly ByteString[],
  pacer: Pacer,
): Promise<Recoverable[]> {
  const { repository, project } = workTree;
  const head = repository.refs.resolve('HEAD').id;
  if (head === undefined || paths.length === 0) return [];
  pacer.budget.renew();
  const byDamaged = new Map(
    (await findSoundVersions(repository, head, paths, pacer)).map((each) => [each.damaged, each]),
  );
  const known = new Set(damagedPaths(first));
  const [found, lost]: [Recoverable[], Map<ByteString, ObjectId>] = [[], new Map()];
  for (const path of paths) {
    const id = project.idOf(path) as ObjectId;
    const version = byDamaged.get(id);
    if (version) found.push({ ...version, path });
    else if (known.has(path)) lost.set(path, id);
  }
  if (lost.size === 0) return found;
  pacer.budget.renew();
  return [...found, ...((await unlessTooLong(findSoundNamesakes(repository, head, lost, pacer))) ?? [])];
}

/** A walk through history is slow, so only `--unsafe` takes it for files that nothing else points to. */
export async function recover(planner: Planner, pacer: Pacer, isUnsafe: boolean): Promise<Recovery> {
  const { workTree, first } = planner;
  const { draft, run } = planner.state;
  const suspects = suspectsOf(planner);
  const everyPath = isUnsafe ? first.project.pathsAt([...first.project.paths.positions()]) : [...suspects];
  const open = everyPath.filter(
    (path) => mayBeConverted(planner, path) && run.covers(path) && draft.origins.get(path)?.kind !== 'disk',
  );
  const origins = new Map<ByteString, Origin>();
  for (const path of open) {
    const origin = suspects.has(path) && !workTree.obstacleAt(path) && soundCopy(path, workTree);
    if (origin) origins.set(path, origin);
  }
  const versions = await unlessTooLong(
    searchHistory(
      planner,
      open.filter((path) => !origins.has(path)),
      pacer,
    ),
  );
  for (const { path, sound, commit } of isUnsafe ? (versions ?? []) : []) {
    const obstacle = workTree.obstacleAt(path);
    if (obstacle) planner.skipped.set(path, obstacle);
    else origins.set(path, { kind: 'blob', id: sound, damagedBy: commit });
  }
  if (origins.size > 0) await planner.adopt({ ...draft, origins: new Map([...draft.origins, ...origins]) });
  return { recoverable: isUnsafe ? [] : (versions ?? []), gaveUp: versions === undefined };
}
