import { type ByteString, beforeNul, UTF8_BOM } from '../../base/bytes.js';
import { type CheckAttrError, failure } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';

export interface Setting {
  /** `section.name` or `section.Subsection.name`; only the subsection keeps its case. */
  readonly key: ByteString;
  /** `null` for a name without `=`, which means true. */
  readonly value: ByteString | null;
  /** Nothing for a setting from the command line or the environment. */
  readonly origin?: { readonly file: ByteString; readonly line: number };
}

const VALUE_ESCAPES = new Map([
  ['\n', ''],
  ['t', '\t'],
  ['b', '\b'],
  ['n', '\n'],
  ['\\', '\\'],
  ['"', '"'],
]);
const isSpace = (character: string): boolean => character === ' ' || character === '\t' || character === '\r';

class ConfigParser {
  private at = 0;
  private line = 1;
  private readonly text: ByteString;

  constructor(
    content: ByteString,
    private readonly file: ByteString,
  ) {
    this.text = content.slice(content.startsWith(UTF8_BOM) ? UTF8_BOM.length : 0).replaceAll('\r\n', '\n');
  }

  *settings(): Generator<Setting> {
    let section = '';
    let count = 0;
    while (this.at < this.text.length) {
      if (this.take(/[ \t\r]+|[#;][^\n]*/y)) continue;
      if (this.take(/\n/y)) this.line++;
      else if (this.take(/\[/y)) section = `${this.section()}.`;
      else if (++count > LIMITS.configSettings)
        throw overLimit(`the number of settings in ${this.file}`, 'configSettings');
      else yield this.setting(section);
    }
  }

  private take(pattern: RegExp): ByteString {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.text)?.[0] ?? '';
    this.at += taken.length;
    return taken;
  }

  /** The end of the file reads as a line end. */
  private next(): string {
    return this.text[this.at++] ?? '\n';
  }

  private bad(linesAhead = 0): CheckAttrError {
    return failure('BAD_CONFIG', `bad config line ${this.line + linesAhead} in file ${this.file}`);
  }

  private section(): ByteString {
    const name = this.take(/[-.0-9A-Za-z]+/y).toLowerCase();
    if (this.at >= this.text.length) throw this.bad(1);
    if (name && this.take(/]/y)) return name;
    if (!this.take(/[ \t\r]+"/y)) throw this.bad();
    let subsection = '';
    for (let character = this.next(); character !== '"'; character = this.next()) {
      if (character === '\\') character = this.next();
      if (character === '\n') throw this.bad();
      subsection += character;
    }
    const close = this.next();
    if (close !== ']') throw this.bad(close === '\n' ? 1 : 0);
    return `${name}.${subsection}`;
  }

  private setting(section: ByteString): Setting {
    const name = this.take(/[A-Za-z][-0-9A-Za-z]*/y).toLowerCase();
    this.take(/[ \t]+/y);
    const after = this.next();
    if (!name || (after !== '\n' && after !== '=')) throw this.bad();
    const value = after === '=' ? this.value() : null;
    return { key: section + name, value, origin: { file: this.file, line: this.line++ } };
  }

  private value(): ByteString {
    let value = '';
    let spaces = '';
    let quoted = false;
    for (let character = this.next(); character !== '\n'; character = this.next()) {
      if (!quoted && isSpace(character)) {
        if (value) spaces += character;
      } else if (!quoted && (character === '#' || character === ';')) {
        this.take(/[^\n]+/y);
      } else {
        value += spaces;
        spaces = '';
        if (character === '"') quoted = !quoted;
        else value += character === '\\' ? this.escape() : character + this.take(/[^\n \t\r#;"\\]+/y);
      }
    }
    if (quoted) throw this.bad();
    return beforeNul(value);
  }

  private escape(): ByteString {
    const letter = this.next();
    const meaning = VALUE_ESCAPES.get(letter);
    if (meaning === undefined) throw this.bad();
    if (letter === '\n') this.line++;
    return meaning;
  }
}

/** Parses the text of one configuration file. `file` is its name in messages. */
export function parseConfig(content: ByteString, file: ByteString): Iterable<Setting> {
  return new ConfigParser(content, file).settings();
}
