import type { Mention } from '../attributes/decide.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { openResolver, type Query } from '../sources/query.js';
import { formatMode, OBJECT_MODE } from '../sources/source.js';
import { describeMention } from './decisions.js';
import { nearMissesIn } from './near-misses.js';
import type { ExplainedAttribute, Explanation, NearMiss } from './results.js';

/** Why each normalised path has its attributes. No names means all that a rule mentions. */
export async function explain(
  query: Query,
  paths: readonly ByteString[],
  names: readonly string[] | undefined,
): Promise<Explanation[]> {
  const { repository, source, pacer } = query;
  const resolver = await openResolver(query, (outcome, scope) => ({
    outcome,
    shown: names ?? scope.sortNames([...outcome.decided.keys()]),
  }));
  const explanations: Explanation[] = [];
  for (const path of paths) {
    const directory = await resolver.directoryFor(path);
    const layers = resolver.layersOf(directory);
    const { outcome, shown } = directory.answer(path);
    const losers = new Map<string, Mention[]>();
    for (const mention of outcome.overridden) getOrCreate(losers, mention.word.name, () => []).push(mention);
    const attributes = shown.map((name): ExplainedAttribute => {
      const decision = describeMention(outcome.decided.get(name), layers);
      const value = name === OBJECT_MODE ? formatMode(source.modeOf(path)) : decision.value;
      return {
        name,
        ...decision,
        value,
        overrides: (losers.get(name) ?? []).map((mention) => describeMention(mention, layers)),
      };
    });
    let nearMisses: NearMiss[] = [];
    for (const layer of layers) {
      nearMisses = nearMisses.concat(
        await nearMissesIn(
          layer,
          { path, outcome, names, macros: resolver.macros, ignoreCase: repository.ignoreCase },
          pacer,
        ),
      );
    }
    explanations.push({ path: decodeText(path), attributes, nearMisses });
  }
  return explanations;
}
