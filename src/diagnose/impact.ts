import { decideAlone, type Outcome, type Placed, valueIn } from '../attributes/decide.js';
import { type Layer, layerAt } from '../attributes/layer.js';
import type { Macro, Rule, Value } from '../attributes/parse.js';
import { EXPORT_IGNORE } from './vocabulary.js';

export type Macros = ReadonlyMap<string, Placed<Macro>>;

/** What the rules say about a path, and the files that they stand in. */
export interface Resolution {
  readonly outcome: Outcome;
  /** From the lowest. */
  readonly layers: readonly Layer[];
  /** Whether `git archive` leaves out a directory above the path. */
  readonly isBelowExportIgnore: boolean;
}

/** The values that one rule gives, with its macros expanded. */
export const valuesOf = (rule: Rule, macros: Macros): ReadonlyMap<string, Value> => decideAlone(rule, macros).values;

// Linguist reads `x=true` as `x`, and `x=false` as `-x`.
const normalised = (name: string, value: Value): Value =>
  name.startsWith('linguist-') && (value === 'true' || value === 'false') ? value === 'true' : value;

/**
 * The attributes of a path that would change if line `number` of `layer` gave it `values`. Those that a later or
 * deeper rule decides would not. A layer that does not apply to the path counts as the lowest.
 */
export function changedNames(
  values: ReadonlyMap<string, Value>,
  { outcome, layers, isBelowExportIgnore }: Resolution,
  layer: Layer,
  number: number,
): string[] {
  return [...values.keys()].filter((name) => {
    if (name === EXPORT_IGNORE && isBelowExportIgnore) return false;
    if (normalised(name, values.get(name) ?? null) === normalised(name, valueIn(outcome, name))) return false;
    const decider = outcome.decided.get(name)?.rule;
    if (!decider) return true;
    const deciding = layerAt(layers, decider.level);
    return deciding === layer ? decider.line.number <= number : layers.indexOf(deciding) < layers.indexOf(layer);
  });
}
