// What to do about a problem, as data. `report/advice.ts` makes words of it.
import type { ByteString } from '../base/bytes.js';

/** A change to the attribute file at `file`. Lines are counted from 1, as they were when the problem was found. */
export type Edit = { readonly file: ByteString } & (
  | { readonly kind: 'replace'; readonly line: number; readonly lines: readonly ByteString[] }
  | { readonly kind: 'delete'; readonly line: number; readonly unless?: string }
  /** At the end, where a line wins over all others of its file, or with `isFirst` where it loses to them. */
  | { readonly kind: 'insert'; readonly lines: readonly ByteString[]; readonly isFirst?: boolean }
  | { readonly kind: 'move'; readonly line: number; readonly above: number }
  /** The line goes, and `lines` come at the end of the top file. */
  | { readonly kind: 'lift'; readonly line: number; readonly lines: readonly ByteString[] }
  | { readonly kind: 'overwrite'; readonly content: ByteString }
);

/** What is done to each path of the problem. */
export type PathStep =
  /** Stores it anew, as its rules say. With `paths`, it is for those in place of the problem's. */
  | { readonly kind: 'add-again'; readonly paths?: readonly ByteString[] }
  /** Stores the content that the blob stands for. */
  | { readonly kind: 'unfilter'; readonly from: 'lfs-pointer' | 'ciphertext' };

export type Step =
  | Edit
  | PathStep
  /** Gives a file with rules the name `to`. If that exists, the rules go before its own. */
  | { readonly kind: 'rename'; readonly file: ByteString; readonly to: ByteString; readonly isTaken: boolean }
  /** What only a person can do, or should know. With `addsAgain`, they then add the problem's paths again. */
  | { readonly kind: 'note'; readonly text: string; readonly addsAgain?: true }
  /** A note that names a command of ours, with the steps for someone who has only git. */
  | { readonly kind: 'note'; readonly text: string; readonly addsAgain?: never; readonly withGit: readonly Step[] };

export interface Cure {
  readonly steps: readonly Step[];
  /** Whether the steps do just what was meant. Otherwise they rest on a guess about intent. */
  readonly isSafe: boolean;
}

type Steps = readonly (Step | readonly Step[] | string | false | undefined)[];

const listed = (steps: Steps): Step[] =>
  steps.flatMap((step) => (typeof step === 'string' ? { kind: 'note', text: step } : step || []));

/** A string is a note, and a step that is `false` or `undefined` is left out. */
export const cureOf = (isSafe: boolean, ...steps: Steps): Cure => ({ steps: listed(steps), isSafe });
export const safe = (...steps: Steps): Cure => cureOf(true, ...steps);
export const guess = (...steps: Steps): Cure => cureOf(false, ...steps);

export const isEdit = (step: Step): step is Edit => 'file' in step && step.kind !== 'rename';

export const ADD_AGAIN: PathStep = { kind: 'add-again' };
