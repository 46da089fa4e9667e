// Which characters an encoding can hold. Git asks the system's iconv, so only what all of them agree on counts.

const CP1252_EXTRAS =
  /[\u20ac\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\u017d\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\u017e\u0178]/;
const ONE_BYTE = /^(?:windows-125[01347]|iso-8859-(?:[2-7]|1[035])|koi8-[ru]|cp866)$/;
const TWO_BYTES = new Map([
  ['shift-jis', 'shift_jis'],
  ['sjis', 'shift_jis'],
  ['cp932', 'shift_jis'],
  ['gbk', 'gbk'],
  ['gb2312', 'gbk'],
  ['cp936', 'gbk'],
]);
/** Encodings that have neither a byte-order mark nor any character past U+FFFF, such as an emoji. */
const OLD = /^(?:euc-?(?:kr|jp|cn)|cp(?:437|85\d|874|949|950)|big-?5|iso-8859-\d+|windows-125\d|tis-?620)$/;

export type Repertoire = (character: string) => boolean;

const decoded = new Map<string, Set<string> | undefined>();

/** Every character that one byte, or any pair, decodes to. Nothing if this platform lacks the encoding. */
function charactersOf(label: string, width: 1 | 2): Set<string> | undefined {
  if (decoded.has(label)) return decoded.get(label);
  const bytes: number[] = [];
  for (let first = 0x80; first <= 0xff; first++) {
    bytes.push(first, 0x0a);
    for (let second = 0x40; width === 2 && second <= 0xff; second++) bytes.push(first, second, 0x0a);
  }
  try {
    decoded.set(label, new Set(new TextDecoder(label).decode(Uint8Array.from(bytes))));
  } catch {
    decoded.set(label, undefined);
  }
  return decoded.get(label);
}

/** A test of characters beyond ASCII. Nothing for an encoding that holds them all, or that we cannot be sure of. */
export function repertoireOf(encoding: string): Repertoire | undefined {
  const name = encoding
    .toLowerCase()
    .replaceAll('_', '-')
    .replace(/^cp(?=125\d$)/, 'windows-')
    .replace(/^iso8859/, 'iso-8859');
  if (/^(?:us-)?ascii$/.test(name)) return () => false;
  if (/^(?:iso-8859-1|latin-?1)$/.test(name)) return (character) => character <= '\xff';
  if (name === 'windows-1252') return (character) => character <= '\xff' || CP1252_EXTRAS.test(character);
  const wide = TWO_BYTES.get(name);
  const known = wide ? charactersOf(wide, 2) : ONE_BYTE.test(name) ? charactersOf(name, 1) : undefined;
  if (!known) return OLD.test(name) ? (character) => character.length === 1 && character !== '\ufeff' : undefined;
  // The tables of the East Asian encodings differ from system to system in their punctuation and symbols.
  const isCertain = (character: string): boolean =>
    !wide || character.length > 1 || /[\p{Lo}\p{Ll}\ufeff]/u.test(character);
  return (character) => known.has(character) || !isCertain(character);
}
