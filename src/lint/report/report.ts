import { type ByteString, decodeText } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { LIMITS } from '../../base/limits.js';
import { finish, Pacer, type Task } from '../../base/pacer.js';
import { counted, withCommas } from '../../base/prose.js';
import { show } from '../../base/quoting.js';
import { code } from '../../diagnose/suggestion.js';
import { idsAbove } from '../config/silence.js';
import type { Finding, LintResult, RuleId, Severity } from '../findings.js';
import { type Diagnostic, isFixable, isRepairable } from '../judge/diagnostic.js';
import { levelOf } from '../judge/levels.js';
import { isAboutOnePath } from '../judge/rule.js';
import type { LintRun } from '../linter.js';
import { idsLike, isRuleId } from '../rule-ids.js';
import { type AdviceStyle, adviceFor, commandFor } from './advice.js';
import { byCause, worstFirst } from './causes.js';

const EXAMPLE_PATHS = 5;
const EXAMPLE_PLACES = 3;
const MOST_IDS_CHECKED = 10;

/** A finding, with what only some formats show. */
export interface ShownFinding {
  readonly finding: Finding;
  /** How many paths it concerns. */
  readonly count: number;
  /** The line at fault, cut at the part to mark. */
  readonly source: readonly [before: string, marked: string, after: string] | undefined;
}

export type Totals = Readonly<Record<Severity, number>>;

export interface Report extends Pick<LintResult, 'checked' | 'notChecked'> {
  readonly details: readonly ShownFinding[];
  /** These three count all findings, also those that are too many to list. */
  readonly totals: Totals;
  readonly fixable: Totals;
  /** How many errors and warnings have a cure that `repair` takes without a guess. */
  readonly repairable: number;
  readonly infosByRule: ReadonlyMap<RuleId, number>;
  readonly omitted: number;
}

type Members = readonly Diagnostic[];

const pathsOf = (members: Members): ByteString[] =>
  members.length === 1 ? members[0].paths.toSorted() : [...new Set(members.flatMap(({ paths }) => paths))].sort();

/** Advice about a line is the first member's. Advice about paths is each member's own, and said once where it is the same. */
function adviceOf(members: Members, options: AdviceStyle): string[] {
  const [first] = members;
  const worst = members.filter((each) => levelOf(each) === levelOf(first));
  const byCure = new Map<Diagnostic['cure'], Diagnostic[]>();
  for (const each of isAboutOnePath(first.rule) && first.cause === undefined ? worst : [first])
    getOrCreate(byCure, each.cure, (): Diagnostic[] => []).push(each);
  const some = [...byCure.values()].slice(0, options.allPaths ? undefined : EXAMPLE_PLACES);
  const advice = some.flatMap((own) => adviceFor(own[0], pathsOf(own), options) || []);
  return [...new Set([commandFor(worst, options) ?? [], advice].flat())];
}

function otherPlaces([first, ...rest]: Members, { allPaths }: AdviceStyle): string[] {
  const nameOf = ({ place }: Diagnostic): string =>
    place ? show(place.file.path) + (place.line ? `:${place.line.number}` : '') : '';
  const places = [...new Set(rest.map(nameOf))].filter((name) => name !== '' && name !== nameOf(first));
  const named = allPaths ? places : places.slice(0, EXAMPLE_PLACES);
  const more = places.length > named.length ? ` and ${withCommas(places.length - named.length)} more` : '';
  return places.length > 0 ? [`The same goes for ${named.join(', ')}${more}.`] : [];
}

/** Says why a comment that was meant to silence the finding does not. */
function misspeltSilencer({ rule, place }: Diagnostic): string[] {
  const slip = idsAbove(place?.file.file, place?.line?.number)
    .slice(0, MOST_IDS_CHECKED)
    .find((id) => !isRuleId(id) && idsLike(id).includes(rule.id));
  return slip ? [`The comment above names ${code(slip)}, which is no rule; did you mean \`${rule.id}\`?`] : [];
}

function detail(members: Members, options: AdviceStyle): ShownFinding {
  const [{ rule, place, message, commit }] = members;
  const paths = pathsOf(members);
  const { start = 0, end = 0 } = place?.span ?? {};
  const text = place?.line?.text.replace(/\r$/, '');
  const source =
    text === undefined
      ? undefined
      : ([decodeText(text.slice(0, start)), decodeText(text.slice(start, end)), decodeText(text.slice(end))] as const);
  const count =
    paths.length > 0
      ? [`${rule.about === 'line' ? 'It was meant for' : 'This concerns'} ${counted(paths.length, 'path')}.`]
      : [];
  // A fault of a whole attribute file is shown at its start.
  const atStart = place?.file.directory === undefined ? null : 1;
  const finding: Finding = {
    rule: rule.id,
    severity: levelOf(members[0]),
    file: decodeText(place?.file.path ?? paths[0]),
    line: place?.line?.number ?? atStart,
    column: source ? source[0].length + 1 : atStart,
    message: [
      message,
      ...adviceOf(members, options),
      ...misspeltSilencer(members[0]),
      ...otherPlaces(members, options),
      ...count,
    ].join(' '),
    paths: (options.allPaths ? paths : paths.slice(0, EXAMPLE_PATHS)).map(decodeText),
    fixable: members.every(isFixable),
    ...(commit && { commit }),
  };
  return { finding, count: paths.length, source };
}

export function* reporting(
  { diagnostics, checked, notChecked, unseen = 0 }: Omit<LintRun, 'project'>,
  options: AdviceStyle,
  pacer: Pacer,
): Task<Report> {
  const causes = yield* byCause(diagnostics, pacer);
  const totals = { error: unseen, warning: 0, info: 0 };
  const fixable = { error: 0, warning: 0, info: 0 };
  let repairable = 0;
  const infosByRule = new Map<RuleId, number>();
  for (const members of causes) {
    const [level, { id }] = [levelOf(members[0]), members[0].rule];
    totals[level]++;
    if (members.every(isFixable)) fixable[level]++;
    if (options.reader === undefined && members.some(isRepairable)) repairable++;
    if (level === 'info') infosByRule.set(id, 1 + (infosByRule.get(id) ?? 0));
  }
  const listed = new Set(causes.toSorted(([a], [b]) => worstFirst(a, b)).slice(0, LIMITS.findings));
  const details: ShownFinding[] = [];
  for (const cause of causes.filter((each) => listed.has(each))) {
    if (pacer.due()) yield;
    details.push(detail(cause, options));
  }
  return {
    details,
    totals,
    fixable,
    repairable,
    infosByRule,
    omitted: unseen + causes.length - listed.size,
    checked,
    notChecked,
  };
}

export const toReport = (run: Omit<LintRun, 'project'>, options: AdviceStyle): Report =>
  finish(reporting(run, options, Pacer.unshared()));

export const findingsOf = ({ details }: Report): Finding[] => details.map(({ finding }) => finding);

/** What `--format json` prints. */
export function toJsonResult(report: Report): Pick<LintResult, 'findings'> & Partial<LintResult> {
  const { notChecked, omitted } = report;
  return {
    findings: findingsOf(report),
    ...(describeNotChecked(report) && { notChecked }),
    ...(omitted > 0 && { omitted }),
  };
}

export const describeTotals = ({ totals: { error, warning, info } }: Report): string =>
  `${counted(error, 'error')}, ${counted(warning, 'warning')}, ${withCommas(info)} info`;

export const describeOmitted = ({ omitted }: Pick<Report, 'omitted'>): string =>
  omitted > 0 ? `Not listed: ${counted(omitted, 'more finding')}.` : '';

/** A sentence about the blobs that could not be read, or an empty string. */
export function describeNotChecked({ notChecked: { missing, tooLarge } }: Report): string {
  const parts = [
    ...(missing > 0 ? [`${counted(missing, 'blob')} that this partial clone lacks`] : []),
    ...(tooLarge > 0 ? [`${counted(tooLarge, 'blob')} stored as a delta too large to rebuild`] : []),
  ];
  return parts.length > 0 ? `Not checked: ${parts.join(', and ')}.` : '';
}
