import type { ParsedLine, Rule, Span } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import type { Config } from '../../git/config/config.js';
import type { RuleId, Severity } from '../findings.js';
import type { Contents } from '../gather/contents.js';
import type { LintFile } from '../gather/files.js';
import type { Project } from '../gather/project.js';

/** Where in an attribute file a fault lies. Without a line, it is the whole file's. */
export interface Place {
  readonly file: Pick<LintFile, 'path'> & Partial<LintFile>;
  readonly line?: ParsedLine;
  readonly span?: Span;
}

/** New lines in the place of one, or new content for the whole file. */
export type Fix = { readonly line: number; readonly lines: readonly ByteString[] } | { readonly content: ByteString };

/** The parts of advice that depend on which paths are finally reported, and on how many may be shown. */
export interface Phrases {
  /** Lines of an attribute file, quoted. */
  lines(lines: readonly ByteString[]): string;
  /** A quoted command that stores the finding's paths anew, and no others. */
  addAgain(): string;
  /** What to do with a staged change: commit, or else amend. */
  readonly commit: string;
  /** A quoted command that writes their blobs to the work tree, through `filter` if there is one. */
  restore(how?: { readonly filter?: string; readonly onlyIfEmpty?: boolean }): string;
}

/** One cause of trouble, with every path that it concerns. */
export interface Problem {
  /** `undefined` where no rule is at fault. */
  readonly place: Place | undefined;
  readonly severity: Severity;
  /** What git will do. Safe to show, and without a count of paths. */
  readonly message: string;
  /** What to do about it. */
  readonly advice?: ((phrases: Phrases) => string) | undefined;
  readonly paths?: readonly ByteString[];
  readonly fix?: Fix | undefined;
  /** What tells it from its rule's other problems about the same path, from one revision to the next. */
  readonly topic?: string;
  /** Problems of one rule with the same cause are reported as one. By default it is the message with the line's text. */
  readonly cause?: string | undefined;
  /** Whether it rests on paths outside the directory of its file. Then it is as old as its line. */
  readonly looksOutside?: boolean;
  /** Whether it is a suggestion of its line, which rests on all the paths below its file, whatever its rule is about. */
  readonly isSuggestion?: boolean;
  /** Whether it is left out for the paths that a faulty line with a filter is reported to miss. */
  readonly followsFromLine?: boolean;
  /** Where it differs from its rule's. */
  readonly isPermanent?: boolean;
}

/** All that a rule may look at. */
export interface Evidence {
  readonly project: Project;
  readonly contents: Contents;
  /** For each line that does not do what it was meant to, the best suggestion. */
  readonly diagnoses: ReadonlyMap<LintFile, ReadonlyMap<ParsedLine, Diagnosis>>;
  readonly requirements: readonly Rule[];
  /** Whether a name is the project's own: a macro, or declared in the configuration. */
  readonly isOwn: (name: string) => boolean;
  readonly gitConfig: Config;
}

export interface LintRule {
  readonly id: RuleId;
  /** Its level where it does the harm that it is about. */
  readonly severity: Severity;
  /** One line, for lists of rules. */
  readonly summary: string;
  /**
   * `line`: a line is wrong, and any paths are those that it was meant for. `reach`: the same, but each path that it
   * misses is a fault of its own. `paths`: the rules treat these paths wrongly. `blobs`: what is stored at them is
   * wrong, so each new blob is a new fault. The last two can be judged from one path and the files above it.
   */
  readonly about: 'line' | 'reach' | 'paths' | 'blobs';
  /** Whether the fault stays in history when a later commit fixes it. */
  readonly isPermanent?: boolean;
  check(evidence: Evidence): Iterable<Problem> | Promise<Iterable<Problem>>;
}

/** A problem, and the rule that found it. */
export interface Found extends Problem {
  readonly rule: LintRule;
  /** Whether its line was there before, so that it must block nothing whatever level its rule is given. */
  readonly isHeld?: boolean;
  /** Whether a push brings the wrong blob, so that only a change to that very commit helps. */
  readonly needsAmending?: boolean;
}

const RANKS = { info: 0, warning: 1, error: 2 };

export const rankOf = ({ severity }: { readonly severity: Severity }): number => RANKS[severity];
export const staysInHistory = ({ isPermanent, rule }: Found): boolean => isPermanent ?? rule.isPermanent === true;
export const isAboutOnePath = ({ about }: LintRule): boolean => about === 'paths' || about === 'blobs';

/** `--fix` edits only the work tree, and `info/attributes` is no part of that. */
export const isFixable = ({ fix, place }: Found): boolean => fix !== undefined && place?.file.outsideName === undefined;
