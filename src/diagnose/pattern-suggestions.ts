// The suggestions that follow from a pattern alone.
import type { Line, Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { nameOf } from '../base/paths.js';
import { compileGlob, IMPOSSIBLE } from '../pattern/glob.js';
import { withoutCr, withPattern } from './rewrite.js';
import { readShellGlob } from './shell-globs.js';
import { type Confidence, code, repatterned, type Suggestion } from './suggestion.js';
import { EXPORT_IGNORE, isForFiles, KNOWN_ATTRIBUTES } from './vocabulary.js';

export function shellGlobSuggestions(rule: Rule): Suggestion[] {
  const glob = readShellGlob(rule.head);
  if (!glob) return [];
  const reason = `Git has no braces, lists or extended globs, so it takes those of ${code(rule.head)} as part of a file's name.`;
  return [
    repatterned(rule, glob.patterns, {
      kind: 'shell-glob',
      reason,
      confidence: 'certain',
      isExact: glob.isExact,
      likeness: rule.head.replace(/[@?+*!]\(.*\)|\{.*\}/, '*'),
    }),
  ];
}

function impossible(rule: Rule, patterns: ByteString[], why: string, confidence: Confidence = 'certain'): Suggestion {
  const reason = `${code(rule.head)} ${why}`;
  return repatterned(rule, patterns, { kind: 'impossible', reason, confidence, isExact: patterns.length > 0 });
}

const isMalformed = (body: ByteString): boolean =>
  compileGlob(body, { ignoreCase: false, subject: 'text' }).tokens.includes(IMPOSSIBLE);

// A class with a bracket, a colon or its letter case astray, as in `[:space:]` and `[[space]]`.
const NEAR_CLASS = /(?<!\[[^\]]*)(?:\[\[:?|\[:)(alnum|alpha|blank|digit|lower|punct|space|upper)s?:?\]\]?/gi;

export function bracketSuggestions(rule: Rule): Suggestion[] {
  const { head, pattern } = rule;
  if (!head.includes('[')) return [];
  const classed = head.replace(NEAR_CLASS, (_, name: string) => `[[:${name.toLowerCase()}:]]`);
  if (classed !== head && !/\[\[:[a-z]+:\][^\]/]+\]/.test(head) && !isMalformed(classed))
    return [impossible(rule, [classed], 'has a malformed class: one is written as in `[[:space:]]`.')];
  const escaped = head.replace(/\\.|\[\[:\w+:\]\]|[[\]]/g, (piece) => (piece.length > 1 ? piece : `\\${piece}`));
  if (!isMalformed(pattern.body)) {
    const why = 'has brackets, which to git stand for one of the characters between them.';
    // An extension in either case, such as `*.[pP][nN][gG]`, is too common to be worth a search.
    return escaped === head || /^\*\.[\w[\]]+$/.test(head) ? [] : [impossible(rule, [escaped], why, 'proven')];
  }
  // `*.[ch` may lack a bracket or an escape. Only the paths can tell.
  const why = 'matches nothing: a bracket is not closed, or names an unknown class.';
  const closed = isMalformed(`${head}]`) ? [] : [{ ...impossible(rule, [`${head}]`], why, 'proven'), isExact: false }];
  return [
    impossible(rule, [escaped], why, 'proven'),
    ...closed,
    {
      ...impossible(rule, [], `${why} Close it, or write \`\\[\` for a literal one.`),
      likeness: head.replace(/\[\[:\w*:\]\]/g, '?'),
    },
  ];
}

export const CLIMBS = /(?:^|\/)\.\.(?:\/|$)/;

const MOST_NAMES_AFTER_DRIVE = 16;

/** Any directory on the way may be the repository. Only the paths can tell which. */
function driveSuggestions(rule: Rule): Suggestion[] {
  const why = 'matches nothing: a pattern starts from the directory of its file, and never from a drive.';
  const names = rule.head
    .slice('C:/'.length)
    .split(/[/\\]+/)
    .slice(-MOST_NAMES_AFTER_DRIVE);
  const rests = names.map((_, i) => `/${names.slice(i).join('/')}`).filter((rest) => /[^/*]/.test(rest));
  return [
    ...rests.map((rest) => ({ ...impossible(rule, [rest], why, 'proven'), isExact: false })),
    impossible(rule, [], why),
  ];
}

export function impossibleSuggestions(rule: Rule): Suggestion[] {
  const { head, pattern } = rule;
  if (/^[A-Za-z]:[/\\]./.test(head)) return driveSuggestions(rule);
  if (CLIMBS.test(head)) {
    const why =
      'matches nothing: a pattern cannot leave the directory of its file. Move the rule to a file further up.';
    return [impossible(rule, [], why)];
  }
  if (/^\.\/|\/\.\/|\/\//.test(head) && /[^./]/.test(head)) {
    const plain = head.replace(/^\.\//, '/').replace(/\/(?:\.?\/)+/g, '/');
    return [impossible(rule, [plain], 'matches nothing: git compares it with paths that have no `./` or `//`.')];
  }
  if (/\\[^\\[\]!# ]/.test(head.replaceAll('\\\\', ''))) {
    const slashes = head.replace(/^\.\\/, '/').replaceAll('\\', '/');
    const why = 'has a backslash, which to git escapes the next character and never separates directories.';
    return [impossible(rule, [slashes], why, /\\\w/.test(head) ? 'certain' : 'proven')];
  }
  if (head.endsWith('\\') && !head.includes('[') && isMalformed(pattern.body))
    return [
      impossible(rule, [], 'matches nothing: it ends in a backslash. Put a pattern with spaces in double quotes.'),
    ];
  return [];
}

/** `*text=auto`, or `eol=lf` with nothing before it. */
export function gluedSuggestions(rule: Rule): Suggestion[] {
  const [glued] = /(?:text|eol|filter|diff|merge|linguist-\w+)=[\w-]+$/.exec(rule.head) ?? [];
  const word = glued ?? (KNOWN_ATTRIBUTES.has(rule.head) && rule.words.length > 0 ? rule.head : undefined);
  if (word === undefined) return [];
  const lines = [`${rule.head.slice(0, -word.length) || '*'} ${word}${withoutCr(rule).slice(rule.headSpan.end)}`];
  const reason = `Git takes ${code(rule.head)} for the name of a file: a line starts with a pattern, and then a space.`;
  return [{ kind: 'impossible', reason, lines, confidence: glued ? 'proven' : 'weak', isExact: false }];
}

/** A setting of git's configuration, written as a rule. */
export function settingSuggestions(rule: Rule): Suggestion[] {
  const [isSetting, eol] =
    /^\s*(?:core\.)?autocrlf[\s=]+(?:true|input)\s*$|^\s*core\.eol[\s=]+(lf|crlf)\s*$/i.exec(rule.text) ?? [];
  if (!isSetting) return [];
  const reason = `Git takes ${code(rule.head)} for the name of a file: settings have no effect in an attribute file.`;
  // `eol=crlf` would say more than the setting, which each machine chooses, and break every script.
  const lines = [`* text=auto${eol?.toLowerCase() === 'lf' ? ' eol=lf' : ''}`];
  return [{ kind: 'impossible', reason, lines, confidence: 'guess', isExact: false }];
}

/** Files that are named by a dot and a word, which some other file may have for an extension. */
const DOT_FILE =
  /^\.(?:git.*|.+rc|.*(?:ignore|config)|env|keep|htaccess|mailmap|project|classpath|profile|idea|vscode)$/;

export function extensionSuggestions(rule: Rule): Suggestion[] {
  const { head } = rule;
  if (!/^(?:\*\*\/)?\.\w+(?:\.\w+)?$/.test(head)) return [];
  const name = nameOf(head);
  const reason = `${code(head)} matches only a file of just that name, and none that has it for an extension.`;
  const confidence = DOT_FILE.test(name) || rule.words.every((word) => word.name === EXPORT_IGNORE) ? 'weak' : 'guess';
  return [repatterned(rule, [`*${name}`], { kind: 'bare-extension', reason, confidence })];
}

/** Extensions that Apple's and other tools give to directories. */
const PACKAGE =
  /\.(?:app|bundle|dSYM|(?:xc)?framework|imageset|lproj|playground|plugin|scnassets|xcassets|xcdatamodeld?|xcodeproj|xcworkspace|zarr)$/;

function directoryConfidence(
  { head, pattern }: Rule,
  names: readonly string[],
  isUsed: boolean,
): Confidence | undefined {
  const name = nameOf(pattern.body);
  if (!names.some(isForFiles)) return isUsed ? undefined : 'weak';
  if (PACKAGE.test(name) && !pattern.directoryOnly) return isUsed ? 'guess' : 'proven';
  if (isUsed) return undefined;
  if (pattern.directoryOnly) return 'certain';
  if (!/[*?]/.test(name)) return 'proven';
  // `*.d` with a directory `conf.d` is an extension that the repository does not use, and `dir/*` is only shallow.
  if (/^\*+(?:\.[^.]{1,4})?$|\.\*$/.test(name)) return name === '*' || head === name ? undefined : 'weak';
  return names.some((each) => /^(?:filter|binary|linguist-[vgd])/.test(each)) ? 'guess' : undefined;
}

/** The nearer suggestion first. `names` are the attributes that the rule gives, with its macros expanded. */
export function directorySuggestions(rule: Rule, names: readonly string[], isUsed: boolean): Suggestion[] {
  const { head, pattern, words, text } = rule;
  // `git archive` does test directories, so `export-ignore` stays where it is.
  const forArchive = words.filter(({ name }) => name === EXPORT_IGNORE);
  if (forArchive.length === words.length || pattern.body === '' || /\*\*\/?$/.test(head)) return [];
  const confidence = directoryConfidence(rule, names, isUsed);
  if (!confidence) return [];
  const directory = pattern.directoryOnly ? head.slice(0, -1) : head;
  const kept = isUsed
    ? [withoutCr(rule)]
    : forArchive.map(({ start, end }) => text.slice(0, words[0].start) + text.slice(start, end));
  const reason = `${code(head)} names a directory, and attributes do not pass from a directory to the files in it.`;
  const [here, anywhere] = [`${directory}/**`, `**/${directory}/**`];
  const patterns = pattern.anchored ? [here] : /[*?]/.test(head) ? [anywhere] : [here, anywhere];
  const isExact = confidence !== 'guess';
  return patterns.map((each, i) => ({
    kind: 'directory',
    reason,
    lines: [...kept, withPattern(rule, each)],
    confidence: confidence === 'certain' && i > 0 ? 'proven' : confidence,
    isExact: isExact && i === 0,
  }));
}

export function shallowSuggestions(rule: Rule, isUsed: boolean): Suggestion[] {
  const { head, pattern } = rule;
  const name = nameOf(head);
  if (!pattern.anchored || !name.startsWith('*') || /^\*\*+$/.test(name) || head.endsWith(`**/${name}`)) return [];
  const start = head.slice(0, -name.length);
  if (name.startsWith('**')) {
    const reason = `${code(head)} stops one level down, because \`**\` crosses slashes only where it stands alone between them.`;
    const deep = `${start}**/${name.replace(/^\*+/, '*')}`;
    return [repatterned(rule, [deep], { kind: 'shallow', reason, confidence: 'proven', isExact: true })];
  }
  if (!pattern.body.includes('/')) return [];
  const reason = `${code(head)} stops one level down, because \`*\` never matches a slash.`;
  const hasFilter = rule.words.some((word) => word.name === 'filter' && word.value);
  const confidence = /^\*(?:\.\*)?$/.test(name) || !isUsed || hasFilter ? 'guess' : 'weak';
  return [repatterned(rule, [start + (name === '*' ? '**' : `**/${name}`)], { kind: 'shallow', reason, confidence })];
}

/** The pattern with every letter of its last component, or of all with `whole`, in either case. */
export function anyCaseSuggestion(rule: Rule, { whole }: { whole: boolean }): Suggestion {
  const start = whole ? 0 : rule.head.lastIndexOf('/') + 1;
  const eitherCase = (piece: string): string =>
    piece.length > 1 ? piece : `[${piece.toLowerCase()}${piece.toUpperCase()}]`;
  const pattern =
    rule.head.slice(0, start) + rule.head.slice(start).replace(/\\.|\[\[:\w+:\]\]|\[[^\]]+\]|[A-Za-z]/g, eitherCase);
  const reason = `${code(rule.head)} differs in letter case, so it matches only where core.ignoreCase is true, as it mostly is on Windows and macOS.`;
  return repatterned(rule, [pattern], { kind: 'letter-case', reason, confidence: 'weak' });
}

const MOST_SPACES = 8;

/** The first fields as one pattern, for each number of them that leaves an attribute. */
export function spaceSuggestions(line: Line): Suggestion[] {
  const { text, headSpan, words, head } = line;
  if (text[headSpan.start] === '"' || head.endsWith('*')) return [];
  const reason = `A pattern ends at the first space, so git reads ${code(head)} as the pattern, and the rest of the name as attributes.`;
  return words.slice(0, Math.min(words.length - 1, MOST_SPACES)).flatMap(({ end }) => {
    const written = text.slice(headSpan.start, end);
    const name = written.replaceAll('\\ ', ' ').replace(/^'(.*)'$/, '$1');
    const below = (directory: ByteString): ByteString => `${directory.replace(/\/\*?$/, '')}/**`;
    // The spaces may also stand for slashes.
    const path = written.replace(/[ \t]+/g, '/');
    return [name, below(name), path, below(path)].map(
      (pattern, i): Suggestion => ({
        kind: 'unquoted-space',
        reason,
        lines: [withPattern(line, pattern, end)],
        confidence: i < 2 ? 'proven' : 'guess',
        isExact: i === 0,
      }),
    );
  });
}
