// Answers as JSON text. A body is the members of an answer, without its id and its braces.
import { type Budget, STEPS } from '../../../base/budget.js';
import type { ByteString } from '../../../base/bytes.js';
import { asCheckAttrError, CheckAttrError, type ErrorCode } from '../../../base/errors.js';
import type { Pacer } from '../../../base/pacer.js';
import { badRequest } from '../../../library/arguments.js';
import { escapeRisky, toJson } from '../json.js';
import { Request } from './requests.js';

/** An answer's text is in memory as its parts, as a whole and as bytes. */
const COPIES = 3;
const PART_BYTES = 32;

export function describeFailure(thrown: unknown): { code: ErrorCode; message: string } {
  const { code, message } = asCheckAttrError(thrown);
  return { code, message };
}

export const timedOut = (milliseconds: number): CheckAttrError =>
  new CheckAttrError('TIMEOUT', `the request took longer than its timeout of ${milliseconds} ms`);

/** A JSON array that pays for each item's text, which can be far larger than the shared strings that it is made from. */
export class JsonList {
  private readonly parts: string[] = [];
  private held = 0;

  constructor(private readonly budget: Budget) {}

  static async of(items: Iterable<unknown>, pacer: Pacer): Promise<string> {
    const list = new JsonList(pacer.budget);
    for (const item of items) {
      if (pacer.due()) await pacer.rest();
      list.add(item);
    }
    return list.finish();
  }

  add(item: unknown): void {
    const json = toJson(item);
    const bytes = PART_BYTES + COPIES * json.length;
    this.budget.spend(STEPS.record + json.length);
    this.budget.hold(bytes);
    this.held += bytes;
    this.parts.push(json);
  }

  /** The last step of a request, so the budget is free for the next. */
  finish(): string {
    this.budget.release(this.held);
    return `[${this.parts.join()}]`;
  }
}

function echoId(id: unknown): string {
  if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
    throw badRequest('id is too large a number to echo exactly; send it as a string');
  try {
    return escapeRisky(JSON.stringify(id ?? null));
  } catch {
    throw badRequest('id is nested too deeply');
  }
}

/** The one line that answers `line`, whatever goes wrong. */
export async function answerLine(line: ByteString, bodyFor: (request: Request) => Promise<string>): Promise<string> {
  let id = 'null';
  try {
    const request = new Request(line);
    id = echoId(request.value('id'));
    return `{"id":${id},${await bodyFor(request)}}\n`;
  } catch (error) {
    return `{"id":${id},${failureBody(error)}}\n`;
  }
}

export const failureBody = (error: unknown): string => `"error":${toJson(describeFailure(error))}`;
