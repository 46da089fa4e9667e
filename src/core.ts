export { CheckAttrError, type ErrorCode } from './base/errors.js';
export type {
  Attributes,
  AttributeValue,
  Decision,
  Effects,
  ExplainedAttribute,
  Explanation,
  NearMiss,
  NearMissKind,
  RuleLine,
  Warning,
} from './inspect/results.js';
export type { AttributeReader, CallOptions, CheckResult, Path } from './library/api.js';
export { attributesFrom, type FilesOptions } from './library/attributes-from.js';
export type { AttributeFiles, FileContent } from './library/given-files.js';
