// A result that was worked out from the disk stays good for as long as the disk gives the same answers.
import type { ByteString } from '../base/bytes.js';
import { systemCode } from '../base/errors.js';

/** What was asked about a path. `presence` says least, and `stat` no more than an `lstat` with the same answer. */
export type Question = 'presence' | 'stat' | 'lstat' | 'link' | 'real' | 'names' | 'content';

interface Observation {
  readonly question: Question;
  readonly path: ByteString;
  readonly answer: string | undefined;
  readonly askAgain: () => string | undefined;
}

let current: { readonly seen: Map<string, Observation>; isRepeatable: boolean } | undefined;

export const isObserving = (): boolean => current !== undefined;

/** An error is an answer too. */
export const answerOfError = (error: unknown): string => `\0${systemCode(error)}`;

/** Every look at the disk that observed work can make leads here, or to `spoil`. */
export function note(observation: Observation): void {
  const key = `${observation.question} ${observation.path}`;
  const earlier = current?.seen.get(key);
  if (earlier && earlier.answer !== observation.answer) spoil();
  current?.seen.set(key, observation);
}

/** Says that the result depends on something that cannot be asked again, such as a pipe. */
export function spoil(): void {
  if (current) current.isRepeatable = false;
}

function stillHolds({ answer, askAgain }: Observation): boolean {
  try {
    return askAgain() === answer;
  } catch (error) {
    return answerOfError(error) === answer;
  }
}

export interface Observed<Value> {
  readonly value: Value;
  /** Whether working it out now would give the same. It costs a system call or three for each path. */
  isCurrent(): boolean;
}

/** Runs synchronous work and keeps what it learnt from the disk. Of a file's status, only mode, owner and device count. */
export function observe<Value>(work: () => Value): Observed<Value> {
  // The outer work would not learn what this depends on.
  spoil();
  const [outer, own] = [current, { seen: new Map<string, Observation>(), isRepeatable: true }];
  current = own;
  try {
    const value = work();
    const isImplied = ({ question, path, answer }: Observation): boolean =>
      question === 'presence'
        ? own.seen.has(`content ${path}`)
        : question === 'stat' && own.seen.get(`lstat ${path}`)?.answer === (answer ?? null);
    const needed = own.isRepeatable ? [...own.seen.values()].filter((each) => !isImplied(each)) : undefined;
    return { value, isCurrent: () => needed?.every(stillHolds) ?? false };
  } finally {
    current = outer;
  }
}
