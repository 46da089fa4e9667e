// Takes the cures stage by stage, and keeps each only if lint finds nothing new in the result.

import type { ByteString } from '../base/bytes.js';
import { type Cure, isEdit, type Step } from '../lint/cure.js';
import { CONVERSION_ATTRIBUTES } from '../lint/judge/conversion.js';
import { type Diagnostic, lineKey } from '../lint/judge/diagnostic.js';
import { isAlarm } from '../lint/judge/levels.js';
import type { FullRun, Linter } from '../lint/linter.js';
import { STAGES } from '../lint/rules/index.js';
import { type Draft, filesChangedBy, isSameDraft, type Proposal, withProposals } from './draft.js';
import { Obstacle } from './forms.js';
import { newFaults, Prover, type State } from './prove.js';
import type { WorkTree } from './work-tree.js';

/** Each is a run of lint in memory. A plan that needs more stops, and a second run goes on from there. */
const MOST_TRIALS = 400;
/** One cure can call for another, but never for long. */
const MOST_FOLLOW_UPS = 12;

const ADDING_STAGE = STAGES.findIndex((rules) => rules.some(({ id }) => id === 'crlf-in-text-blob'));

export interface Policy {
  /** The steps to take for a diagnostic, if any. `isRaised` is true for one that an earlier step has brought about. */
  stepsFor(diagnostic: Diagnostic, isRaised: boolean): readonly Step[] | undefined;
  /** Why an attribute file must not be changed. */
  obstacleAt(path: ByteString): Obstacle | undefined;
}

/** Why a cure was not kept. */
export type Objection =
  | { readonly kind: 'raises'; readonly fault: Diagnostic; readonly obstacle: Obstacle | undefined }
  | { readonly kind: 'strands'; readonly path: ByteString; readonly obstacle: Obstacle }
  | { readonly kind: 'no-effect' | 'untried' };

export interface Withheld {
  readonly diagnostic: Diagnostic;
  readonly objection: Objection;
}

interface Candidate extends Proposal {
  readonly diagnostic: Diagnostic;
}

interface Trial {
  next: State;
  readonly followUps: Diagnostic[];
  readonly skipped: Map<ByteString, Obstacle>;
}

const IN_DOUBT = new Obstacle('is under a rule that may be wrong, which must be settled first');

const keyOf = (diagnostic: Diagnostic): string => `${lineKey(diagnostic)}\0${diagnostic.message}`;

/** How much there is of each problem. A cure must leave less. */
function amounts({ run }: State): Map<string, number> {
  const found = new Map<string, number>();
  for (const each of run.diagnostics)
    found.set(keyOf(each), (found.get(keyOf(each)) ?? 0) + Math.max(1, each.paths.length));
  return found;
}

/** What a cure's edits lay claim to. Line 0 stands for the whole file. */
const placesOf = ({ steps }: Pick<Cure, 'steps'>): [file: ByteString, line: number][] =>
  steps.flatMap((step): [ByteString, number][] => {
    if (step.kind === 'rename') return [[step.to, 0]];
    if (!isEdit(step) || step.kind === 'insert') return [];
    return step.kind === 'overwrite' ? [[step.file, 0]] : [[step.file, step.line]];
  });

/** Those of the earliest stage that can be applied together. */
function firstBatch(candidates: readonly Candidate[], most = Number.POSITIVE_INFINITY): Candidate[] {
  const stage = candidates.reduce((least, { diagnostic }) => Math.min(least, diagnostic.rule.stage), Infinity);
  const [lines, files, wholeFiles] = [new Set<string>(), new Set<ByteString>(), new Set<ByteString>()];
  const batch: Candidate[] = [];
  for (const candidate of candidates) {
    if (candidate.diagnostic.rule.stage !== stage || batch.length >= most) continue;
    const [places, changed] = [placesOf(candidate), filesChangedBy(candidate)];
    const clashes = ([file, line]: [ByteString, number]): boolean =>
      line === 0 ? files.has(file) : lines.has(`${line} ${file}`);
    if (places.some(clashes) || changed.some((file) => wholeFiles.has(file))) continue;
    for (const [file, line] of places) {
      if (line === 0) wholeFiles.add(file);
      else lines.add(`${line} ${file}`);
    }
    for (const file of changed) files.add(file);
    batch.push(candidate);
  }
  return batch;
}

/** The paths for which an alarm of an earlier stage questions how they are converted. */
function pathsInDoubt({ run }: State, stage: number): Set<ByteString> {
  const bearsOnBytes = ({ place }: Diagnostic): boolean =>
    place?.line?.words.some(({ name }) => CONVERSION_ATTRIBUTES.includes(name) || run.project.macros.has(name)) ??
    place !== undefined;
  const doubts = run.diagnostics.filter((each) => each.rule.stage < stage && isAlarm(each) && bearsOnBytes(each));
  return new Set(doubts.flatMap(({ paths }) => paths));
}

export class Planner {
  /** The diagnostics whose cures are in the plan, as they were when they were cured. */
  readonly cured: Diagnostic[] = [];
  /** The files that a cure had to pass over. */
  readonly skipped = new Map<ByteString, Obstacle>();
  private readonly spared = new Map<ByteString, Obstacle>();
  private readonly objections = new Map<string, Objection>();

  static async start(linter: Linter, first: FullRun, workTree: WorkTree): Promise<Planner> {
    const prover = new Prover(linter, workTree);
    return new Planner(prover, workTree, first, await prover.start(first));
  }

  private constructor(
    readonly prover: Prover,
    readonly workTree: WorkTree,
    readonly first: FullRun,
    public state: State,
  ) {}

  /** Applies the cures that the policy takes, until nothing more changes. */
  async cure(policy: Policy): Promise<void> {
    // What was withheld may be harmless once the rest is cured.
    for (let before = -1; before < this.cured.length; ) {
      before = this.cured.length;
      this.objections.clear();
      this.spared.clear();
      await this.tryAll(policy);
    }
  }

  /** Takes steps that no diagnostic asks for, if they do no harm. */
  async take(steps: readonly Step[], policy: Policy): Promise<void> {
    const { next, skipped } = await this.settle([{ steps, paths: [] }], ADDING_STAGE, policy);
    if (this.objectionTo(next)) return;
    this.state = next;
    for (const entry of skipped) this.skipped.set(...entry);
  }

  /** The same for a whole draft. */
  async adopt(draft: Draft): Promise<void> {
    const next = await this.prover.evaluate(draft);
    if (!this.objectionTo(next)) this.state = next;
  }

  /** The cures of the last policy that were not kept, and that no skipped file accounts for. */
  withheld(): Withheld[] {
    return this.state.run.diagnostics.flatMap((diagnostic) => {
      const objection = this.objections.get(keyOf(diagnostic));
      const isAccountedFor = objection?.kind === 'no-effect' && diagnostic.paths.some((path) => this.skipped.has(path));
      return objection && !isAccountedFor ? { diagnostic, objection } : [];
    });
  }

  private async tryAll(policy: Policy): Promise<void> {
    for (let most = Number.POSITIVE_INFINITY; ; ) {
      const open = this.state.run.diagnostics.filter((each) => !this.objections.has(keyOf(each)));
      const candidates = this.candidatesAmong(open, policy, false);
      if (candidates.length === 0) return;
      if (this.prover.trials >= MOST_TRIALS) {
        for (const { diagnostic } of candidates) this.objections.set(keyOf(diagnostic), { kind: 'untried' });
        return;
      }
      const batch = firstBatch(candidates, most);
      const objection = await this.attempt(batch, policy);
      // Halving finds the one cure of many that does harm.
      most = objection && batch.length > 1 ? Math.ceil(batch.length / 2) : 2 * most;
      if (objection && batch.length === 1 && !this.spare(batch[0], objection))
        this.objections.set(keyOf(batch[0].diagnostic), objection);
    }
  }

  /** Where adding some files again raises a fault, the others can go on without them. Returns whether that is so. */
  private spare({ steps, paths }: Candidate, objection: Objection): boolean {
    if (objection.kind !== 'raises' || steps.some(({ kind }) => kind !== 'add-again')) return false;
    const own = new Set(paths);
    const culprits = objection.fault.paths.filter((path) => own.has(path) && !this.spared.has(path));
    const obstacle = new Obstacle(`would get the finding ${objection.fault.rule.id} if it were added again`);
    for (const path of culprits) this.spared.set(path, obstacle);
    return culprits.length > 0;
  }

  private candidatesAmong(diagnostics: readonly Diagnostic[], policy: Policy, isRaised: boolean): Candidate[] {
    const outside = new Set(this.state.run.project.files.flatMap(({ outsideName }) => outsideName ?? []));
    const known = new Map<ByteString, Obstacle | undefined>();
    const obstacleAt = (file: ByteString): Obstacle | undefined => {
      if (!known.has(file))
        known.set(file, outside.has(file) ? new Obstacle('is no part of the work tree') : policy.obstacleAt(file));
      return known.get(file);
    };
    return diagnostics.flatMap((diagnostic) => {
      const steps = policy.stepsFor(diagnostic, isRaised)?.filter(({ kind }) => kind !== 'note');
      if (!steps?.length) return [];
      const candidate = { diagnostic, steps, paths: diagnostic.paths };
      const blocked = filesChangedBy(candidate).find(obstacleAt);
      if (blocked !== undefined) this.skipped.set(blocked, obstacleAt(blocked) as Obstacle);
      return blocked === undefined ? candidate : [];
    });
  }

  /** Applies the proposals, and then the cures of whatever that raises. */
  private async settle(proposals: readonly Proposal[], stage: number, policy: Policy): Promise<Trial> {
    const trial: Trial = { next: this.state, followUps: [], skipped: new Map() };
    let draft = this.draftWith(trial, proposals, stage);
    for (let round = 0; round <= MOST_FOLLOW_UPS && !isSameDraft(draft, trial.next.draft); round++) {
      trial.next = await this.prover.evaluate(draft);
      for (const [path, obstacle] of trial.next.blocked) trial.skipped.set(path, obstacle);
      const batch = firstBatch(this.candidatesAmong(this.raisedIn(trial.next), policy, true));
      for (const { diagnostic } of batch) trial.followUps.push(diagnostic);
      if (batch.length > 0) draft = this.draftWith(trial, batch, batch[0].diagnostic.rule.stage);
    }
    return trial;
  }

  /** Keeps the result of a batch unless there is an objection. */
  private async attempt(batch: readonly Candidate[], policy: Policy): Promise<Objection | undefined> {
    const { next, followUps, skipped } = await this.settle(batch, batch[0].diagnostic.rule.stage, policy);
    const [before, after] = [amounts(this.state), amounts(next)];
    const hasHelped = ({ diagnostic }: Candidate): boolean =>
      (after.get(keyOf(diagnostic)) ?? 0) < (before.get(keyOf(diagnostic)) ?? 0);
    const objection = this.objectionTo(next, skipped) ?? (batch.every(hasHelped) ? undefined : { kind: 'no-effect' });
    if (!objection || objection.kind === 'no-effect') for (const entry of skipped) this.skipped.set(...entry);
    if (objection) return objection;
    this.state = next;
    for (const diagnostic of [...batch.map((each) => each.diagnostic), ...followUps]) this.cured.push(diagnostic);
    return undefined;
  }

  /** The new faults that the user's lint shows. Paths that they have chosen to hide are not ours to change. */
  private raisedIn(next: State): Diagnostic[] {
    const shown = new Set(next.run.diagnostics);
    return newFaults(this.state, next).flatMap(({ fault, paths }) => (shown.has(fault) ? { ...fault, paths } : []));
  }

  private objectionTo(next: State, skipped?: ReadonlyMap<ByteString, Obstacle>): Objection | undefined {
    const [raised] = newFaults(this.state, next);
    if (raised) {
      const paths = raised.paths.toSorted((a, b) => Number(skipped?.has(b)) - Number(skipped?.has(a)));
      return { kind: 'raises', fault: { ...raised.fault, paths }, obstacle: skipped?.get(paths[0]) };
    }
    const stranded = this.prover.stranded(next);
    return stranded && { kind: 'strands', ...stranded };
  }

  private draftWith({ next: state, skipped }: Trial, batch: readonly Proposal[], stage: number): Draft {
    const { workTree } = this;
    const inDoubt = pathsInDoubt(state, stage);
    return withProposals(state.draft, batch, {
      workTree,
      wants: (path) => state.run.covers(path),
      obstacleAt: (path) =>
        workTree.obstacleAt(path) ?? this.spared.get(path) ?? (inDoubt.has(path) ? IN_DOUBT : undefined),
      skip: (path, obstacle) => skipped.set(path, obstacle),
    });
  }
}
