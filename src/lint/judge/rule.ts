// What a lint rule is, what it is given, and what it reports.
import type { ParsedLine, Rule, Span } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import type { Diagnosis } from '../../diagnose/diagnose.js';
import type { Cure } from '../cure.js';
import type { Contents } from '../gather/contents.js';
import type { LintFile } from '../gather/files.js';
import type { FormerSecrets } from '../gather/former-secrets.js';
import type { Project } from '../gather/project.js';

/** The harm to tracked files. `possible` depends on the machine or a later version of the file, or rests on a guess. */
export type Harm = 'proven' | 'possible' | 'none';

/** Where in an attribute file a fault lies. Without a line, it is the whole file's. */
export interface Place {
  readonly file: Pick<LintFile, 'path'> & Partial<LintFile>;
  readonly line?: ParsedLine;
  readonly span?: Span;
}

/** One cause of trouble, with every path that it concerns. */
export interface Problem {
  /** `undefined` where no line is at fault. */
  readonly place: Place | undefined;
  /** By default, its rule's. */
  readonly harm?: Harm;
  /** What git will do. Safe to show, and without a count of paths. */
  readonly message: string;
  readonly cure?: Cure | undefined;
  readonly paths?: readonly ByteString[];
  /** Tells it from its rule's other problems about the same path, from one revision to the next. */
  readonly topic?: string;
  /** Problems of one rule with the same cause are reported as one. By default it is the message with the line's text. */
  readonly cause?: string | undefined;
  /**
   * The paths that must be known to judge it: each of its own by itself, all below its attribute file, or all. By
   * default the first for a rule about paths or blobs, and else the second.
   */
  readonly restsOn?: 'path' | 'directory' | 'repository';
  /** The attribute that its paths lack. Where a faulty line was meant to give it, only that line is reported. */
  readonly lacks?: string;
  /** By default, its rule's. */
  readonly isPermanent?: boolean;
}

/** What a rule reads beyond the lines, the paths and their attributes. Its check is given no more than it declares. */
export interface Reads {
  /** The facts of every blob, which it judges by these attributes. `--since` reads a blob again when one changes. */
  readonly blobsBy?: readonly string[];
  /** The facts of blobs that it asks for with `contents.read`. */
  readonly blobsOnDemand?: true;
  /** The facts of the blobs at these positions, even where neither they nor their attributes have changed. */
  readonly blobsAt?: (project: Project, position: number) => boolean;
  readonly diagnoses?: true;
  readonly requirements?: true;
  readonly drivers?: true;
  readonly formerSecrets?: true;
}

export interface Evidence {
  readonly project: Project;
  /** Whether a name is the project's own: a macro, or declared in the configuration. */
  readonly isOwn: (name: string) => boolean;
}

export interface WithBlobs {
  readonly contents: Contents;
}

export interface WithDiagnoses {
  /** The best suggestion for each line that does not do what it was meant to. */
  readonly diagnoses: ReadonlyMap<LintFile, ReadonlyMap<ParsedLine, Diagnosis>>;
}

export interface WithRequirements {
  readonly requirements: readonly Rule[];
}

export interface WithDrivers {
  /** The drivers that git's configuration defines, as `filter=lfs`. */
  readonly drivers: ReadonlySet<ByteString>;
}

export interface WithFormerSecrets {
  /** Empty unless a change is judged. */
  readonly formerSecrets: FormerSecrets;
}

export type AllEvidence = Evidence & WithBlobs & WithDiagnoses & WithRequirements & WithDrivers & WithFormerSecrets;

type IfDeclared<Declared, Keys extends keyof Reads, Part> = [keyof Declared & Keys] extends [never] ? unknown : Part;

type EvidenceFor<Declared> = Evidence &
  IfDeclared<Declared, 'blobsBy' | 'blobsOnDemand' | 'blobsAt', WithBlobs> &
  IfDeclared<Declared, 'diagnoses', WithDiagnoses> &
  IfDeclared<Declared, 'requirements', WithRequirements> &
  IfDeclared<Declared, 'drivers', WithDrivers> &
  IfDeclared<Declared, 'formerSecrets', WithFormerSecrets>;

/** The whole of the top `.gitattributes`, or shell commands. */
export type Sample = { readonly attributes: string } | { readonly shell: string };

/** A test runs `given` and stages the result, wants the rule's finding after `wrong`, and none after `right`. */
export interface Example {
  readonly given?: string;
  readonly wrong: Sample;
  readonly right: Sample;
}

export interface LintRule<Id extends string = string, Given = AllEvidence> {
  readonly id: Id;
  /** The harm that it is about. Some of its problems may do less. */
  readonly harm: Harm;
  /** One line, for lists of rules. */
  readonly summary: string;
  /** Markdown, for the page of rules. */
  readonly explanation: string;
  readonly example: Example;
  /**
   * `line`: a line is wrong, and any paths are those that it was meant for. `reach`: the same, but each path that it
   * misses is a fault of its own. `paths`: the rules treat these paths wrongly. `blobs`: what is stored at them is
   * wrong, so each new blob is a new fault. The last two can be judged from one path and the files above it.
   */
  readonly about: 'line' | 'reach' | 'paths' | 'blobs';
  readonly reads: Reads;
  /** Whether `init` takes its cures, at any level. They write lines that are missing. */
  readonly isForInit?: true;
  /** Whether the fault stays in history when a later commit fixes it. */
  readonly isPermanent?: boolean;
  readonly check: (evidence: Given) => Iterable<Problem> | Promise<Iterable<Problem>>;
}

/** Types the check's evidence by what the rule declares, so that reading anything else does not compile. */
export const defineRule = <const Id extends string, Declared extends Reads>(
  rule: LintRule<Id, EvidenceFor<Declared>> & { readonly reads: Declared },
): LintRule<Id> => rule as LintRule<Id>;

export const isAboutOnePath = ({ about }: Pick<LintRule, 'about'>): boolean => about === 'paths' || about === 'blobs';
