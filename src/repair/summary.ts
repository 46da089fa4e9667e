// What a repair did, and what it left, as data. This is what `--format json` prints.

import { type ByteString, decodeText } from '../base/bytes.js';
import { counted } from '../base/prose.js';
import { show } from '../base/quoting.js';
import type { BlobFacts } from '../effects/blob-facts.js';
import { filterOf, kindStoredBy } from '../effects/filters.js';
import { getsCrlf, lineEndRule } from '../effects/line-ends.js';
import { DEFAULT_SETTINGS } from '../effects/settings.js';
import { shortId } from '../git/hash.js';
import type { Finding } from '../lint/findings.js';
import type { Group } from '../lint/gather/project.js';
import { type Diagnostic, hasSteps } from '../lint/judge/diagnostic.js';
import { isAlarm, levelOf } from '../lint/judge/levels.js';
import { adviceFor } from '../lint/report/advice.js';
import { findingsOf, toReport } from '../lint/report/report.js';
import type { Objection, Planner } from './plan.js';
import type { Repaired } from './repair.js';

/** A cure that was not applied. */
export interface LeftStep extends Pick<Finding, 'rule' | 'file' | 'line'> {
  /** The steps of a guess, or the reason for withholding a cure. */
  message: string;
}

export interface RuleChange {
  path: ByteString;
  before: ByteString | undefined;
  after: ByteString;
}

export interface RepairSummary {
  dryRun: boolean;
  /** Attribute files that were changed or created, and misnamed ones that were removed. */
  edited: string[];
  removed: string[];
  added: string[];
  restored: { path: string; damagedBy: string }[];
  refreshed: string[];
  /** Of the files whose rules or blobs changed, what Git for Windows checks out. */
  onWindows: { lf: number; crlf: number; unconverted: number };
  skipped: { path: string; reason: string }[];
  guesses: LeftStep[];
  withheld: LeftStep[];
  notes: string[];
  undo: string | null;
  /** The errors and warnings that are left. */
  findings: Finding[];
}

const WINDOWS = { ...DEFAULT_SETTINGS, autocrlf: true, nativeEol: 'crlf' } as const;

export function ruleChanges({ state, workTree }: Planner): RuleChange[] {
  const before = new Map(workTree.project.files.map(({ path, file }) => [path, file?.content]));
  return Array.from(state.draft.texts, ([path, after]) => ({ path, before: before.get(path), after }));
}

export function describeObjection(objection: Objection): string {
  if (objection.kind === 'strands')
    return `Its fix would also reach ${show(objection.path)}, which ${objection.obstacle.reason}.`;
  if (objection.kind !== 'raises')
    return objection.kind === 'untried'
      ? 'There were too many to try; run this again.'
      : 'The fix would not remove this finding.';
  const { fault, obstacle } = objection;
  const [path] = fault.paths;
  const others = fault.paths.length > 1 ? ` and ${counted(fault.paths.length - 1, 'more path')}` : '';
  const where = path === undefined ? '' : ` for ${show(path)}${others}`;
  const why = obstacle ? ` That file ${obstacle.reason}.` : '';
  return `The fix would raise ${fault.rule.id} (${levelOf(fault)})${where}.${why}`;
}

export const leftStep = ({ rule, place, paths }: Diagnostic, message: string): LeftStep => ({
  rule: rule.id,
  file: decodeText(place?.file.path ?? paths[0]),
  line: place?.line?.number ?? null,
  message,
});

export const withheldSteps = (planner: Planner): LeftStep[] =>
  planner.withheld().map(({ diagnostic, objection }) => leftStep(diagnostic, describeObjection(objection)));

function guessesOf({ planner, recoverable }: Repaired, isUnsafe: boolean): LeftStep[] {
  const isGuess = (each: Diagnostic): boolean => isAlarm(each) && each.cure?.isSafe === false && hasSteps(each);
  const guesses = isUnsafe ? [] : planner.state.run.diagnostics.filter(isGuess);
  return [
    ...guesses.map((each) => leftStep(each, adviceFor(each, each.paths, { allPaths: false, reader: 'repair' }))),
    ...recoverable.map(({ path, commit }): LeftStep => {
      const message = `Restore the version from before commit ${shortId(commit)}, which converted its line ends.`;
      return { rule: 'damaged-binary', file: decodeText(path), line: null, message };
    }),
  ];
}

function onWindows({ state, prover }: Planner): RepairSummary['onWindows'] {
  const { project, contents } = state.run;
  const changed = new Set([...Array.from(prover.reconverted(project), ([path]) => path), ...state.added.keys()]);
  const positions = [...changed]
    .filter((path) => !state.draft.texts.has(path))
    .flatMap((path) => project.positionOf(path) ?? []);
  const kindOf = ({ outcome }: Group, facts: BlobFacts): keyof RepairSummary['onWindows'] => {
    const rule = lineEndRule(outcome);
    if (facts.isBinary || rule.mode === 'never' || filterOf(outcome) !== undefined) return 'unconverted';
    return facts.hasCrlf || getsCrlf(rule, facts, WINDOWS) ? 'crlf' : 'lf';
  };
  const counts = { lf: 0, crlf: 0, unconverted: 0 };
  for (const at of positions) {
    const facts = contents.factsAt(at);
    const filter = filterOf(project.groupAt[at].outcome);
    // What another filter writes is not known.
    if (filter !== undefined && !kindStoredBy(filter)) continue;
    if (facts && (facts.hasLf || facts.hasCrlf || facts.isBinary)) counts[kindOf(project.groupAt[at], facts)]++;
  }
  return counts;
}

export function summarise(repaired: Repaired, request: { isUnsafe: boolean; isDryRun: boolean }): RepairSummary {
  const { planner, canUndo } = repaired;
  const { draft, added, run } = planner.state;
  const restored = [...added].flatMap(([path, { origin }]) =>
    origin?.kind === 'blob' && origin.damagedBy ? { path: decodeText(path), damagedBy: origin.damagedBy } : [],
  );
  const isAddedAgain = (path: ByteString): boolean =>
    !draft.texts.has(path) && !restored.some((each) => each.path === decodeText(path));
  const alarms = run.diagnostics.filter(isAlarm);
  const skipped = [
    ...[...planner.skipped].filter(([path]) => !added.has(path)).map(([path, { reason }]) => [path, reason]),
    ...repaired.overtaken.map((path) => [path, 'was changed while the repair ran']),
  ];
  return {
    dryRun: request.isDryRun,
    edited: [...draft.texts.keys()].map(decodeText),
    removed: [...draft.removed].map(decodeText),
    added: [...added.keys()].filter(isAddedAgain).sort().map(decodeText),
    restored,
    refreshed: repaired.refreshed.filter((path) => !draft.texts.has(path)).map(decodeText),
    onWindows: onWindows(planner),
    skipped: skipped.map(([path, reason]) => ({ path: decodeText(path), reason })),
    guesses: guessesOf(repaired, request.isUnsafe),
    withheld: withheldSteps(planner),
    notes: [...repaired.notes],
    undo: canUndo ? 'git-attrs repair --undo' : null,
    findings: findingsOf(toReport({ ...run, diagnostics: alarms }, { allPaths: false, reader: 'repair' })),
  };
}
