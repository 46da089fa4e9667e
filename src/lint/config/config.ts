import { parseLine, type Rule } from '../../attributes/parse.js';
import { encodeText } from '../../base/bytes.js';
import { CheckAttrError } from '../../base/errors.js';
import { suggestionsOf } from '../../diagnose/diagnose.js';
import { quoteLines } from '../../diagnose/suggestion.js';
import type { LintConfig } from '../findings.js';
import { isRuleId, unknownRule } from '../rule-ids.js';

export const badConfig = (where: string, problem: string): CheckAttrError =>
  new CheckAttrError('BAD_LINT_CONFIG', `${where}: ${problem}`);

const KEYS = ['$schema', 'version', 'rules', 'ignore', 'attributes', 'require'];
const LEVELS: unknown[] = ['error', 'warning', 'info', 'off'];
const LONGEST_GLOB = 1024;
const NOT_A_RULE = "it must be a pattern and attributes, as in '*.txt merge=union'";

/** The keys and positions that lead to a value. */
export type Trail = (string | number)[];
type Mistake = [Trail, string];

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function readRequirement(text: string): Rule | string {
  const line = /[\n\0]/.test(text) ? undefined : parseLine(encodeText(text), 1, false);
  if (line?.kind !== 'rule') return NOT_A_RULE;
  // A requirement that matches nothing is always met, so these mistakes would pass unseen.
  const mistake = suggestionsOf(line, false, { macros: new Map(), isThorough: false }).find(
    ({ confidence }) => confidence === 'certain',
  );
  if (mistake) return mistake.reason + (mistake.lines.length > 0 ? ` Write ${quoteLines(mistake.lines)}.` : '');
  if (line.words.length === 0) return NOT_A_RULE;
  return line.pattern.directoryOnly ? 'it applies to files, so its pattern cannot end in a slash' : line;
}

export function parseRequirement(text: string): Rule {
  const read = readRequirement(text);
  if (typeof read === 'string') throw badConfig(`the requirement '${text}'`, read);
  return read;
}

function faultOfItem(key: string, item: unknown): string | undefined {
  if (typeof item !== 'string' || item === '') return `each item of "${key}" must be a string that is not empty`;
  if (key === 'ignore' && [...item].length > LONGEST_GLOB)
    return `an ignore glob may have at most ${LONGEST_GLOB} characters`;
  if (key === 'ignore' && /^!(?!\()/.test(item))
    return `the ignore glob '${item}' would ignore everything else; list what to ignore`;
  const requirement = key === 'require' && readRequirement(item);
  return typeof requirement === 'string' ? `the requirement '${item}': ${requirement}` : undefined;
}

// By hand and not from the schema, whose compiler would take longer to load than a hook takes to run. A test holds them to each other.
function* mistakesIn(config: unknown): Generator<Mistake> {
  if (!isObject(config)) return yield [[], 'the whole must be an object'];
  for (const [key, value] of Object.entries(config)) {
    if (!KEYS.includes(key)) yield [[key], `unknown key "${key}"; there are ${KEYS.join(', ')}`];
    else if (value !== undefined) yield* mistakesUnder(key, value);
  }
}

function mistakesUnder(key: string, value: unknown): Iterable<Mistake> {
  if (key === '$schema') return typeof value === 'string' ? [] : [[[key], '"$schema" must be a string']];
  if (key === 'version' && typeof value !== 'number') return [[[key], '"version" must be a number, without quotes']];
  if (key === 'version') return value === 1 ? [] : [[[key], 'this release reads only version 1 of the format']];
  return key === 'rules' ? mistakesInRules(value) : mistakesInList(key, value);
}

function* mistakesInRules(rules: unknown): Generator<Mistake> {
  if (!isObject(rules)) return yield [['rules'], '"rules" must be an object'];
  for (const [id, level] of Object.entries(rules)) {
    if (!isRuleId(id)) yield [['rules', id], unknownRule(id)];
    else if (level !== undefined && !LEVELS.includes(level))
      yield [['rules', id], `"rules.${id}" must be one of ${LEVELS.join(', ')}`];
  }
}

function* mistakesInList(key: string, list: unknown): Generator<Mistake> {
  if (!Array.isArray(list)) return yield [[key], `"${key}" must be array`];
  for (const [i, item] of list.entries()) {
    const fault = faultOfItem(key, item);
    if (fault) yield [[key, i], fault];
  }
}

/** `fail` makes the error for the first mistake. */
export function checkConfig(value: unknown, fail: (problem: string, trail: Trail) => CheckAttrError): LintConfig {
  for (const [trail, problem] of mistakesIn(value)) throw fail(problem, trail);
  return value as LintConfig;
}
