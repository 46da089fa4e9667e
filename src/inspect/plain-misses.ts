// Near misses for `check-attr/core`, which has no room for all of `diagnose`: the common slips, one to a line.
import type { ParsedLine, Rule } from '../attributes/parse.js';
import { STEPS } from '../base/budget.js';
import { mendLine } from '../diagnose/broken-lines.js';
import { changedNames, valuesOf } from '../diagnose/impact.js';
import {
  anyCaseReading,
  directoryReadings,
  impossibleReadings,
  shallowReadings,
  shellGlobReadings,
} from '../diagnose/pattern-readings.js';
import { type Reading, rulesOf } from '../diagnose/reading.js';
import { matchesGlob } from '../pattern/glob.js';
import { compilePathPattern } from '../pattern/path-pattern.js';
import { type Judge, ownNearMisses, type Subject } from './own-misses.js';
import type { NearMiss } from './results.js';

function readingsOf(rule: Rule, names: string[]): Reading[] {
  return [
    ...shellGlobReadings(rule),
    ...impossibleReadings(rule),
    ...shallowReadings(rule, false),
    ...directoryReadings(rule, names, false),
    anyCaseReading(rule, { whole: false }),
    anyCaseReading(rule, { whole: true }),
  ];
}

const judgePlainly: Judge = async (_, layer, subject) => {
  const { macros, names, ignoreCase, pacer } = subject;
  const path = subject.path.slice(layer.directory.length);
  const matches = ({ pattern, text }: Rule): boolean => {
    pacer.budget.spend(STEPS.record + STEPS.item * text.length);
    return !pattern.directoryOnly && matchesGlob(compilePathPattern(pattern, ignoreCase), path, pacer);
  };
  return (line: ParsedLine) => {
    const wouldChange = (rule: Rule): boolean =>
      matches(rule) &&
      changedNames(valuesOf(rule, macros), subject, layer, line.number).some((name) => names?.includes(name) ?? true);
    const mended = mendLine(line);
    if (mended) return rulesOf(mended).some(wouldChange) ? mended : undefined;
    // These readings are all about files.
    if (line.kind !== 'rule' || path.endsWith('/') || matches(line)) return undefined;
    const readings = readingsOf(line, [...valuesOf(line, macros).keys()]);
    return readings.find((reading) => rulesOf(reading).some(wouldChange));
  };
};

export const plainNearMisses = (subject: Subject): Promise<NearMiss[]> => ownNearMisses(subject, judgePlainly);
