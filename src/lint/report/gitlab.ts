import { printable } from '../../base/quoting.js';
import { createHasher } from '../../system/hashing.js';
import type { Report } from './report.js';

const SEVERITIES = { error: 'major', warning: 'minor', info: 'info' } as const;

interface CodeQualityIssue {
  readonly description: string;
  readonly check_name: string;
  readonly fingerprint: string;
  readonly severity: string;
  readonly location: { readonly path: string; readonly lines: { readonly begin: number } };
}

/** GitLab's code-quality report. */
export function toCodeQuality({ details }: Report): CodeQualityIssue[] {
  const occurrences = new Map<string, number>();
  return details.map(({ finding: { rule, severity, file, line, message, paths }, source, count }) => {
    // GitLab calls a finding new if the base branch lacks its fingerprint, so the line's number is no part of it.
    const identity = JSON.stringify([rule, file, source, count]);
    // Of findings with one fingerprint it shows only the first.
    const earlier = occurrences.get(identity) ?? 0;
    occurrences.set(identity, earlier + 1);
    return {
      description: [message, paths.map(printable).join(', ')].filter(Boolean).join(' Paths: '),
      check_name: rule,
      fingerprint: createHasher('sha256').update(`${identity}${earlier}`).digest('hex'),
      severity: SEVERITIES[severity],
      location: { path: file, lines: { begin: line ?? 1 } },
    };
  });
}
