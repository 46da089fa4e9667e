// The suggestions of a rule that names a place where nothing is: the files may have moved, or been renamed.
import { distance } from 'fastest-levenshtein';
import type { Rule } from '../attributes/parse.js';
import { STEPS } from '../base/budget.js';
import { type ByteString, lowerAscii } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { nameOf } from '../base/paths.js';
import { escapeGlob } from '../pattern/glob.js';
import { parsePathPattern } from '../pattern/path-pattern.js';
import type { PathSet } from './path-set.js';
import { code, repatterned, type Suggestion } from './suggestion.js';
import { COMMON_NAME, EXPORT_IGNORE, FOREIGN_DIRECTORY, isForFiles } from './vocabulary.js';

/** A file with more rules that match nothing is a program's list, and guessing at each would take long. */
const MOST_RULES_GUESSED = 2000;

/** The start of a pattern that has no wildcards, as a path, and all that follows it. */
export function anchorOf({ pattern }: Rule): { anchor: ByteString; rest: ByteString } {
  const body = pattern.body.replaceAll('[[:space:]]', ' ');
  const [written = ''] = /^(?:\\[^/]|[^*?[\\])*(?=\/|$)/.exec(body) ?? [];
  return {
    anchor: written.replace(/\\(.)/gs, '$1'),
    rest: body.slice(written.length) + (pattern.directoryOnly ? '/' : ''),
  };
}

const isForArchive = ({ words }: Rule): boolean => words.some(({ name }) => name === EXPORT_IGNORE);

/** `directory` is that of the rule's file. */
export function anchoredSuggestions(rule: Rule, directory: ByteString): Suggestion[] {
  const { head, pattern } = rule;
  if (!pattern.anchored || pattern.body.startsWith('**/') || /^\*+$/.test(pattern.body)) return [];
  const rest = head.replace(/^\//, '');
  const reason = `The slash in ${code(head)} ties it to ${directory ? code(directory) : 'the top directory'}, where its file is.`;
  const anywhere = pattern.body.includes('/') ? `**/${rest}` : rest;
  // Its author may have started from the top, or from any directory on the way.
  const repeated = directory
    .split(/(?<=\/)/)
    .map((_, i, names) => names.slice(i).join(''))
    .find((start) => start && rest.startsWith(start));
  return [
    ...(repeated
      ? [repatterned(rule, [`/${rest.slice(repeated.length)}`], { kind: 'anchored', reason, confidence: 'proven' })]
      : []),
    repatterned(rule, [anywhere], { kind: 'anchored', reason, confidence: 'weak' }),
  ];
}

/** What stays of a name through the usual renames: a version, a separator, a plural, an equivalent extension. */
function essenceOf(name: ByteString, isToolFile: boolean): ByteString {
  return lowerAscii(isToolFile ? name.replace(/\.dist\b/, '') : name)
    .replace(/\.(?:md|markdown|rst|txt|adoc)$/, '')
    .replace(/\.yaml$/, '.yml')
    .replace(/\.[cm]js$/, '.js')
    .replace(/[-_.]?v?\d+(?:\.\d+)+/g, '')
    .replace(/^\.|[-_ ]|s$/g, '');
}

function isNearName(name: ByteString, other: ByteString, isToolFile: boolean): boolean {
  const [own, others] = [name, other].map((each) => essenceOf(each, isToolFile));
  // A tool's file often gains a word or an extension, as `.travis` does in `.travis.yml`.
  if (own === others || (isToolFile && name.startsWith('.') && own.length >= 5 && others.startsWith(own))) return true;
  return name.length >= 7 && isOneSlip(name, other);
}

/** Extensions that are one letter from another, and still mean another file. */
const CLOSE_EXTENSION = /\.(?:[sl]?[ace]ss|[jt]sx?|json[cl]|docx?|xls[xm]?|pptx?|[cf]s(?:proj|x)?|lockb?)$/;

/** A number tells files apart, and so does an extension, unless it is too long or too like the other to be chance. */
function isOneSlip(name: ByteString, other: ByteString): boolean {
  const edits = distance(name, other);
  const isSwap = edits === 2 && `${[...name].sort()}` === `${[...other].sort()}`;
  if ((edits !== 1 && !isSwap) || `${name.match(/\d+/g)}` !== `${other.match(/\d+/g)}`) return false;
  const [own, others] = [name, other].map((each) => /(?<=.)\.(\w*)$/.exec(each)?.[1] ?? '');
  return own === others || (!CLOSE_EXTENSION.test(name) && (isSwap || Math.max(own.length, others.length) >= 4));
}

/** Whether one name is the other with a word more, as `model-final.bin` is to `model.bin`. */
function hasWordMore(name: ByteString, other: ByteString): boolean {
  const [short, long] = [name, other].sort((a, b) => a.length - b.length);
  const [, stem, extension] = /^([^.]{4,})(\.\w+)$/.exec(short) ?? [];
  if (!stem || !long.endsWith(extension)) return false;
  return [...'-_'].some((joint) => long.startsWith(stem + joint) || long.endsWith(joint + short));
}

function moved(rule: Rule, to: ByteString): Suggestion[] {
  const { anchor, rest } = anchorOf(rule);
  const start = rule.head.startsWith('/') || (rule.pattern.anchored && !(to + rest).includes('/')) ? '/' : '';
  const reason = `Nothing is tracked at ${code(anchor)}, but there is ${code(to)}.`;
  const kind = lowerAscii(to) === lowerAscii(anchor) ? 'letter-case' : 'moved';
  // The place may be a directory, which the rule would not reach into where it is now either.
  const ends = /^\/?$/.test(rest) && rule.words.some(({ name }) => isForFiles(name)) ? [rest, '/**'] : [rest];
  return ends.map((end) => repatterned(rule, [start + escapeGlob(to) + end], { kind, reason, confidence: 'guess' }));
}

function renamedSuggestions(
  rule: Rule,
  paths: PathSet,
  namesIn: (directory: ByteString) => ByteString[],
): Suggestion[] {
  const names = anchorOf(rule).anchor.split('/');
  const missing = names.findIndex((_, i) => !paths.has(names.slice(0, i + 1).join('/')));
  if (missing < 0) return [];
  const others = namesIn(
    names
      .slice(0, missing)
      .map((name) => `${name}/`)
      .join(''),
  );
  paths.options.pacer.budget.spend(STEPS.item * others.length);
  const name = names[missing];
  const namesOneFile =
    missing === names.length - 1 &&
    (isForArchive(rule) || rule.words.some((word) => word.name === 'filter' && word.value));
  const alike = others.filter((other) => Math.abs(other.length - name.length) < 10);
  const near = alike.filter((other) => isNearName(name, other, isForArchive(rule)));
  return (near.length > 0 || !namesOneFile ? near : alike.filter((other) => hasWordMore(name, other)))
    .slice(0, 2)
    .flatMap((other) => moved(rule, names.with(missing, other).join('/')));
}

/** `found` are the paths that have the last name of the rule's anchor among their components. */
function movedSuggestions(rule: Rule, found: readonly ByteString[], directory: ByteString): Suggestion[] {
  const { anchor, rest } = anchorOf(rule);
  const name = nameOf(anchor);
  const placeIn = (path: ByteString): ByteString => path.slice(0, `/${path}/`.lastIndexOf(`/${name}/`) + name.length);
  const places = [...new Set(found.map(placeIn))].filter(
    (place) => FOREIGN_DIRECTORY.test(anchor) || !FOREIGN_DIRECTORY.test(place),
  );
  const deeper = places.filter((place) => place.endsWith(`/${anchor}`));
  if (deeper.length > 0) {
    // Templates leave out of archives many names that a project may have only further down, and on purpose.
    const isBoilerplate =
      COMMON_NAME.test(anchor) && rule.words.every((word) => /^(?:export-ignore|linguist-doc)/.test(word.name));
    if (isBoilerplate || (rest === '' && deeper.length > 1 && name === anchor)) return [];
    return anchoredSuggestions(rule, directory)
      .slice(-1)
      .map((suggestion) => ({ ...suggestion, confidence: 'guess' }));
  }
  // What a build writes is often not tracked, and its source has the same name.
  const isBuilt = /^(?:dist|build|out|target)\//.test(anchor);
  return places.length === 1 && !COMMON_NAME.test(name) && !isBuilt ? moved(rule, places[0]) : [];
}

/** Whether a rule that matches nothing names a place. A bare name is in many templates, mostly to say that it is text. */
export function namesAPlace(rule: Rule): boolean {
  const { anchor, rest } = anchorOf(rule);
  if (anchor === '' || /(?:^|\/)\.{0,2}(?:\/|$)/.test(anchor)) return false;
  return (
    rule.pattern.anchored ||
    (rest === '' && rule.words.some(({ name }) => /^(?:export-ignore|filter|linguist-[gv])/.test(name)))
  );
}

/** For those of the rules that name a place where nothing is. None of them may match a path. */
export async function placeSuggestions(unused: readonly Rule[], paths: PathSet): Promise<Map<Rule, Suggestion[]>> {
  if (unused.length > MOST_RULES_GUESSED) return new Map();
  const rules = unused.filter((rule) => namesAPlace(rule) && !paths.has(anchorOf(rule).anchor));
  const found = await paths.matchingAny(
    rules.map((rule) => {
      const name = escapeGlob(nameOf(anchorOf(rule).anchor));
      return rule.pattern.anchored ? [`**/${name}`, `**/${name}/**`].map(parsePathPattern) : [];
    }),
  );
  const listings = new Map<ByteString, ByteString[]>();
  const namesIn = (directory: ByteString): ByteString[] =>
    getOrCreate(listings, directory, () => paths.namesIn(directory));
  const suggestions = new Map<Rule, Suggestion[]>();
  for (const [i, rule] of rules.entries()) {
    if (paths.options.pacer.due()) await paths.options.pacer.rest();
    const elsewhere = found[i].map((at) => paths.pathAt(at));
    suggestions.set(rule, [
      ...renamedSuggestions(rule, paths, namesIn),
      ...movedSuggestions(rule, elsewhere, paths.directory),
    ]);
  }
  return suggestions;
}
