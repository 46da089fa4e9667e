// The data that the library returns and `--format json` prints. Programs rely on these shapes: only add to them.
import type { Value } from '../attributes/parse.js';
import { decodeText } from '../base/bytes.js';
import type { NearMissKind } from '../diagnose/suggestion.js';

/** `true` for set, `false` for unset, a string for a value, `null` for unspecified. */
export type AttributeValue = boolean | string | null;

export const publicValue = (value: Value): AttributeValue => (typeof value === 'string' ? decodeText(value) : value);

/** By name. Names such as `__proto__` are own properties like any other. */
export type Attributes = Record<string, AttributeValue>;

/** Something that git would warn of, or would misread in silence. */
export interface Warning {
  kind:
    | 'invalid-name'
    | 'long-line'
    | 'negative-pattern'
    | 'nested-macro'
    | 'unreadable'
    | 'too-large'
    | 'encoding'
    | 'repository'
    | 'omitted';
  /** The attribute file, unless the kind is `repository`. */
  file: string | null;
  line: number | null;
  message: string;
  /** For `omitted`: how many more there are. */
  count?: number;
}

/** A line of an attribute file. */
export interface RuleLine {
  /** From the top of the tree. `[builtin]` holds git's own `binary` macro. */
  file: string;
  line: number;
  text: string;
}

/** A value, and where it comes from. */
export interface Decision {
  value: AttributeValue;
  /** The rule that matches the path; `null` if none mentions the attribute. */
  rule: RuleLine | null;
  /** The definitions of the macros that lead from the rule to the attribute. */
  macros: (RuleLine & { name: string })[];
}

export interface ExplainedAttribute extends Decision {
  name: string;
  /** The mentions that lost, the strongest first. */
  overrides: Decision[];
}

export type { NearMissKind };

/** A line that seems meant for a path, and does not apply to it. */
export interface NearMiss {
  kind: NearMissKind;
  rule: RuleLine;
  reason: string;
  /** The lines to write in its place; none if we cannot tell. */
  suggestion: string[];
}

/** What git does with a path. Where it has no blob, this is for the file on disk, or else for a text file. */
export interface Effects {
  /** What checkout does with the line ends of the stored blob, under the present settings. */
  checkout: 'as-stored' | 'crlf';
  /** What the next add does with any CRLF in the file: the one on disk, in a work tree that has it. */
  add: 'as-is' | 'lf';
  /** Whether adding a fresh checkout is known to store other bytes, or to fail. No filter is run. */
  modifiedAfterCheckout: boolean;
  diff: 'text' | 'binary';
  /** `driver` is a program that the configuration names. */
  merge: 'text' | 'binary' | 'union' | 'driver';
  /** The name of its filter, whether or not that is set up. */
  filter: string | null;
  /** The encoding that it has in the work tree, if that is not UTF-8. */
  encoding: string | null;
  /** Whether `git archive` writes it. */
  exported: boolean;
  /** The settings of which another value may change `checkout`, `modifiedAfterCheckout` or `diff`. */
  dependsOn: string[];
  /** Whether a stored blob was read. */
  hasBlob: boolean;
  /** The submodule that it is, or lies in. No rule applies there. */
  submodule: string | null;
  /** The same in plain words, with the causes. */
  summary: string[];
}

export interface Explanation {
  path: string;
  attributes: ExplainedAttribute[];
  nearMisses: NearMiss[];
  effects: Effects;
}

/** How many paths have each value of each attribute. */
export interface Summary {
  paths: number;
  attributes: { name: string; value: AttributeValue; count: number }[];
}

export interface AttributeChange {
  name: string;
  old: Decision;
  new: Decision;
}

export interface PathChange {
  path: string;
  changes: AttributeChange[];
}

/** A commit at which the attributes of some paths changed. */
export interface CommitChange {
  /** Its full id. */
  commit: string;
  /** The author's, as in `2024-01-31T18:30:00+01:00`; `null` if the commit has none that can be read. */
  date: string | null;
  author: string;
  email: string;
  subject: string;
  /** Against its first parent. */
  paths: PathChange[];
}

export interface AttributeLog {
  /** Newest first. */
  commits: CommitChange[];
  /** The commit at which a shallow history ended the search, and whose own changes are not known; otherwise `null`. */
  shallow: string | null;
}
