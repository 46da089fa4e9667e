import type { Mention, Outcome } from '../attributes/decide.js';
import type { Directory } from '../attributes/directory.js';
import { layerAt, layerName } from '../attributes/layer.js';
import type { Resolver } from '../attributes/resolver.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { show } from '../base/quoting.js';
import { type BlobFacts, PLAIN_TEXT } from '../effects/blob-facts.js';
import { filterOf, kindStoredBy } from '../effects/filters.js';
import { isConvertedOnAdd, lineEndRule } from '../effects/line-ends.js';
import type { Settings } from '../effects/settings.js';
import { summarise } from '../effects/summary.js';
import { isLeftOutOfArchive, type StoredFile, settingsThatMatter, treatmentOf } from '../effects/treatment.js';
import { encodingOf } from '../effects/working-tree-encoding.js';
import type { Effects } from './results.js';

/** What a source has at a path. It is `unknown` where there are rules and no repository. */
export type Stored =
  | ({ readonly kind: 'file' } & StoredFile)
  | { readonly kind: 'untracked' | 'unknown' | 'unread' | 'link' | 'directory' }
  | { readonly kind: 'submodule'; readonly path: ByteString };

export interface Resolved {
  readonly outcome: Outcome;
}

/** `file:line` of the rule by which `git archive` leaves out a directory, or one above it. */
export function exportIgnoreAbove<Answer extends Resolved>(
  resolver: Resolver<Answer>,
  start: Directory<Answer>,
): string | undefined {
  let place: string | undefined;
  // The outermost counts, since git goes no further.
  for (let inner = start; inner.parent; inner = inner.parent) {
    const { outcome } = inner.parent.answer(inner.path);
    if (isLeftOutOfArchive(outcome)) place = placeIn(resolver, inner.parent, outcome.decided.get('export-ignore'));
  }
  return place;
}

function placeIn<Answer>(
  resolver: Resolver<Answer>,
  directory: Directory<Answer>,
  mention: Mention | undefined,
): string {
  if (!mention) return 'no rule';
  return `${show(layerName(layerAt(resolver.layersOf(directory), mention.rule.level)))}:${mention.rule.line.number}`;
}

const UNTOUCHED = {
  checkout: 'as-stored',
  add: 'as-is',
  modifiedAfterCheckout: false,
  diff: 'text',
  merge: 'binary',
  filter: null,
  encoding: null,
} as const;

/** The blob of a path that has none at hand: what its filter stores, or its file on disk once added, or plain text. */
function likelyBlob(outcome: Outcome, onDisk: BlobFacts | undefined, settings: Settings): BlobFacts {
  const kind = kindStoredBy(filterOf(outcome));
  if (kind || !onDisk) return { ...PLAIN_TEXT, kind };
  const facts = { ...onDisk, hasExpandedId: false };
  if (!isConvertedOnAdd(lineEndRule(outcome), facts, undefined, settings)) return facts;
  return { ...facts, hasLf: facts.hasLf || facts.hasCrlf, hasCrlf: false };
}

function blobCaveat({ kind }: Stored, isOnDisk: boolean): string[] {
  const basis = `what follows is for ${isOnDisk ? 'the file on disk' : 'a text file'}`;
  if (kind === 'untracked') return [`not tracked; ${basis}`];
  return kind === 'unread' ? [`its content cannot be read here; ${basis}`] : [];
}

/** What git does with a path that lies in `directory`. */
export function effectsOf<Answer extends Resolved>(
  { resolver, directory, path }: { resolver: Resolver<Answer>; directory: Directory<Answer>; path: ByteString },
  stored: Stored,
  onDisk: BlobFacts | undefined,
  settings: Settings,
): Effects {
  if (stored.kind === 'submodule') {
    const where =
      path.length > stored.path.length + 1 ? `in the submodule ${show(stored.path)}, where` : 'a submodule, in which';
    const summary = [`${where} these rules do not apply`];
    return {
      ...UNTOUCHED,
      exported: false,
      dependsOn: [],
      hasBlob: false,
      submodule: decodeText(stored.path),
      summary,
    };
  }
  const isDirectory = stored.kind === 'directory' || path === '' || path.endsWith('/');
  const { outcome } = directory.answer(stored.kind === 'directory' ? path.replace(/(?<=[^/])$/, '/') : path);
  const placeOf = (mention: Mention | undefined): string => placeIn(resolver, directory, mention);
  const leftOutBy =
    exportIgnoreAbove(resolver, directory) ??
    (isLeftOutOfArchive(outcome) ? placeOf(outcome.decided.get('export-ignore')) : undefined);
  const archive = leftOutBy ? [`left out of archives, by ${leftOutBy}`] : [];
  const common = { exported: !leftOutBy, hasBlob: stored.kind === 'file' || stored.kind === 'link', submodule: null };
  if (isDirectory || stored.kind === 'link') {
    const what = isDirectory
      ? 'a directory, whose attributes do not pass to its files'
      : 'a symbolic link, which git never converts';
    return { ...UNTOUCHED, ...common, dependsOn: [], summary: [what, ...archive] };
  }
  const file = { ...(stored.kind === 'file' ? stored : { facts: likelyBlob(outcome, onDisk, settings) }), onDisk };
  const treatment = treatmentOf(outcome, file, settings);
  const { checkout, add, modifiedBy, diff, merge } = treatment;
  const phrases = summarise({ outcome, file, settings, placeOf, hasRepository: stored.kind !== 'unknown' }, treatment);
  const [filter, encoding] = [filterOf(outcome), encodingOf(outcome)].map((name) =>
    name === undefined ? null : decodeText(name),
  );
  return {
    checkout,
    add,
    modifiedAfterCheckout: modifiedBy !== undefined,
    diff,
    merge,
    filter,
    encoding,
    ...common,
    dependsOn: settingsThatMatter(outcome, file, settings).map(decodeText),
    summary: [...blobCaveat(stored, onDisk !== undefined), ...phrases, ...archive],
  };
}
