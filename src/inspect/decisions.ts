import type { Mention } from '../attributes/decide.js';
import { type Layer, layerAt, layerName } from '../attributes/layer.js';
import type { Line } from '../attributes/parse.js';
import { decodeText } from '../base/bytes.js';
import { type Decision, publicValue, type RuleLine } from './results.js';

/** A chain can be as long as a file, and each of its names has one. Only this many last links are shown. */
const MOST_MACROS_SHOWN = 32;

export function ruleLine(layer: Layer, line: Pick<Line, 'number' | 'text'>): RuleLine {
  return { file: decodeText(layerName(layer)), line: line.number, text: decodeText(line.text.replace(/\r$/, '')) };
}

/** `layers` are those that apply to the path, as `Resolver.layersOf` gives them. */
export function describeMention(mention: Mention | undefined, layers: readonly Layer[]): Decision {
  if (!mention) return { value: null, rule: null, macros: [] };
  const macros: Decision['macros'] = [];
  for (let link = mention; link.through && macros.length < MOST_MACROS_SHOWN; link = link.through) {
    macros.unshift({ name: link.through.word.name, ...ruleLine(layerAt(layers, link.level), link.line) });
  }
  return {
    value: publicValue(mention.word.value),
    rule: ruleLine(layerAt(layers, mention.rule.level), mention.rule.line),
    macros,
  };
}
