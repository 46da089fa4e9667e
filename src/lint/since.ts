import { differingNames } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { memoiseByPair } from '../base/collections.js';
import type { TrackedEntry } from '../sources/source.js';
import type { Found } from './inspection.js';
import type { Group, Project } from './project.js';

/** The attributes by which a blob is judged. */
const CONTENT_ATTRIBUTES = new Set(['text', 'crlf', 'eol', 'filter', 'export-subst']);

/** An earlier revision, whose debts are not to be reported again. */
export class Baseline {
  private readonly positions: ReadonlyMap<ByteString, number>;
  private readonly isJudgedAlike = memoiseByPair(
    (a: Group, b: Group) => !differingNames(a.outcome, b.outcome).some((name) => CONTENT_ATTRIBUTES.has(name)),
  );

  constructor(readonly project: Project) {
    this.positions = new Map(project.entries.map(({ path }, at) => [path, at]));
  }

  hasBlob({ path, id }: TrackedEntry): boolean {
    return this.project.entries[this.positions.get(path) ?? -1]?.id === id;
  }

  /** Whether the baseline has the same blob there under the same rules, so that nothing about it can be new. */
  vouchesFor(entry: TrackedEntry, group: Group): boolean {
    return (
      this.hasBlob(entry) && this.isJudgedAlike(this.project.groupOfEntry[this.positions.get(entry.path) ?? -1], group)
    );
  }
}

// By its text, since a line keeps its faults when others are added above it.
const lineKey = ({ rule, place, message }: Found): string =>
  [rule.id, place?.file.path, place?.line?.text.trim().replace(/[ \t]+/g, ' ') ?? message].join('\0');
const pathKey = ({ rule, topic }: Found, path: ByteString): string => `${rule.id}\0${topic}\0${path}`;

/** What `now` has and `before` has not. `rewritten` are the paths with a new blob, whose faults are new even if alike. */
export function subtract(now: readonly Found[], before: readonly Found[], rewritten: ReadonlySet<ByteString>): Found[] {
  const oldLines = new Map<string, number>();
  const oldPaths = new Set<string>();
  for (const found of before) {
    if (found.rule.about === 'line') oldLines.set(lineKey(found), (oldLines.get(lineKey(found)) ?? 0) + 1);
    else for (const path of found.paths ?? []) oldPaths.add(pathKey(found, path));
  }
  return now.flatMap((found) => {
    if (found.rule.about === 'line') {
      const left = oldLines.get(lineKey(found)) ?? 0;
      oldLines.set(lineKey(found), left - 1);
      return left > 0 ? [] : [found];
    }
    const paths = found.paths?.filter(
      (path) => !oldPaths.has(pathKey(found, path)) || (found.rule.about === 'blobs' && rewritten.has(path)),
    );
    return paths?.length ? [{ ...found, paths }] : [];
  });
}
