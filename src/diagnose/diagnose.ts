// What a line was meant to be. `explain` asks with one path, and `lint` with all that are tracked.

import scan from 'picomatch/lib/scan.js';
import type { Layer } from '../attributes/layer.js';
import { type ParsedLine, parseLine, type Rule, type Value } from '../attributes/parse.js';
import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { type PathPattern, parsePathPattern } from '../pattern/path-pattern.js';
import { DROPPED, fixLine } from './broken-lines.js';
import { encodingSuggestions, legacyNames } from './encoding-suggestions.js';
import { changedNames, type Macros, type Resolution, valuesOf } from './impact.js';
import { misspellingsIn } from './misspellings.js';
import type { PathSet } from './path-set.js';
import {
  anyCaseSuggestion,
  bracketSuggestions,
  directorySuggestions,
  extensionSuggestions,
  gluedSuggestions,
  impossibleSuggestions,
  settingSuggestions,
  shallowSuggestions,
  shellGlobSuggestions,
  spaceSuggestions,
} from './pattern-suggestions.js';
import { anchoredSuggestions, anchorOf, placeSuggestions } from './place-suggestions.js';
import { type Confidence, rulesOf, type Suggestion } from './suggestion.js';
import { EXPORT_IGNORE, KNOWN_ATTRIBUTES } from './vocabulary.js';

/** One attribute file, and the paths to try its lines on. */
export interface Scene {
  readonly layer: Layer;
  readonly paths: PathSet;
  readonly macros: Macros;
  resolutionAt(position: number): Resolution;
  /** Whether one of the file's rules is known to match a path, which spares a search. */
  isUsed?(rule: Rule): boolean;
  /** Whether to try the weak suggestions too. */
  readonly isThorough: boolean;
  /** The attributes of interest; `undefined` for all. */
  readonly names?: readonly string[] | undefined;
}

/** A suggestion, and how it fares on the paths. */
export interface Diagnosis extends Suggestion {
  /** The positions of the paths that it matches. */
  readonly hits: readonly number[];
  /** Of those, the ones whose attributes it would change, and the names of these. */
  readonly missed: readonly number[];
  readonly changed: ReadonlySet<string>;
}

/** A line can have several mistakes, each of which shows only when the one before is fixed. */
const MOST_ROUNDS = 4;
const BY_DOUBT: readonly Confidence[] = ['certain', 'proven', 'guess', 'weak'];
// A suggested line is parsed and compiled, which takes about as many steps as bytes.
/** The line, its words, its pattern and its glob. */
const SUGGESTED_LINE_COST = 600;
/** Each of its bytes becomes a token in an array. */
const SUGGESTED_BYTE_COST = 8;
const costOfLine = (text: ByteString): number => SUGGESTED_LINE_COST + SUGGESTED_BYTE_COST * text.length;
/** A line is put to each kind of suggestion in turn. */
const LINE_STEPS = 3 * STEPS.record;
/** A path that a suggestion matches goes into two sets. */
const HIT_STEPS = 2 * STEPS.item;

/** False where a shell too would take the braces or parentheses literally, as between brackets. */
function mayBeShellGlob(pattern: ByteString): boolean {
  if (!/\{|[@?+*!]\(/.test(pattern)) return true;
  // Only picomatch's scanner runs here, in linear time. What it compiles can backtrack without end.
  const { isBrace, isExtglob } = scan(pattern, { scanToEnd: true, nonegate: true });
  return isBrace || isExtglob;
}

/** The patterns of the files that a rule reaches. For `git archive`, those in a directory that it matches count too. */
export function reachOf({ pattern, words }: Rule): PathPattern[] {
  if (!words.some(({ name }) => name === EXPORT_IGNORE)) return [pattern];
  return [pattern, parsePathPattern(`${pattern.anchored ? '/' : '**/'}${pattern.body}/**`)];
}

/** The suggestions that do not depend on the paths, the likelier first. */
export function suggestionsOf(
  line: ParsedLine,
  isUsed: boolean,
  { macros, isThorough }: Pick<Scene, 'macros' | 'isThorough'>,
): Suggestion[] {
  const first = line.words.at(0)?.name ?? '';
  const spaced =
    line.kind === 'macro' || KNOWN_ATTRIBUTES.has(first) || macros.has(first) ? [] : spaceSuggestions(line);
  const fixed = fixLine(line);
  if (fixed || line.kind !== 'rule') return fixed ? [...spaced, fixed] : [];
  // `app/[id]/*` can match `app/i/x` by chance, and still miss what it was meant for.
  const bracketed = bracketSuggestions(line)
    .filter(({ confidence }) => !isUsed || confidence !== 'certain')
    .map((suggestion) => (isUsed ? { ...suggestion, isExact: false } : suggestion));
  const impossible = isUsed ? [] : impossibleSuggestions(line);
  const names = line.words.some(({ name }) => macros.has(name))
    ? [...valuesOf(line, macros).keys()]
    : line.words.map(({ name }) => name);
  // A word that we do not know may be more of the path, or a second pattern.
  const knowsAllWords = line.words.every(({ name }) => KNOWN_ATTRIBUTES.has(name) || macros.has(name));
  const meantNames =
    isUsed || knowsAllWords
      ? []
      : misspellingsIn(line, (name) => macros.has(name)).map(({ fixed }) => fixed.split('=')[0]);
  return [
    ...spaced,
    ...(isUsed
      ? []
      : [
          ...(mayBeShellGlob(line.head) ? shellGlobSuggestions(line) : []),
          ...settingSuggestions(line),
          ...gluedSuggestions(line),
          ...extensionSuggestions(line),
        ]),
    ...(impossible.length > 0 ? impossible : bracketed),
    ...shallowSuggestions(line, isUsed),
    ...directorySuggestions(line, [...names, ...meantNames], isUsed).map((suggestion) =>
      knowsAllWords ? suggestion : { ...suggestion, isExact: false },
    ),
    ...(isThorough ? [false, true].map((whole) => anyCaseSuggestion(line, { whole })) : []),
  ];
}

/** The rules that a suggestion would put in the place of a line. One that we cannot fix still shows what it was meant for. */
function meantRules(suggestion: Suggestion, line: ParsedLine): Rule[] {
  if (suggestion.lines.length === 0 && suggestion.likeness)
    return [{ ...line, kind: 'rule', pattern: parsePathPattern(suggestion.likeness) }];
  if (suggestion.lines.length > 0 || line.kind !== 'dropped' || line.head.startsWith('[attr]'))
    return rulesOf(suggestion);
  return [{ ...line, kind: 'rule', pattern: parsePathPattern(line.head) }];
}

/** Tries the suggestions of many lines in one pass over the paths. */
export async function trySuggestions(
  candidates: readonly (readonly [ParsedLine, Suggestion])[],
  { layer, paths, macros, names, resolutionAt }: Scene,
): Promise<Diagnosis[]> {
  const { pacer } = paths.options;
  const meant: Rule[][] = [];
  for (const [line, suggestion] of candidates) {
    if (pacer.due()) await pacer.rest();
    meant.push(meantRules(suggestion, line));
  }
  const found = (await paths.matchingAny(meant.flat().map(reachOf))).values();
  const diagnoses: Diagnosis[] = [];
  for (const [i, [line, suggestion]] of candidates.entries()) {
    if (pacer.due()) await pacer.rest();
    const [hits, missed, changed] = [new Set<number>(), new Set<number>(), new Set<string>()];
    for (const rule of meant[i]) {
      const changes = new Map<Resolution, string[]>();
      let values: ReadonlyMap<string, Value> | undefined;
      for (const at of found.next().value ?? []) {
        if (pacer.due()) await pacer.rest();
        const resolution = resolutionAt(at);
        const own = getOrCreate(changes, resolution, () => {
          values ??= valuesOf(rule, macros);
          pacer.budget.spend(STEPS.item * values.size * resolution.layers.length);
          const wanted = changedNames(values, resolution, layer, line.number).filter(
            (name) => names?.includes(name) ?? true,
          );
          for (const name of wanted) changed.add(name);
          return wanted;
        });
        pacer.budget.spend(HIT_STEPS);
        hits.add(at);
        // Of a line that is too long, git reads no words.
        if (own.length > 0 || (line.kind === 'dropped' && line.reason === 'long-line')) missed.add(at);
      }
    }
    diagnoses.push({ ...suggestion, hits: [...hits], missed: [...missed], changed });
  }
  return diagnoses;
}

function choose(tried: readonly Diagnosis[]): Diagnosis | undefined {
  const isSure = ({ confidence, hits }: Diagnosis): boolean =>
    confidence === 'certain' || (confidence === 'proven' && hits.length > 0);
  const first = tried.find((each) => each.missed.length > 0 || isSure(each));
  if (!first) return undefined;
  // Of two suggestions of one kind the later wins only if it reaches more, and then there is a choice to make.
  const rivals = tried.filter(({ kind, hits }) => kind === first.kind && hits.length > 0);
  const widest = rivals.reduce(
    (best, each) =>
      each.missed.length > best.missed.length && (each.confidence !== 'weak' || best.missed.length === 0) ? each : best,
    first,
  );
  const isDisputed =
    widest !== first || (first.kind === 'unquoted-space' && rivals.some(({ isExact }, i) => isExact && i > 0));
  return isDisputed ? { ...widest, isExact: false } : first;
}

async function usedAmong(rules: readonly Rule[], { paths, isUsed }: Scene, round: number): Promise<Set<Rule>> {
  if (round === 1 && isUsed) return new Set(rules.filter(isUsed));
  const found = await paths.matchingAny(
    rules.map((rule) => (rule.words.every(({ name }) => name === EXPORT_IGNORE) ? reachOf(rule) : [rule.pattern])),
  );
  return new Set(rules.filter((_, i) => found[i].length > 0));
}

async function diagnoseOnce(
  lines: readonly ParsedLine[],
  scene: Scene,
  round: number,
): Promise<Map<ParsedLine, Diagnosis>> {
  const { paths, isThorough } = scene;
  const { pacer } = paths.options;
  const rules = lines.filter((line) => line.kind === 'rule');
  const used = await usedAmong(rules, scene, round);
  const places = await placeSuggestions(
    rules.filter((rule) => !used.has(rule)),
    paths,
  );
  let legacy: ByteString[] | undefined;
  const namesInCodePages = (): ByteString[] => (legacy = legacy ?? legacyNames(paths));
  const candidates: [ParsedLine, Suggestion][] = [];
  let held = 0;
  for (const line of lines) {
    if (pacer.due()) await pacer.rest();
    pacer.budget.spend(LINE_STEPS + line.text.length);
    const isUsed = line.kind === 'rule' && used.has(line);
    // A fixed line that matches is good enough, and so is one that matches the only path in question.
    if (isUsed && (round > 1 || isThorough)) continue;
    // Nothing lies below a place that is not there, and a long list of paths has many such.
    const anchor = line.kind === 'rule' && line.pattern.anchored && !isUsed ? anchorOf(line).anchor : '';
    const isVain = ({ kind, confidence }: Suggestion): boolean =>
      kind === 'directory' && confidence !== 'certain' && anchor !== '' && !paths.has(anchor);
    const suggestions = suggestionsOf(line, isUsed, scene).filter((suggestion) => !isVain(suggestion));
    if (line.kind === 'rule') {
      const anchored = isUsed ? [] : anchoredSuggestions(line, paths.directory);
      suggestions.push(
        ...encodingSuggestions(line, isUsed, namesInCodePages),
        ...anchored.slice(0, -1),
        ...(places.get(line) ?? []),
        ...anchored.slice(-1),
      );
    }
    for (const suggestion of suggestions.filter(({ confidence }) => isThorough || confidence !== 'weak')) {
      const size = suggestion.lines.reduce((sum, text) => sum + costOfLine(text), 0);
      pacer.budget.spend(size);
      held += size;
      pacer.budget.requireRoom(held);
      candidates.push([line, suggestion]);
    }
  }
  const byLine = new Map<ParsedLine, Diagnosis[]>();
  (await trySuggestions(candidates, scene)).forEach((tried, i) => {
    getOrCreate(byLine, candidates[i][0], (): Diagnosis[] => []).push(tried);
  });
  return new Map(
    [...byLine].flatMap(([line, tried]) => {
      const chosen = choose(tried);
      return chosen ? [[line, chosen] as const] : [];
    }),
  );
}

/** A diagnosis with those of the lines that it suggests, which may be wrong in their turn. */
function combine(
  first: Diagnosis,
  parts: readonly (ParsedLine | undefined)[],
  later: ReadonlyMap<ParsedLine, Diagnosis>,
): Diagnosis {
  const nextOf = (part: ParsedLine | undefined): Diagnosis | undefined => part && later.get(part);
  const steps = [first, ...parts.flatMap((part) => nextOf(part) ?? [])];
  const isStuck = parts.some((part) => (nextOf(part)?.lines.length ?? Number(part?.kind !== 'dropped')) === 0);
  if (steps.length === 1 && !isStuck) return first;
  const union = <Item>(pick: (step: Diagnosis) => Iterable<Item>): Item[] => [
    ...new Set(steps.flatMap((step) => [...pick(step)])),
  ];
  const doubts = steps.filter(({ missed }) => missed.length > 0).map(({ confidence }) => BY_DOUBT.indexOf(confidence));
  return {
    kind: first.kind,
    reason: [first.reason, ...new Set(steps.slice(1, 3).map(({ reason }) => reason.replace(DROPPED, 'Also,')))].join(
      ' ',
    ),
    lines: isStuck ? [] : parts.flatMap((part, i) => nextOf(part)?.lines ?? first.lines[i]),
    confidence: doubts.length > 0 ? BY_DOUBT[Math.min(...doubts)] : first.confidence,
    mayBeProse: steps.slice(0, 3).some(({ mayBeProse }) => mayBeProse),
    isExact: !isStuck && steps.every(({ isExact }) => isExact),
    hits: union(({ hits }) => hits),
    missed: union(({ missed }) => missed),
    changed: new Set(union(({ changed }) => changed)),
  };
}

/** The one suggestion that best fits the paths, for each line that has any. Git accepts every line that one suggests. */
export async function diagnose(
  lines: readonly ParsedLine[],
  scene: Scene,
  round = 1,
): Promise<Map<ParsedLine, Diagnosis>> {
  const diagnoses = await diagnoseOnce(lines, scene, round);
  const allowMacros = scene.layer.directory === '';
  const suggested = [...diagnoses].map(([{ number }, each]) =>
    each.lines.map((text) => parseLine(text, number, allowMacros)),
  );
  const next = suggested.flat().filter((line) => line !== undefined);
  const later = round < MOST_ROUNDS && next.length > 0 ? await diagnose(next, scene, round + 1) : new Map();
  return new Map([...diagnoses].map(([line, first], i) => [line, combine(first, suggested[i], later)]));
}
