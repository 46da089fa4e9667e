import type { ByteString } from '../../base/bytes.js';
import { failure } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { isRegularFile, MODE } from '../../git/modes.js';
import type { Pathspecs } from '../../inspect/pathspecs.js';
import type { Source } from '../../sources/source.js';
import { isSilenced } from '../config/silence.js';
import type { LintConfig } from '../findings.js';
import type { Project } from '../gather/project.js';
import type { Diagnostic } from './diagnostic.js';

export interface Choices {
  readonly config: LintConfig;
  readonly allowsInlineIgnores: boolean;
  readonly selection:
    | { readonly pathspecs: Pathspecs; readonly texts: readonly ByteString[]; readonly source: Source }
    | undefined;
}

async function selectedPaths(
  project: Project,
  { pathspecs, texts, source }: NonNullable<Choices['selection']>,
): Promise<Set<ByteString>> {
  const selected = new Set<ByteString>();
  await project.each(project.paths.positions(), (at) => {
    const path = project.paths.at(at);
    if (pathspecs.matches({ path, mode: project.paths.modeAt(at) }, project.groupAt[at].outcome, source))
      selected.add(path);
  });
  for (const { path, outsideName } of project.files) {
    if (
      outsideName === undefined &&
      pathspecs.matches({ path, mode: MODE.file }, (await project.groupOf(path)).outcome, source)
    )
      selected.add(path);
  }
  if (selected.size === 0)
    throw failure('BAD_PATHSPEC', `no tracked path or attribute file matches '${texts.join("', '")}'`);
  return selected;
}

/** What the user's pathspecs, configuration and comments leave of a project. */
export class Narrowing {
  private governed: readonly ByteString[] | undefined;

  static async of(project: Project, choices: Choices, pacer: Pacer): Promise<Narrowing> {
    const { config, selection } = choices;
    const all = (): ByteString[] => [
      ...project.files.map(({ path }) => path),
      ...Array.from(project.paths.positions(), (at) => project.paths.at(at)),
    ];
    const ignored = config.ignore?.length
      ? await (await import('../config/ignore.js')).findIgnored(config.ignore, all(), pacer)
      : new Set<ByteString>();
    return new Narrowing(project, choices, ignored, selection && (await selectedPaths(project, selection)));
  }

  private constructor(
    readonly project: Project,
    private readonly choices: Choices,
    private readonly ignored: ReadonlySet<ByteString>,
    /** `undefined` stands for all. */
    private readonly selected: ReadonlySet<ByteString> | undefined,
  ) {}

  /** Whether anything could be reported about a path. A rule of a selected attribute file can be at fault for any below it. */
  readonly covers = (path: ByteString): boolean => {
    const { project, selected, ignored } = this;
    this.governed ??= project.files.filter((file) => selected?.has(file.path)).map(({ directory }) => directory);
    return (
      !ignored.has(path) && (!selected || selected.has(path) || this.governed.some((each) => path.startsWith(each)))
    );
  };

  /** The positions whose blobs anything could be reported about, of those that are `among`. */
  worthReading(among: (position: number) => boolean = () => true): Promise<number[]> {
    const { project, selected, ignored } = this;
    const wantsAll = !selected && ignored.size === 0;
    return project.positionsWhere(
      (at) => among(at) && isRegularFile(project.paths.modeAt(at)) && (wantsAll || this.covers(project.paths.at(at))),
    );
  }

  /** A line that harms only ignored paths harms none, unless git drops it. */
  sparingIgnored(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const isSpared = ({ rule, place, paths }: Diagnostic): boolean =>
      rule.about === 'line' &&
      place?.line?.kind !== 'dropped' &&
      paths.length > 0 &&
      paths.every((path) => this.ignored.has(path));
    return diagnostics.map((each) => (isSpared(each) ? { ...each, harm: 'none' } : each));
  }

  /** Returns `undefined` if none of the problem is left. */
  apply(diagnostic: Diagnostic): Diagnostic | undefined {
    const { choices, ignored, selected } = this;
    const { rule, place, paths: all } = diagnostic;
    if (place && ignored.has(place.file.path)) return undefined;
    if (choices.allowsInlineIgnores && isSilenced(rule.id, place?.file.file, place?.line?.number)) return undefined;
    const isFileSelected = !selected || (place !== undefined && selected.has(place.file.path));
    const paths = all.filter((path) => !ignored.has(path) && (isFileSelected || selected.has(path)));
    if (paths.length === 0 && (rule.about !== 'line' || !isFileSelected)) return undefined;
    return { ...diagnostic, paths };
  }
}
