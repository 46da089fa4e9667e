import type { ByteString } from '../../base/bytes.js';
import { KIB, LIMITS, overLimit } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import { counted, withCommas } from '../../base/prose.js';
import { printable, show } from '../../base/quoting.js';
import { type Host, withVariables } from '../../git/host.js';
import { blocks } from '../../lint/judge/levels.js';
import type { Objected } from '../../lint/push/guard.js';
import { Guard, type Objection } from '../../lint/push/guard.js';
import { type Arrival, Push, refsOf } from '../../lint/push/push.js';
import { parseUpdates } from '../../lint/push/updates.js';
import { toReport } from '../../lint/report/report.js';
import { describe } from '../../lint/report/text.js';
import { readInput } from '../../system/descriptors.js';
import { type Context, coloursFor, openRepository } from './context.js';
import { loadGivenConfig, withLintStatuses } from './lint.js';

export interface PreReceiveFlags {
  readonly config?: ByteString;
  readonly strict?: boolean;
}

const MOST_REFS_NAMED = 5;
const MOST_FINDINGS_SHOWN = 50;
/** Git puts `remote: ` before each line. */
const COLUMNS = 100;

function readAllInput(): ByteString {
  const buffer = Buffer.allocUnsafe(64 * KIB);
  let input = '';
  for (let count = readInput(buffer, 0); count > 0; count = readInput(buffer, 0)) {
    input += buffer.toString('latin1', 0, count);
    if (input.length > LIMITS.metadataBytes) throw overLimit('the list of refs', 'metadataBytes');
  }
  return input;
}

function headingOf(arrival: Arrival): string {
  const refs = refsOf(arrival);
  const more = refs.length > MOST_REFS_NAMED ? ` and ${withCommas(refs.length - MOST_REFS_NAMED)} more` : '';
  return `${refs.slice(0, MOST_REFS_NAMED).map(show).join(', ')}${more}, ${arrival.kind} ${arrival.id}:`;
}

/** Tells the pusher of the objections, and counts those that refuse the push. */
class PushReport {
  refusals = 0;
  private shown = 0;
  private hidden = 0;
  private isInHistory = false;

  constructor(
    private readonly flags: PreReceiveFlags,
    private readonly context: Context,
  ) {}

  add(objection: Objection): void {
    if ('found' in objection) {
      this.addFound(objection.arrival, objection.found);
      return;
    }
    const { arrival, limit, isExcused } = objection;
    if (!isExcused) this.refusals++;
    const why = isExcused
      ? 'warning: not judged, because of what the server already holds'
      : 'error: it cannot be judged';
    if (!isExcused || arrival.isTip)
      this.context.output.writeText(`${headingOf(arrival)}\n${why}: ${printable(limit.message)}\n\n`);
  }

  finish(): void {
    const lines = [
      this.hidden > 0 && `Not shown: ${counted(this.hidden, 'more finding')}.`,
      this.isInHistory &&
        'A later commit cannot take a blob out of history: mend the commit that is named, and push again. If it is not the last, stop at it with `git rebase -i`.',
      this.refusals > 0 && `The push is refused for ${counted(this.refusals, 'finding')}.`,
    ];
    for (const line of lines) if (line) this.context.output.writeText(`${line}\n`);
  }

  private addFound(arrival: Arrival, found: readonly Objected[]): void {
    const refuses = (each: Objected): boolean => blocks(each, { isStrict: this.flags.strict === true });
    const nothing = { checked: { files: 0, paths: 0, blobs: 0 }, notChecked: { missing: 0, tooLarge: 0 } };
    const [refusing, others] = [found.filter(refuses), found.filter((each) => !refuses(each))].map((some) =>
      toReport(
        { ...nothing, diagnostics: some },
        { allPaths: false, needsAmending: (each: Objected) => each.needsAmending === true },
      ),
    );
    const isFirstRefusal = this.refusals === 0 && refusing.details.length > 0;
    this.refusals += refusing.details.length + refusing.omitted;
    this.isInHistory ||= found.some((each) => refuses(each) && each.needsAmending);
    // Warnings must not crowd out the reason for a refusal.
    if (isFirstRefusal) this.shown = 0;
    const details = [...refusing.details, ...others.details];
    const shown = details.slice(0, MOST_FINDINGS_SHOWN - this.shown);
    this.shown += shown.length;
    this.hidden += details.length - shown.length + refusing.omitted + others.omitted;
    const style = {
      colours: coloursFor({ format: 'text', color: 'never' }, this.context.host),
      columns: COLUMNS,
      showsInfo: false,
    };
    if (shown.length > 0)
      this.context.output.writeText(`${headingOf(arrival)}\n${shown.map((each) => describe(each, style)).join('')}`);
  }
}

const withEnv = (host: Host, variables: Record<string, ByteString | undefined>): Host => ({
  ...host,
  env: withVariables(host.env, variables),
});

async function preReceive(flags: PreReceiveFlags, context: Context): Promise<number> {
  const config = (await loadGivenConfig(flags.config, context)) ?? {};
  // A replace ref is pushed like any other, and would show us another commit than the one that arrives.
  const host = withEnv(context.host, { GIT_NO_REPLACE_OBJECTS: '1' });
  const repository = openRepository(host);
  const updates = parseUpdates(readAllInput(), repository.hash);
  const isInQuarantine = host.env('GIT_QUARANTINE_PATH') !== undefined;
  const before = isInQuarantine
    ? openRepository(withEnv(host, { GIT_OBJECT_DIRECTORY: undefined })).objects
    : undefined;
  const pacer = new Pacer();
  const report = new PushReport(flags, context);
  for await (const objection of new Guard(
    await Push.open(repository, before, updates, pacer),
    config,
    pacer,
  ).objections())
    report.add(objection);
  report.finish();
  return report.refusals > 0 ? 1 : 0;
}

export const runPreReceive = (flags: PreReceiveFlags, context: Context): Promise<number> =>
  withLintStatuses(context, () => preReceive(flags, context));
