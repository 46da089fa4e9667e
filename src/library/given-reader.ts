// A reader of attribute files that come from anywhere but our own reading of a repository. Nothing here may need Node.
import type { Outcome } from '../attributes/decide.js';
import type { Folder, Layer, OuterLayers } from '../attributes/layer.js';
import { Resolver } from '../attributes/resolver.js';
import type { ByteString } from '../base/bytes.js';
import { type Awaitable, Pacer } from '../base/pacer.js';
import { Checker } from '../inspect/checker.js';
import { explainPaths, type Surroundings } from '../inspect/explainer.js';
import type { AttributeReader } from './api.js';
import { relativePath } from './arguments.js';
import type { ConversionHost } from './conversion.js';
import { createReader, type ReaderCall } from './reader.js';

export interface GivenRules {
  layerIn(directory: ByteString): Awaitable<Layer | undefined>;
  readonly outer: OuterLayers;
  readonly ignoreCase: boolean;
}

function topOf(rules: GivenRules, pacer: Pacer): Folder {
  const top: Folder = {
    read(directory) {
      const layer = rules.layerIn(directory);
      return layer instanceof Promise ? pacer.waitFor(layer) : layer;
    },
    child: () => top,
  };
  return top;
}

export async function outcomeUnder(rules: GivenRules, path: ByteString, pacer: Pacer): Promise<Outcome> {
  return (await Resolver.open(topOf(rules, pacer), rules.outer, (outcome) => outcome, pacer)).answer(path);
}

export function createGivenReader(
  rules: GivenRules,
  host: ConversionHost,
  surroundings?: Surroundings,
): AttributeReader {
  const { outer, ignoreCase } = rules;

  function begin(signal: AbortSignal | undefined): ReaderCall {
    const pacer = new Pacer([signal]);
    pacer.throwIfStopped();
    const top = topOf(rules, pacer);
    return {
      pacer,
      normalise: (path) => relativePath(path),
      openChecker: (names) => Checker.over({ top, outer, modeOf: () => undefined, pacer }, names),
      explain: (paths, names) =>
        explainPaths(paths, {
          open: (present) => Resolver.open(top, outer, present, pacer),
          names,
          ignoreCase,
          settings: host.settings,
          surroundings,
          pacer,
        }),
      outcomeOf: (path) => outcomeUnder(rules, path, pacer),
      conversionHost: async () => host,
      unlessRefused: (_, work) => work(),
    };
  }

  return createReader({ begin, end: () => {}, warnings: [] });
}
