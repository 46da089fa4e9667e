import { factsOf } from '../effects/convert.js';
import type { LineEndOptions, Settings } from '../effects/settings.js';
import type { ToBlobOptions } from './api.js';
import { arrayOf, badRequest, requireOneOf } from './arguments.js';
import type { ConversionHost, Filters } from './conversion.js';

export const checkedLineEnds = ({ autocrlf, eol }: LineEndOptions): LineEndOptions => ({
  autocrlf: requireOneOf(autocrlf, [true, false, 'input'] as const, 'autocrlf'),
  eol: requireOneOf(eol, ['lf', 'crlf', 'native'] as const, 'eol'),
});

export function withLineEnds(settings: Settings, options: LineEndOptions): Settings {
  const { autocrlf = settings.autocrlf, eol = settings.eol } = checkedLineEnds(options);
  return { ...settings, autocrlf, eol };
}

export function checkedFilters(filters: Filters | undefined): Filters | undefined {
  const isStep = (step: unknown): boolean => step === undefined || typeof step === 'function';
  const isFilter = (filter: Filters[string]): boolean =>
    typeof filter === 'object' && filter !== null && isStep(filter.clean) && isStep(filter.smudge);
  if (filters === undefined || (Object(filters) === filters && Object.values(filters).every(isFilter))) return filters;
  throw badRequest('filters must be an object from names to { clean, smudge }, which are functions');
}

/** The options of one call beat what the view knows. */
export function withOptions(host: ConversionHost, options: ToBlobOptions): ConversionHost {
  const { storedBlob } = options;
  const stored = storedBlob === undefined || storedBlob === null ? storedBlob : arrayOf(storedBlob, 'storedBlob');
  return {
    ...host,
    settings: withLineEnds(host.settings, options),
    filters: checkedFilters(options.filters),
    storedFacts: stored === undefined ? host.storedFacts : () => (stored ? factsOf(stored) : undefined),
  };
}
