// What `lint` takes and gives. Programs and configuration files rely on these shapes: only add to them.
import { RULES } from './rules/index.js';

export const RULE_IDS = RULES.map(({ id }) => id);

export type RuleId = (typeof RULE_IDS)[number];
export type Severity = 'error' | 'warning' | 'info';

export interface Finding {
  rule: RuleId;
  severity: Severity;
  /** The attribute file at fault, or where no rule is, the first of `paths`. */
  file: string;
  line: number | null;
  column: number | null;
  /** What git will really do, what to write instead, and how many paths it concerns. */
  message: string;
  /** Five of the paths that it concerns, or all of them on request. */
  paths: string[];
  /** Whether `git-attrs lint --fix` fixes it. */
  fixable: boolean;
  /** With `commits`, the id of the commit that has the mistake. */
  commit?: string;
}

export interface LintResult {
  findings: Finding[];
  checked: { files: number; paths: number; blobs: number };
  /** Blobs that a partial clone lacks, and deltas too large to rebuild. */
  notChecked: { missing: number; tooLarge: number };
  /** How many more findings there are, if they are too many to list. The worst are listed. */
  omitted?: number;
}

/** The content of `.gitattrs.json`. */
export interface LintConfig {
  $schema?: string;
  /** Of the format. There is only 1, which is also what its absence means. */
  version?: 1;
  rules?: Partial<Record<RuleId, Severity | 'off'>>;
  /** Globs, as picomatch reads them, of the paths and attribute files to say nothing about. */
  ignore?: string[];
  /** The project's own attribute names. */
  attributes?: string[];
  /** Attribute lines. Every tracked path that one matches must have its states. */
  require?: string[];
}
