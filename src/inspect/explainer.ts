// Free of Node and of repositories, so that `check-attr/core` explains with it too.
import type { Mention } from '../attributes/decide.js';
import type { Layer } from '../attributes/layer.js';
import type { Resolver } from '../attributes/resolver.js';
import type { Presenter } from '../attributes/scope.js';
import { STEPS } from '../base/budget.js';
import { bytesOfText } from '../base/byte-costs.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import type { Pacer } from '../base/pacer.js';
import type { BlobFacts } from '../effects/blob-facts.js';
import type { Settings } from '../effects/settings.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import { formatMode, OBJECT_MODE } from '../sources/source.js';
import { describeMention } from './decisions.js';
import { effectsOf, exportIgnoreAbove, type Resolved, type Stored } from './effects.js';
import { findNearMisses } from './near-misses.js';
import type { ExplainedAttribute, Explanation } from './results.js';

const DECISION_BYTES = 300;
/** Trying every line of an ordinary file on a path takes as long as checking this many. */
const COST_IN_PATHS = 100;

interface Answer extends Resolved {
  readonly shown: readonly string[];
}

/** What only a repository can tell. */
export interface Surroundings {
  modeOf(path: ByteString): number | undefined;
  /** With an encoding, the facts tell whether the blob can be written in it. */
  storedAt(path: ByteString, encoding: ByteString | undefined): Promise<Stored>;
  /** The facts of the regular file at the path, where the source is a work tree. */
  onDiskAt(path: ByteString, encoding: ByteString | undefined): Promise<BlobFacts | undefined>;
  /** The attribute files of other directories than the path's. */
  otherLayers(path: ByteString): Promise<Layer[]>;
  /** The sorted paths below a directory; nothing if they are too many to be worth a look. */
  pathsBelow(directory: ByteString): ByteString[] | undefined;
}

export interface ExplainRequest {
  /** Opens a resolver on the attribute files. */
  open<Kind>(present: Presenter<Kind>): Promise<Resolver<Kind>>;
  /** No names means all that a rule mentions. */
  readonly names: readonly string[] | undefined;
  readonly ignoreCase: boolean;
  /** `DEFAULT_SETTINGS` where there is no configuration. */
  readonly settings: Settings;
  readonly pacer: Pacer;
  readonly surroundings?: Surroundings;
}

function describeAttributes(
  path: ByteString,
  { outcome, shown }: Answer,
  layers: readonly Layer[],
  { surroundings, pacer: { budget } }: ExplainRequest,
): ExplainedAttribute[] {
  const describe: typeof describeMention = (mention) => {
    budget.spend(STEPS.record + STEPS.item * layers.length);
    const decision = describeMention(mention, layers);
    budget.hold(
      [decision.rule, ...decision.macros].reduce(
        (sum, line) => sum + DECISION_BYTES + bytesOfText(line?.text ?? ''),
        0,
      ),
    );
    return decision;
  };
  const losers = new Map<string, Mention[]>();
  for (const mention of outcome.overridden) getOrCreate(losers, mention.word.name, () => []).push(mention);
  return shown.map((name) => {
    const decision = describe(outcome.decided.get(name), layers);
    const value = name === OBJECT_MODE ? formatMode(surroundings?.modeOf(path)) : decision.value;
    return {
      name,
      ...decision,
      value,
      overrides: (losers.get(name) ?? []).map((mention) => describe(mention, layers)),
    };
  });
}

/** Why each normalised path has its attributes, and what git does with it. */
export async function explainPaths(paths: readonly ByteString[], request: ExplainRequest): Promise<Explanation[]> {
  const { names, ignoreCase, settings, pacer, surroundings } = request;
  const resolver = await request.open(
    (outcome, scope): Answer => ({ outcome, shown: names ?? scope.sortNames([...outcome.values.keys()]) }),
  );
  const explanations: Explanation[] = [];
  for (const path of paths) {
    if (pacer.due()) await pacer.rest();
    pacer.budget.allowPaths(COST_IN_PATHS);
    const directory = await resolver.directoryFor(path);
    const layers = resolver.layersOf(directory);
    const answer = await resolver.answer(path);
    await pacer.run(answer.outcome.trace());
    const attributes = describeAttributes(path, answer, layers, request);
    const encoding = encodingOf(answer.outcome);
    const stored = (await surroundings?.storedAt(path, encoding)) ?? { kind: 'unknown' };
    const onDisk = await surroundings?.onDiskAt(path, encoding);
    const isBelowExportIgnore = exportIgnoreAbove(resolver, directory) !== undefined;
    const subject = {
      path,
      outcome: answer.outcome,
      layers,
      isBelowExportIgnore,
      names,
      macros: resolver.macros,
      ignoreCase,
      pacer,
    };
    const nearMisses = stored.kind === 'submodule' ? [] : await findNearMisses(subject, surroundings);
    const effects = effectsOf({ resolver, directory, path }, stored, onDisk, settings);
    explanations.push({ path: decodeText(path), attributes, nearMisses, effects });
  }
  return explanations;
}
