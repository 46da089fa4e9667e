// Ways for a check to turn wrong paths into one problem for each rule at fault.
import { type Mention, type Outcome, valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { show } from '../base/quoting.js';
import type { BlobFacts } from './blob-facts.js';
import type { Project, Resolution } from './project.js';
import type { Evidence, Place, Problem } from './rule.js';

/** Gathers paths under their cause: one place and one message. */
export class Causes {
  private readonly problems = new Map<string, Problem & { paths: ByteString[] }>();

  add(place: Place | undefined, message: string, paths: readonly ByteString[], more: Partial<Problem> = {}): void {
    if (paths.length === 0) return;
    const key = `${place?.file.path}\0${place?.line?.number}\0${message}`;
    const problem = getOrCreate(this.problems, key, () => ({ ...more, place, message, paths: [] as ByteString[] }));
    for (const path of paths) problem.paths.push(path);
  }

  [Symbol.iterator](): Iterator<Problem> {
    return this.problems.values();
  }
}

/** The mention that makes git convert a path's line ends whatever it holds, if any does. */
export function forcedText(outcome: Outcome): Mention | undefined {
  for (const name of ['text', 'crlf']) {
    const value = valueIn(outcome, name);
    if (value === true || value === 'input') return outcome.decided.get(name);
    if (value === false || value === 'auto') return undefined;
  }
  const eol = valueIn(outcome, 'eol');
  return eol === 'lf' || eol === 'crlf' ? outcome.decided.get('eol') : undefined;
}

/** One problem for each rule that `culprit` names, with the paths under it whose blobs are wrong. */
export function blameForBlobs(
  { project, contents }: Evidence,
  culprit: (outcome: Outcome) => Mention | undefined,
  isWrong: (facts: BlobFacts, path: ByteString) => boolean,
  message: string,
): Causes {
  const causes = new Causes();
  for (const group of project.groups) {
    const mention = culprit(group.outcome);
    if (!mention) continue;
    const wrong = group.entries.filter((entry) => {
      const facts = contents.factsOf(entry);
      return facts !== undefined && isWrong(facts, entry.path);
    });
    if (wrong.length > 0)
      causes.add(
        project.placeOf(group, mention),
        message,
        wrong.map(({ path }) => path),
      );
  }
  return causes;
}

/** `file:line` of the rule from which a mention comes. */
export function whereIs(project: Project, resolution: Resolution, mention: Mention | undefined): string {
  const place = project.placeOf(resolution, mention);
  return place ? `${show(place.file.path)}:${place.line.number}` : 'no rule';
}
