import { type ByteString, decodeText } from '../../base/bytes.js';
import { asCheckAttrError, CheckAttrError } from '../../base/errors.js';
import { KIB, LIMITS, overLimit } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import { counted, withCommas } from '../../base/prose.js';
import { printable, show } from '../../base/quoting.js';
import { type Host, withVariables } from '../../git/host.js';
import { PUSHER_STYLE } from '../../lint/commits/advice.js';
import type { Objection } from '../../lint/commits/guard.js';
import { type Arrival, isTip, refsOf, withoutReplacements } from '../../lint/commits/push.js';
import { objectionsTo } from '../../lint/commits/server.js';
import { parseUpdates } from '../../lint/commits/updates.js';
import { HintedError } from '../../lint/gather/hints.js';
import type { Diagnostic } from '../../lint/judge/diagnostic.js';
import { blocks } from '../../lint/judge/levels.js';
import { toReport } from '../../lint/report/report.js';
import { describe } from '../../lint/report/text.js';
import { PipeClosed, readInput } from '../../system/descriptors.js';
import { realPath } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import { type Context, coloursFor, openRepository, printMessage } from './context.js';
import { loadGivenConfig, withLintStatuses } from './lint.js';
import { hideServerPaths } from './server-paths.js';

export interface PreReceiveFlags {
  readonly config?: ByteString;
  readonly strict?: boolean;
  readonly timeout?: number;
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

const timedOut = (milliseconds: number): CheckAttrError =>
  new CheckAttrError(
    'TIMEOUT',
    `it could not be checked within the server's timeout of ${withCommas(milliseconds)} ms. Push fewer refs or commits at a time, the oldest first, as with \`git push origin COMMIT:refs/heads/BRANCH\`.`,
  );

function headingOf(arrival: Arrival): string {
  const refs = refsOf(arrival);
  const more = refs.length > MOST_REFS_NAMED ? ` and ${withCommas(refs.length - MOST_REFS_NAMED)} more` : '';
  return `${refs.slice(0, MOST_REFS_NAMED).map(show).join(', ')}${more}, ${arrival.kind} ${arrival.id}:`;
}

/** Tells the pusher of the objections, and counts those that refuse the push. */
class PushReport {
  private refusals = 0;
  private shown = 0;
  private hidden = 0;
  private whyGivenUp: string | undefined;

  constructor(
    private readonly flags: PreReceiveFlags,
    private readonly context: Context,
    private readonly hide: (message: string) => string,
  ) {}

  add(objection: Objection): void {
    if ('found' in objection) {
      this.addFound(objection.arrival, objection.found);
      return;
    }
    const { arrival, limit, isExcused } = objection;
    if (!isExcused) this.refusals++;
    const why = isExcused
      ? 'warning: not checked, because of what the server already has'
      : 'error: it cannot be checked';
    if (!isExcused || isTip(arrival))
      this.context.output.writeText(`${headingOf(arrival)}\n${why}: ${printable(this.hide(limit.message))}\n\n`);
  }

  giveUp(why: string): void {
    this.whyGivenUp = why;
  }

  /** Returns the hook's status. */
  finish(): number {
    const lines = [
      this.hidden > 0 && `Not shown: ${counted(this.hidden, 'more finding')}.`,
      this.refusals > 0 && `The push is refused for ${counted(this.refusals, 'finding')}.`,
      this.whyGivenUp && `The push is refused because ${this.whyGivenUp}`,
    ];
    for (const line of lines) if (line) this.context.output.writeText(`${line}\n`);
    return this.refusals > 0 || this.whyGivenUp ? 1 : 0;
  }

  private addFound(arrival: Arrival, found: readonly Diagnostic[]): void {
    const refuses = (each: Diagnostic): boolean => blocks(each, { isStrict: this.flags.strict === true });
    const nothing = { checked: { files: 0, paths: 0, blobs: 0 }, notChecked: { missing: 0, tooLarge: 0 } };
    const [refusing, others] = [found.filter(refuses), found.filter((each) => !refuses(each))].map((some) =>
      toReport({ ...nothing, diagnostics: some }, PUSHER_STYLE),
    );
    const isFirstRefusal = this.refusals === 0 && refusing.details.length > 0;
    this.refusals += refusing.details.length + refusing.omitted;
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

/** Some servers give the hook its directory as an absolute path, by which findings would name `info/attributes`. */
function withShortGitDirectory(host: Host): Host {
  const isHere = realPath(joinPath(host.cwd, host.env('GIT_DIR') ?? '.git')) === host.cwd;
  return isHere ? { ...host, env: withVariables(host.env, { GIT_DIR: '.' }) } : host;
}

async function judge(flags: PreReceiveFlags, host: Host, report: PushReport, context: Context): Promise<void> {
  const config = (await loadGivenConfig(flags.config, context)) ?? {};
  const repository = withoutReplacements(openRepository(withShortGitDirectory(host)));
  const updates = parseUpdates(readAllInput(), repository.hash);
  const pacer = new Pacer();
  if (flags.timeout !== undefined) pacer.stopAfter(flags.timeout, timedOut(flags.timeout));
  for await (const objection of objectionsTo(updates, repository, { config, readsContent: true }, pacer))
    report.add(objection);
}

/** All that the hook prints goes to the pusher, so no error or warning leaves with a path of the server. */
async function preReceive(flags: PreReceiveFlags, context: Context): Promise<number> {
  const { host } = context;
  const hide = (message: string): string => hideServerPaths(message, decodeText(host.cwd));
  const notify: Host['notify'] = ({ level, message }) => printMessage(level, hide(decodeText(message)));
  const report = new PushReport(flags, context, hide);
  try {
    await judge(flags, { ...host, notify }, report, context);
  } catch (thrown) {
    if (thrown instanceof PipeClosed) throw thrown;
    // A hint is for the owner of the repository.
    const { code, message } = thrown instanceof HintedError ? thrown.problem : asCheckAttrError(thrown);
    if (code !== 'TIMEOUT') throw new CheckAttrError(code, hide(message));
    report.giveUp(message);
  }
  return report.finish();
}

export const runPreReceive = (flags: PreReceiveFlags, context: Context): Promise<number> =>
  withLintStatuses(context, () => preReceive(flags, context));
