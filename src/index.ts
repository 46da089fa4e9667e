export { CheckAttrError, type ErrorCode } from './base/errors.js';
export type { LfsPointer } from './effects/lfs-pointer.js';
export type {
  AttributeChange,
  AttributeLog,
  Attributes,
  AttributeValue,
  CommitChange,
  Decision,
  Effects,
  ExplainedAttribute,
  Explanation,
  NearMiss,
  NearMissKind,
  PathChange,
  RuleLine,
  Summary,
  Warning,
} from './inspect/results.js';
export type * from './library/api.js';
export { formatLfsPointer, parseLfsPointer } from './library/lfs.js';
export { openRepository } from './library/open.js';
export type { Finding, LintConfig, LintResult, RuleId, Severity } from './lint/findings.js';
