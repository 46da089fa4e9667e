// The data that the library returns and `--format json` prints. Programs rely on these shapes: only add to them.
import type { Value } from '../attributes/parse.js';
import { decodeText } from '../base/bytes.js';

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
    | 'repository';
  /** The attribute file, unless the kind is `repository`. */
  file: string | null;
  line: number | null;
  message: string;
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

export type NearMissKind =
  | 'dropped-line'
  | 'unread-file'
  | 'directory'
  | 'shallow'
  | 'shell-glob'
  | 'letter-case'
  | 'anchored'
  | 'impossible'
  | 'unquoted-space';

/** A line that seems meant for a path, and does not apply to it. */
export interface NearMiss {
  kind: NearMissKind;
  rule: RuleLine;
  reason: string;
  /** The lines to write in its place; none if we cannot tell. */
  suggestion: string[];
}

export interface Explanation {
  path: string;
  attributes: ExplainedAttribute[];
  nearMisses: NearMiss[];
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
