import type { ByteString } from '../base/bytes.js';
import { describeSystemCode } from '../base/errors.js';
import type { RawWarning } from '../base/warning.js';
import type { SavingFault } from './encoding.js';
import { type Layer, layerName, type Refusal } from './layer.js';
import type { DroppedLine } from './parse.js';

/** Something wrong with an attribute file, in git's words where git has any. */
export interface FileWarning extends RawWarning {
  readonly kind: DroppedLine['reason'] | Refusal['kind'] | 'encoding';
  readonly file: ByteString;
  readonly line: number | null;
}

function describeRefusal(refusal: Refusal, file: ByteString): ByteString {
  if (refusal.kind === 'unreadable') return `unable to access '${file}': ${describeSystemCode(refusal.systemCode)}`;
  return `ignoring overly large gitattributes ${refusal.medium === 'disk' ? 'file' : 'blob'} '${file}'`;
}

function describeDropped(
  { reason, culprit, number }: DroppedLine,
  file: ByteString,
): [FileWarning['level'], ByteString] {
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

export function hasWarnings({ file, refusals }: Layer): boolean {
  return refusals.length > 0 || (file !== undefined && file.droppedCount + file.savingFaults.length > 0);
}

/** The warnings that are about the file as a whole. */
export function wholeFileWarnings(layer: Layer): FileWarning[] {
  const file = layerName(layer);
  const warnings = layer.refusals.map(
    (refusal): FileWarning => ({
      kind: refusal.kind,
      level: 'warning',
      file,
      line: null,
      message: describeRefusal(refusal, file),
    }),
  );
  for (const fault of layer.file?.savingFaults ?? []) {
    if (fault === 'byte-order mark' && layer.file?.options.medium === 'disk') continue;
    warnings.push({
      kind: 'encoding',
      level: 'hint',
      file,
      line: null,
      message: `'${file}' ${describeSavingFault(fault)}`,
    });
  }
  return warnings;
}

export const countWarnings = (layer: Layer): number =>
  wholeFileWarnings(layer).length + (layer.file?.droppedCount ?? 0);

/** In git's order, and then our hints. One at a time, since a file can draw a million. */
export function* eachWarning(layer: Layer): Generator<FileWarning> {
  const file = layerName(layer);
  const aboutFile = wholeFileWarnings(layer);
  yield* aboutFile.slice(0, layer.refusals.length);
  for (const line of layer.file?.eachDropped() ?? []) {
    const [level, message] = describeDropped(line, file);
    yield { kind: line.reason, level, file, line: line.number, message };
  }
  yield* aboutFile.slice(layer.refusals.length);
}
