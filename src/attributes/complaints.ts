import type { ByteString } from '../base/bytes.js';
import { describeSystemCode } from '../base/errors.js';
import type { SavingFault } from './encoding.js';
import { type Layer, layerName, type Refusal } from './layer.js';
import type { DroppedLine } from './parse.js';

/** Something wrong with an attribute file, in git's words where git has any. */
export interface Complaint {
  readonly kind: DroppedLine['reason'] | Refusal['kind'] | 'encoding';
  /** Git prints some complaints with no prefix. A hint is ours: git says nothing. */
  readonly level: 'bare' | 'warning' | 'hint';
  readonly file: ByteString;
  readonly line: number | null;
  readonly message: ByteString;
}

function describeRefusal(refusal: Refusal, file: ByteString): ByteString {
  if (refusal.kind === 'unreadable') return `unable to access '${file}': ${describeSystemCode(refusal.systemCode)}`;
  return `ignoring overly large gitattributes ${refusal.medium === 'disk' ? 'file' : 'blob'} '${file}'`;
}

function describeDropped({ reason, culprit, number }: DroppedLine, file: ByteString): [Complaint['level'], ByteString] {
  switch (reason) {
    case 'long-line':
      return ['warning', `ignoring overly long attributes line ${number}`];
    case 'negative-pattern':
      return ['warning', "Negative patterns are ignored in git attributes\nUse '\\!' for literal leading exclamation."];
    case 'nested-macro':
      return ['bare', `${culprit} not allowed: ${file}:${number}`];
    case 'invalid-name':
      return ['bare', `${culprit} is not a valid attribute name: ${file}:${number}`];
  }
}

/** What the fault does to the file, to follow the file's name. */
export function describeSavingFault(fault: SavingFault): string {
  if (fault === 'CR line ends')
    return 'has CR-only line ends, so git joins its lines into one; save it with LF line ends';
  if (fault !== 'byte-order mark') return `is saved as ${fault}, so git reads none of its rules; save it as UTF-8`;
  return 'starts with a byte-order mark, which git takes as part of line 1 when it reads the index or a commit; save it as UTF-8 without the mark';
}

export function hasComplaints({ file, refusals }: Layer): boolean {
  return refusals.length > 0 || (file !== undefined && file.droppedCount + file.savingFaults.length > 0);
}

/** The complaints that are about no one line. */
export function fileComplaintsOf(layer: Layer): Complaint[] {
  const file = layerName(layer);
  const complaints = layer.refusals.map(
    (refusal): Complaint => ({
      kind: refusal.kind,
      level: 'warning',
      file,
      line: null,
      message: describeRefusal(refusal, file),
    }),
  );
  for (const fault of layer.file?.savingFaults ?? []) {
    if (fault === 'byte-order mark' && layer.file?.options.medium === 'disk') continue;
    complaints.push({
      kind: 'encoding',
      level: 'hint',
      file,
      line: null,
      message: `'${file}' ${describeSavingFault(fault)}`,
    });
  }
  return complaints;
}

export const countComplaints = (layer: Layer): number =>
  fileComplaintsOf(layer).length + (layer.file?.droppedCount ?? 0);

/** In git's order, and then our hints. One at a time, since a file can draw a million. */
export function* eachComplaint(layer: Layer): Generator<Complaint> {
  const file = layerName(layer);
  const aboutFile = fileComplaintsOf(layer);
  yield* aboutFile.slice(0, layer.refusals.length);
  for (const line of layer.file?.eachDropped() ?? []) {
    const [level, message] = describeDropped(line, file);
    yield { kind: line.reason, level, file, line: line.number, message };
  }
  yield* aboutFile.slice(layer.refusals.length);
}
