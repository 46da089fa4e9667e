import { BudgetExceeded } from '../../../base/budget.js';
import type { ByteString } from '../../../base/bytes.js';
import { hasCode } from '../../../base/errors.js';
import { LIMITS, overLimit } from '../../../base/limits.js';
import type { Checker } from '../../../inspect/checker.js';
import { describeFailure, JsonList } from './answers.js';
import type { Snapshot } from './operations.js';

/** Paths to check, and how each is shown in the answer. */
export interface PathsToCheck {
  readonly paths: readonly ByteString[];
  shown(position: number): unknown;
  normalise(path: ByteString): ByteString;
}

const endsTheRequest = (error: unknown): boolean => error instanceof BudgetExceeded || hasCode(error, 'TIMEOUT');

/** The `results` of a check, as JSON. What goes wrong with one path fails that path alone. */
export async function checkPaths(
  { paths, shown, normalise }: PathsToCheck,
  checker: Checker,
  { pacer, hide }: Pick<Snapshot, 'pacer' | 'hide'>,
): Promise<string> {
  const results = new JsonList(pacer.budget);
  let values = 0;
  for (let position = 0; position < paths.length; position++) {
    if (pacer.due()) await pacer.rest();
    const path = shown(position);
    try {
      const found = checker.check(normalise(paths[position]));
      const attrs = found instanceof Promise ? await found : found;
      values += Object.keys(attrs).length;
      results.add({ path, attrs });
    } catch (error) {
      if (endsTheRequest(error)) throw error;
      const { code, message } = describeFailure(error);
      results.add({ path, error: { code, message: hide(message) } });
    }
    if (values > LIMITS.batchValues) throw overLimit('the number of values in the answer', 'batchValues');
  }
  return results.finish();
}
