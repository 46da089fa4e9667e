import { complaintsOf } from '../attributes/complaints.js';
import { decideAlone, type Outcome, type Placed, valueIn } from '../attributes/decide.js';
import type { Layer } from '../attributes/layer.js';
import type { Macro, ParsedLine } from '../attributes/parse.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { show } from '../base/quoting.js';
import { parsePathPattern, pathMatcher } from '../pattern/path-pattern.js';
import { mendLine } from './broken-lines.js';
import { ruleLine } from './decisions.js';
import {
  anchoredReadings,
  anyCaseReading,
  directoryReadings,
  impossibleReadings,
  type Reading,
  rulesOf,
  shallowReadings,
  shellGlobReadings,
  spaceReadings,
} from './readings.js';
import type { NearMiss } from './results.js';

export interface Subject {
  readonly path: ByteString;
  readonly outcome: Outcome;
  /** The attributes of interest; nothing for all. */
  readonly names: readonly string[] | undefined;
  readonly macros: ReadonlyMap<string, Placed<Macro>>;
  readonly ignoreCase: boolean;
}

function* readingsOf(line: ParsedLine, directory: ByteString): Generator<Reading> {
  if (line.kind === 'macro') return;
  yield* spaceReadings(line);
  const mended = mendLine(line);
  if (mended) yield mended;
  if (line.kind !== 'rule') return;
  yield* shellGlobReadings(line);
  yield* impossibleReadings(line);
  yield* shallowReadings(line);
  yield* directoryReadings(line);
  yield anyCaseReading(line, { whole: false });
  yield anyCaseReading(line, { whole: true });
  yield* anchoredReadings(line, directory);
}

function fits(
  reading: Reading,
  line: ParsedLine,
  layer: Layer,
  { path, outcome, names, macros, ignoreCase }: Subject,
): boolean {
  const below = path.slice(layer.directory.length);
  const isWanted = (name: string): boolean => names?.includes(name) ?? true;
  const rules = rulesOf(reading);
  if (rules.length === 0 && line.kind === 'dropped' && reading.kind === 'dropped-line') {
    // With nothing to suggest, the line counts if it would have applied.
    if (line.reason === 'nested-macro') return outcome.decided.has(line.head.slice('[attr]'.length));
    const mentionsWanted = line.words.length === 0 || line.words.some(({ name }) => isWanted(name));
    return mentionsWanted && pathMatcher(parsePathPattern(line.head), ignoreCase)(below);
  }
  return rules.some((rule) => {
    if (!pathMatcher(rule.pattern, ignoreCase)(below)) return false;
    const meant = decideAlone(rule, macros);
    return [...meant.decided.keys()].some((name) => isWanted(name) && valueIn(meant, name) !== valueIn(outcome, name));
  });
}

/** The lines of one file that seem meant for the path, and would change its attributes if they applied. */
export async function nearMissesIn(layer: Layer, subject: Subject, pacer: Pacer): Promise<NearMiss[]> {
  const misses: NearMiss[] = complaintsOf(layer)
    .filter(({ line }) => line === null)
    .map(({ message }) => ({
      kind: 'unread-file',
      rule: ruleLine(layer, { number: 1, text: '' }),
      reason: show(message),
      suggestion: [],
    }));
  const below = subject.path.slice(layer.directory.length);
  for (const line of layer.file?.lines ?? []) {
    if (pacer.due()) await pacer.rest();
    if (line.kind === 'rule' && pathMatcher(line.pattern, subject.ignoreCase)(below)) continue;
    for (const reading of readingsOf(line, layer.directory)) {
      if (!fits(reading, line, layer, subject)) continue;
      misses.push({
        kind: reading.kind,
        rule: ruleLine(layer, line),
        reason: reading.reason,
        suggestion: reading.lines.map(decodeText),
      });
      break;
    }
  }
  return misses;
}
