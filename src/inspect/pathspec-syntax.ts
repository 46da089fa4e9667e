import { isAttributeName, type Value } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { type CheckAttrError, failure } from '../base/errors.js';

const MAGIC_WORDS = ['top', 'literal', 'glob', 'icase', 'exclude'] as const;
export type Magic = (typeof MAGIC_WORDS)[number];

export interface AttributeTest {
  readonly name: string;
  readonly value: Value;
}

export interface PathspecSyntax {
  readonly magic: Set<Magic>;
  readonly attributes: readonly AttributeTest[];
  readonly path: ByteString;
}

export const badPathspec = (text: ByteString, problem: ByteString): CheckAttrError =>
  failure('BAD_PATHSPEC', `bad pathspec '${text}': ${problem}`);

function parseAttributeTest(word: ByteString, text: ByteString): AttributeTest {
  const sign = /^[-!]/.exec(word)?.[0] ?? '';
  const equals = sign ? -1 : word.indexOf('=');
  const name = word.slice(sign.length, equals < 0 ? undefined : equals);
  if (!isAttributeName(name)) throw badPathspec(text, `'${name}' is not a valid attribute name`);
  if (equals < 0) return { name, value: sign === '!' ? null : sign === '' };
  const value = word.slice(equals + 1).replace(/\\(.)/gs, '$1');
  const forbidden = /[^-,\w]/.exec(value);
  if (forbidden)
    throw badPathspec(
      text,
      `git allows only letters, digits, '-', '_' and '\\,' in a value, and not '${forbidden[0]}'`,
    );
  return { name, value };
}

function parseLongForm(text: ByteString): PathspecSyntax {
  const list = /^:\(((?:\\.|[^\\)])*)\)/s.exec(text);
  if (!list) throw badPathspec(text, "its magic has no closing ')'");
  const magic = new Set<Magic>();
  let attributes: AttributeTest[] | undefined;
  for (const word of list[1].match(/(?:\\.|[^\\,])+/gs) ?? []) {
    const known = MAGIC_WORDS.find((each) => each === word);
    if (known) {
      magic.add(known);
      continue;
    }
    if (!word.startsWith('attr:'))
      throw badPathspec(text, `'${word}' is no magic; there are ${MAGIC_WORDS.join(', ')} and attr:`);
    if (attributes) throw badPathspec(text, "only one 'attr:' is allowed; separate its attributes with spaces");
    if (word === 'attr:') throw badPathspec(text, "'attr:' names no attribute");
    attributes = word
      .slice('attr:'.length)
      .split(' ')
      .filter(Boolean)
      .map((test) => parseAttributeTest(test, text));
  }
  return { magic, attributes: attributes ?? [], path: text.slice(list[0].length) };
}

/** Parses a pathspec of gitglossary(7). */
export function parsePathspec(text: ByteString): PathspecSyntax {
  if (text.startsWith(':(')) return parseLongForm(text);
  const [prefix = '', signs = ''] = /^:([!"#%&',\-/;<=>@^_`~]*):?/.exec(text) ?? [];
  const unknown = /[^/!^]/.exec(signs);
  if (unknown) throw badPathspec(text, `'${unknown[0]}' is no magic`);
  const magic = new Set<Magic>([...signs].map((sign) => (sign === '/' ? 'top' : 'exclude')));
  return { magic, attributes: [], path: text.slice(prefix.length) };
}
