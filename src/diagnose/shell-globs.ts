import type { ByteString } from '../base/bytes.js';

const MOST_EXPANSIONS = 256;
// An innermost `{a,b}` or `{1..3}`, or an extended glob that is a plain choice.
const CHOICE = /(?<!\\)\{([^{},]*,[^{}]*)\}|(?<!\\)\{(\d{1,9})\.\.(\d{1,9})\}|([@?])\(([^()]*)\)/;
const REPEATED_OR_NEGATED = /[+*]\([^()]*\|[^()]*\)|!\([^()]+\)|\+\([^()]+\)/;

export interface ShellGlob {
  /** The patterns that it stands for. */
  readonly patterns: readonly ByteString[];
  /** Whether they say just the same. */
  readonly isExact: boolean;
}

function choicesOf([, list, from, to, operator, options]: RegExpExecArray): ByteString[] {
  if (list !== undefined) return list.split(',');
  if (operator !== undefined) return operator === '?' ? ['', ...options.split('|')] : options.split('|');
  const count = Math.min(Math.abs(Number(to) - Number(from)) + 1, MOST_EXPANSIONS + 1);
  const width = from.startsWith('0') ? from.length : 0;
  return Array.from({ length: count }, (_, i) => String(Math.min(Number(from), Number(to)) + i).padStart(width, '0'));
}

/** The patterns that braces and choices stand for. `undefined` if they are too many. */
export function expand(pattern: ByteString): ByteString[] | undefined {
  const done = new Set<ByteString>();
  const pending = [pattern];
  for (let steps = 0, next = pending.pop(); next !== undefined; next = pending.pop()) {
    const choice = CHOICE.exec(next);
    if (++steps > 4 * MOST_EXPANSIONS || done.size > MOST_EXPANSIONS) return undefined;
    if (!choice) {
      done.add(next);
      continue;
    }
    const [before, after] = [next.slice(0, choice.index), next.slice(choice.index + choice[0].length)];
    pending.push(
      ...choicesOf(choice)
        .reverse()
        .map((each) => before + each + after),
    );
  }
  return [...done].filter(Boolean);
}

/** Reads syntax that shells and other glob dialects have, and that git takes literally. It overlooks brackets around it. */
export function readShellGlob(pattern: ByteString): ShellGlob | undefined {
  if (!/[{(,]/.test(pattern)) return undefined;
  if (REPEATED_OR_NEGATED.test(pattern)) {
    return { patterns: pattern.includes('!(') ? [] : (expand(pattern.replace(/[+*]\(/g, '@(')) ?? []), isExact: false };
  }
  // `file?(1).txt` is a fine pattern for git, so a choice needs a bar or an `@`.
  if (/\{|@\(|\|/.test(pattern) && CHOICE.test(pattern)) {
    const patterns = expand(pattern);
    return { patterns: patterns ?? [], isExact: patterns !== undefined && patterns.length > 0 };
  }
  const listed = pattern.split(',').filter(Boolean);
  return listed.length > 1 && listed.every((part) => /\*\.[^{}]+$/.test(part))
    ? { patterns: listed, isExact: true }
    : undefined;
}
