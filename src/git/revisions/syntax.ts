import type { ByteString } from '../../base/bytes.js';

export type Step =
  | { readonly kind: 'parent' | 'ancestor'; readonly count: number }
  /** `''` is `^{}`. */
  | { readonly kind: 'peel'; readonly type: 'commit' | 'tree' | 'blob' | 'tag' | 'object' | '' }
  | { readonly kind: 'search'; readonly text: ByteString };

/** A name, and the steps to take from it in order. */
export interface Walk {
  readonly name: ByteString;
  readonly steps: readonly Step[];
}

const PEEL_TYPES = ['commit', 'tree', 'blob', 'tag', 'object', ''] as const;
const isDigit = (character: string | undefined): boolean =>
  character !== undefined && character >= '0' && character <= '9';

/** The step that ends at `end`, and where it starts. */
function lastStep(text: ByteString, end: number): [Step, number] | undefined {
  let digits = end;
  while (isDigit(text[digits - 1])) digits--;
  const operator = text[digits - 1];
  if (operator === '~' || operator === '^') {
    return [
      { kind: operator === '~' ? 'ancestor' : 'parent', count: digits === end ? 1 : Number(text.slice(digits, end)) },
      digits - 1,
    ];
  }
  const open = text[end - 1] === '}' ? text.lastIndexOf('^{', end - 1) : -1;
  if (open < 0) return undefined;
  const inside = text.slice(open + 2, end - 1);
  if (inside.startsWith('/')) return [{ kind: 'search', text: inside.slice(1) }, open];
  const type = PEEL_TYPES.find((known) => known === inside);
  return type === undefined ? undefined : [{ kind: 'peel', type }, open];
}

/** Takes the suffixes off a revision, from the right as git does. */
export function parseWalk(text: ByteString): Walk {
  const steps: Step[] = [];
  let end = text.length;
  for (let last = lastStep(text, end); last; last = lastStep(text, end)) {
    steps.push(last[0]);
    end = last[1];
  }
  return { name: text.slice(0, end), steps: steps.reverse() };
}

/** Splits `revision:path` at its first colon outside the braces of `@{…}` and `^{…}`. */
export function splitPath(text: ByteString): { revision: ByteString; path: ByteString } | undefined {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{' && (text[at - 1] === '@' || text[at - 1] === '^')) depth++;
    else if (text[at] === '}' && depth > 0) depth--;
    else if (text[at] === ':' && depth === 0) return { revision: text.slice(0, at), path: text.slice(at + 1) };
  }
  return undefined;
}
