import type { Line, Rule, Span } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import type { Config } from '../git/config/config.js';
import type { Contents } from './contents.js';
import type { LintFile } from './files.js';
import type { RuleId, Severity } from './findings.js';
import type { Project } from './project.js';
import type { Suspects } from './suspects.js';

/** Where in an attribute file a fault lies. Without a line, it is the whole file's. */
export interface Place {
  readonly file: Pick<LintFile, 'path'> & Partial<LintFile>;
  readonly line?: Line;
  readonly span?: Span;
}

/** New lines in the place of one, or new content for the whole file. */
export type Fix = { readonly line: number; readonly lines: readonly ByteString[] } | { readonly content: ByteString };

/** One cause of trouble, with every path that it concerns. */
export interface Problem {
  /** Nothing where no rule is at fault. */
  readonly place: Place | undefined;
  /** Safe to show, and without a count of paths. */
  readonly message: string;
  readonly paths?: readonly ByteString[];
  readonly fix?: Fix | undefined;
  /** In place of the rule's own. */
  readonly severity?: Severity;
  /** What tells it from its rule's other problems about the same path, from one revision to the next. */
  readonly topic?: string;
}

/** All that a rule may look at. */
export interface Evidence {
  readonly project: Project;
  readonly suspects: Suspects;
  readonly contents: Contents;
  readonly requirements: readonly Rule[];
  /** The project's own attribute names. */
  readonly declared: ReadonlySet<string>;
  readonly gitConfig: Config;
}

export interface LintRule {
  readonly id: RuleId;
  readonly severity: Severity;
  /** One line, for lists of rules. */
  readonly summary: string;
  /**
   * `line`: a line is wrong, and any paths are those that it was meant for. `paths`: the paths are wrong, and without
   * them there is no problem. `blobs`: the same, but for what is stored at them.
   */
  readonly about: 'line' | 'paths' | 'blobs';
  check(evidence: Evidence): Iterable<Problem> | Promise<Iterable<Problem>>;
}
