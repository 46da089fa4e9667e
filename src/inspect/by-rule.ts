// An explanation as people read it: by rule and not by attribute, so that no line is shown twice for one reason.
import { getOrCreate } from '../base/collections.js';
import type { AttributeValue, ExplainedAttribute, RuleLine } from './results.js';

export interface NamedValue {
  readonly name: string;
  readonly value: AttributeValue;
}

export interface RuleSource {
  /** `null` for the values that no rule gives. */
  readonly rule: RuleLine | null;
  readonly values: NamedValue[];
  readonly macros: RuleLine[];
  readonly overrides: { readonly rule: RuleLine; readonly macros: RuleLine[] }[];
}

const keyOf = (line: RuleLine | null): string => (line ? `${line.line}:${line.file}` : '');

/** A macro's definition is listed only where it is first used. */
export function groupByRule(attributes: readonly ExplainedAttribute[]): RuleSource[] {
  const groups = new Map<string, ExplainedAttribute[]>();
  for (const attribute of attributes) getOrCreate(groups, keyOf(attribute.rule), () => []).push(attribute);
  const listed = new Set<string>();
  const unlisted = (macros: readonly RuleLine[]): RuleLine[] =>
    macros.filter((macro) => !listed.has(keyOf(macro)) && listed.add(keyOf(macro)));
  return Array.from(groups.values(), (group) => {
    const macros = unlisted(group.flatMap((attribute) => attribute.macros));
    const losers = new Map<string, RuleSource['overrides'][number]>();
    for (const { rule, macros } of group.flatMap((attribute) => attribute.overrides)) {
      if (rule) getOrCreate(losers, keyOf(rule), () => ({ rule, macros: [] })).macros.push(...unlisted(macros));
    }
    return {
      rule: group[0].rule,
      values: group.map(({ name, value }) => ({ name, value })),
      macros,
      overrides: [...losers.values()],
    };
  });
}
