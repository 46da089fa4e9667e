export { CheckAttrError, type ErrorCode } from './base/errors.js';
export type { LfsPointer } from './effects/lfs-pointer.js';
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
export type {
  AttributeReader,
  BlobResult,
  CallOptions,
  CheckResult,
  ConvertOptions,
  Filter,
  Path,
  ToBlobOptions,
} from './library/api.js';
export { attributesFrom, type FilesOptions } from './library/attributes-from.js';
export type { AttributeFiles, FileContent } from './library/given-files.js';
export { formatLfsPointer, parseLfsPointer } from './library/lfs.js';
