// The one place where a level is decided: from the harm, the configuration, and whose fault it is.

import type { LintConfig, RuleId, Severity } from '../findings.js';
import type { ActiveRule, Diagnostic } from './diagnostic.js';
import type { Harm, LintRule } from './rule.js';

const LEVELS: Readonly<Record<Harm, Severity>> = { proven: 'error', possible: 'warning', none: 'info' };
const RANKS: Readonly<Record<Severity, number>> = { info: 0, warning: 1, error: 2 };

/** The level with no configuration. */
export const usualLevelOf = ({ harm }: { readonly harm: Harm }): Severity => LEVELS[harm];

/** The rules that the configuration leaves on, each with the level that it gives. */
export const activeRules = (stages: readonly (readonly LintRule<RuleId>[])[], config: LintConfig): ActiveRule[] =>
  stages.flatMap((rules, stage) =>
    rules.flatMap((rule) => {
      const level = config.rules?.[rule.id];
      return level === 'off' ? [] : { ...rule, stage, level };
    }),
  );

export function levelOf(diagnostic: Diagnostic): Severity {
  const level = diagnostic.rule.level ?? usualLevelOf(diagnostic);
  return diagnostic.isExcused && level === 'error' ? 'warning' : level;
}

export const rankOf = (level: Severity): number => RANKS[level];
export const harmRank = (diagnostic: Diagnostic): number => RANKS[usualLevelOf(diagnostic)];

/** Whether it is an error or a warning. */
export const isAlarm = (diagnostic: Diagnostic): boolean => levelOf(diagnostic) !== 'info';

/** Whether it fails a run or refuses a push. */
export const blocks = (diagnostic: Diagnostic, { isStrict }: { readonly isStrict: boolean }): boolean =>
  levelOf(diagnostic) === 'error' || (isStrict && isAlarm(diagnostic) && !diagnostic.isExcused);
