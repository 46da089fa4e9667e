import type { ByteString } from './bytes.js';
import { type CheckAttrError, failure } from './errors.js';
import { withCommas } from './prose.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** Every bound on untrusted input. The table in docs/limits.md has a row for each. */
export const LIMITS = {
  // Git's own, with git's behaviour past them.
  attributeLineBytes: 2048,
  attributeFileBytes: 100 * MIB,
  symbolicRefDepth: 5,
  replaceDepth: 5,
  includeDepth: 10,
  alternateDepth: 5,

  callSteps: 250_000_000,
  callBytes: 256 * MIB,
  stepsPerPath: 1000,
  bytesPerPath: 384,
  allPathsBytes: 1024 * MIB,
  stepsPerCommit: 40_000,
  allowedCommits: 250_000,

  attributeRules: 1_000_000,
  attributeWords: 5_000_000,
  stackedFiles: 2048,
  warnings: 100,
  revisionBytes: 64 * KIB,
  objectBytes: 100 * MIB,
  deltaDepth: 10_000,
  deltaChainBytes: 4096 * MIB,
  tagDepth: 1000,
  includeFiles: 1000,
  alternates: 1000,
  configBytes: 16 * MIB,
  configSettings: 200_000,
  remoteUrlBytes: 256 * KIB,
  metadataBytes: 64 * MIB,
  indexBytes: 1024 * MIB,
  indexPathBytes: 128 * KIB,
  indexGrowthBytes: 64 * MIB,
  pathDepth: 100_000,
  listedDepth: 4096,
  listedEntries: 10_000_000,
  findings: 1000,
  lintDeltaBytes: 32 * MIB,
  lintConfigBytes: MIB,
  lintIgnoreMilliseconds: 3000,
  stdinRecordBytes: MIB,
  batchRequestBytes: 8 * MIB,
  batchValues: 5_000_000,
} as const;

export type LimitName = keyof typeof LIMITS;

export function describeLimit(limit: LimitName): string {
  const value = LIMITS[limit];
  if (!limit.endsWith('Bytes')) return withCommas(value);
  return value < MIB ? `${value / KIB} KiB` : `${value / MIB} MiB`;
}

export function overLimit(what: ByteString, limit: LimitName): CheckAttrError {
  return failure('LIMIT_EXCEEDED', `${what} exceeds the limit of ${describeLimit(limit)} (${limit})`);
}
