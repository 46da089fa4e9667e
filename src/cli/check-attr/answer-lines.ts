import { specifiedNames, valueIn } from '../../attributes/decide.js';
import { NameOrder } from '../../attributes/name-order.js';
import type { Value } from '../../attributes/parse.js';
import type { Presenter } from '../../attributes/scope.js';
import type { Budget } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { COPY_SLACK, type Output, viewOf } from '../output.js';

export interface Question {
  /** None means all that are specified. */
  readonly names: readonly string[];
  readonly nulTerminated: boolean;
}

/** What follows the path in one line of output. */
export function lineTail(name: string, value: Value, { nulTerminated }: Question): ByteString {
  const info = value === true ? 'set' : value === false ? 'unset' : (value ?? 'unspecified');
  return nulTerminated ? `\0${name}\0${info}\0` : `: ${name}: ${info}\n`;
}

/** The lines of one answer without their paths, ready to be copied out. */
export class AnswerLines {
  private bytes: DataView | undefined = undefined;
  private readonly lengths: readonly number[];

  constructor(readonly tails: readonly ByteString[]) {
    this.lengths = tails.map((tail) => tail.length);
  }

  writeTo(output: Output, input: DataView, pathStart: number, pathLength: number): void {
    if (this.lengths.length === 0) return;
    output.copyLines(input, pathStart, pathLength, this.bytes ?? this.makeBytes(), this.lengths);
  }

  private makeBytes(): DataView {
    this.bytes = viewOf(Buffer.from(this.tails.join('') + '\0'.repeat(COPY_SLACK), 'latin1'));
    return this.bytes;
  }
}

export function linePresenter(question: Question, budget: Budget): Presenter<AnswerLines> {
  const order = new NameOrder(budget);
  return (outcome, scope) => {
    let { names } = question;
    if (names.length === 0) {
      // Every new file makes a new scope, which has no answers yet, so no file is read without passing here.
      order.read(scope.files);
      names = order.sort(specifiedNames(outcome));
    }
    return new AnswerLines(names.map((name) => lineTail(name, valueIn(outcome, name), question)));
  };
}
