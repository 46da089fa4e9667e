import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import { type ByteString, UTF8_BOM } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import type { Edit } from '../lint/cure.js';

/** The lines to write before one, and in its place. */
interface Slot {
  readonly before: ByteString[];
  instead?: readonly ByteString[];
}

/** A `lift` concerns two files. Any other edit is returned as it is. */
export const inOneFileEach = (edit: Edit): Edit[] =>
  edit.kind === 'lift'
    ? [
        { kind: 'delete', file: edit.file, line: edit.line },
        { kind: 'insert', file: ATTRIBUTE_FILE, lines: edit.lines },
      ]
    : [edit];

/** Of two equal lines the later one counts, so the earlier is dropped. */
function addAtEnd(lines: Set<ByteString>, added: readonly ByteString[]): void {
  for (const line of added) {
    lines.delete(line);
    lines.add(line);
  }
}

/** Applies edits of which no two concern the same line. The other lines keep their bytes. */
export function editLines(content: ByteString, edits: readonly Edit[]): ByteString {
  // Whether a BOM goes is another rule's business.
  const bom = content.startsWith(UTF8_BOM) ? UTF8_BOM : '';
  const lines = content.slice(bom.length).match(/[^\n]*\n|[^\n]+/g) ?? [];
  const usualEnd = content.includes('\r\n') ? '\r\n' : '\n';
  const slots = new Map<number, Slot>();
  const slotAt = (line: number): Slot => getOrCreate(slots, line, () => ({ before: [] }));
  const [first, last] = [new Set<ByteString>(), new Set<ByteString>()];
  for (const edit of edits) {
    if (edit.kind === 'overwrite') return edit.content;
    if (edit.kind === 'insert') addAtEnd(edit.isFirst ? first : last, edit.lines);
    else slotAt(edit.line).instead = edit.kind === 'replace' ? edit.lines : [];
    if (edit.kind === 'move') slotAt(edit.above).before.push(lines[edit.line - 1].replace(/\r?\n$/, ''));
  }
  const ended = (texts: readonly ByteString[]): ByteString => texts.map((text) => text + usualEnd).join('');
  const edited = lines.map((line, i) => {
    const { before, instead } = slots.get(i + 1) ?? { before: [] };
    const end = /\r?\n$/.exec(line)?.[0] ?? '';
    return ended(before) + (instead ? (instead.length > 0 ? instead.join(end || usualEnd) + end : '') : line);
  });
  const body = edited.join('');
  const gap = last.size > 0 && body !== '' && !body.endsWith('\n') ? usualEnd : '';
  return bom + ended([...first]) + body + gap + ended([...last]);
}
