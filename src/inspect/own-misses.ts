import type { Layer } from '../attributes/layer.js';
import type { ParsedLine } from '../attributes/parse.js';
import { wholeFileWarnings } from '../attributes/warnings.js';
import { type ByteString, decodeText, lowerAscii } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { nameOf } from '../base/paths.js';
import { show } from '../base/quoting.js';
import type { Macros, Resolution } from '../diagnose/impact.js';
import type { Reading } from '../diagnose/reading.js';
import { ruleLine } from './decisions.js';
import type { NearMiss } from './results.js';

export interface Subject extends Resolution {
  readonly path: ByteString;
  /** The attributes of interest; nothing for all. */
  readonly names: readonly string[] | undefined;
  readonly macros: Macros;
  readonly ignoreCase: boolean;
  readonly pacer: Pacer;
}

export type Miss = Pick<Reading, 'kind' | 'reason' | 'lines'>;

/** Given the lines of a file, gives a function that tells how one of them misses the subject, if it does. */
export type Judge = (
  lines: readonly ParsedLine[],
  layer: Layer,
  subject: Subject,
) => Promise<(line: ParsedLine) => Miss | undefined>;

/** From this many lines on, a file is a program's list of paths, of which only those with a like name are tried. */
const LONG_FILE_LINES = 2000;
const MOST_NEAR_MISSES = 100;

function linesToTry({ file }: Layer, path: ByteString): readonly ParsedLine[] {
  const lines = file?.lines ?? [];
  if (lines.length < LONG_FILE_LINES) return lines;
  const lowered = lowerAscii(path);
  return lines.filter(({ head }) => !/^[\w./-]+$/.test(head) || lowered.includes(lowerAscii(nameOf(head))));
}

/** The lines of the path's own files that seem meant for it, and would change its attributes if they applied. */
export async function ownNearMisses(subject: Subject, judge: Judge): Promise<NearMiss[]> {
  const { layers, path, pacer } = subject;
  const misses: NearMiss[] = [];
  for (const layer of layers) {
    const most = misses.length + MOST_NEAR_MISSES;
    await layer.file?.materialise(pacer);
    for (const { message } of wholeFileWarnings(layer))
      misses.push({
        kind: 'unread-file',
        rule: ruleLine(layer, { number: 1, text: '' }),
        reason: show(message),
        suggestion: [],
      });
    const lines = linesToTry(layer, path);
    const missOf = await judge(lines, layer, subject);
    for (const line of lines) {
      if (pacer.due()) await pacer.rest();
      const miss = missOf(line);
      if (!miss) continue;
      const { kind, reason } = miss;
      if (misses.push({ kind, rule: ruleLine(layer, line), reason, suggestion: miss.lines.map(decodeText) }) >= most)
        break;
    }
  }
  return misses;
}
