import { onDemand } from './builtins.js';

const vm = onDemand('node:vm');

let run: ((work: () => void, timeout: number) => void) | undefined;

/** Runs synchronous work that cannot stop itself, such as a regular expression, and breaks it off when its time is up. */
export function finishesWithin(milliseconds: number, work: () => void): boolean {
  if (!run) {
    const [script, context] = [new (vm().Script)('work()'), vm().createContext({})];
    run = (given, timeout) => script.runInContext(Object.assign(context, { work: given }), { timeout });
  }
  try {
    run(work, Math.max(1, Math.ceil(milliseconds)));
    return true;
  } catch (error) {
    if (typeof error === 'object' && error !== null && 'code' in error && error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return false;
    throw error;
  }
}
