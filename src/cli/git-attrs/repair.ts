import { type ByteString, decodeText } from '../../base/bytes.js';
import { MIB } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import { Resources } from '../../git/resources.js';
import { type RepairRequest, repair, undoRepair } from '../../repair/repair.js';
import { ruleChanges, summarise } from '../../repair/summary.js';
import { keepHeapSmall } from '../../system/v8-flags.js';
import { type Context, coloursFor, type DisplayFlags, openRepository, terminalColumns } from './context.js';
import { toJson } from './json.js';
import { ProgressLine } from './progress.js';
import { describeRepair, describeUndo } from './repair-text.js';

export interface RepairFlags extends DisplayFlags {
  readonly unsafe?: boolean;
  readonly dryRun?: boolean;
}

const CACHE_BYTES = 32 * MIB;

/** `more` is what `init` adds. */
export async function runRepair(
  paths: readonly ByteString[],
  flags: RepairFlags,
  { host, output }: Context,
  more: Pick<RepairRequest, 'stages' | 'around'> = {},
): Promise<number> {
  const repository = openRepository(host, { keepsTrees: false }, new Resources(CACHE_BYTES));
  const progress = new ProgressLine();
  const request: RepairRequest = {
    ...more,
    paths,
    isUnsafe: flags.unsafe ?? false,
    isDryRun: flags.dryRun ?? false,
    counter: (label) => progress.counter(label),
    onLarge: keepHeapSmall,
  };
  const repaired = await repair(repository, new Pacer(), request).finally(progress.erase);
  const summary = summarise(repaired, request);
  const style = { colours: coloursFor(flags, host), columns: terminalColumns() };
  output.writeText(
    flags.format === 'json' ? `${toJson(summary)}\n` : describeRepair(summary, ruleChanges(repaired.planner), style),
  );
  return summary.findings.some(({ severity }) => severity === 'error') ? 1 : 0;
}

export async function runUndo({ format }: DisplayFlags, { host, output }: Context): Promise<number> {
  const progress = new ProgressLine();
  const result = await undoRepair(openRepository(host), (label) => progress.counter(label)).finally(progress.erase);
  const [undone, skipped] = [result.undone, result.overtaken].map((paths) => paths.map(decodeText));
  output.writeText(format === 'json' ? `${toJson({ undone, skipped })}\n` : describeUndo(undone, skipped));
  return skipped.length > 0 ? 1 : 0;
}
