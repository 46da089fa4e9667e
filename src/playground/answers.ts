// What the playground shows, as data. Its findings come from lint's own stages, which are given no blobs.
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import { type ByteString, decodeText, encodeText } from '../base/bytes.js';
import { asCheckAttrError } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import type { Explanation } from '../inspect/results.js';
import { badRequest, relativePath } from '../library/arguments.js';
import { attributesFrom } from '../library/attributes-from.js';
import { GivenFiles } from '../library/given-files.js';
import { Contents } from '../lint/gather/contents.js';
import { droppedUnseen, toLintFile } from '../lint/gather/files.js';
import { Project } from '../lint/gather/project.js';
import type { Snapshot } from '../lint/gather/snapshot.js';
import { Tracked } from '../lint/gather/tracked.js';
import { judge } from '../lint/judge/judge.js';
import { activeRules } from '../lint/judge/levels.js';
import { Narrowing } from '../lint/judge/narrow.js';
import { type Report, toReport } from '../lint/report/report.js';
import { STAGES } from '../lint/rules/index.js';

/** The fields of the page's form. */
export interface Input {
  readonly rules: string;
  /** Of the second attribute file. */
  readonly directory: string;
  readonly nested: string;
  /** One on each line. */
  readonly paths: string;
  readonly ignoreCase: boolean;
}

export const nestedFileOf = ({ directory }: Input): string =>
  decodeText(relativePath(encodeText(`${directory || '.'}/${ATTRIBUTE_FILE}`)));

function filesOf(input: Input): Map<string, string> {
  const files = new Map([[ATTRIBUTE_FILE, input.rules]]);
  if (input.nested === '') return files;
  if (nestedFileOf(input) === ATTRIBUTE_FILE) throw badRequest('the second attribute file needs a directory');
  return files.set(nestedFileOf(input), input.nested);
}

const pathsOf = ({ paths }: Input): string[] => [...new Set(paths.split('\n').filter(Boolean))];

/** A path that cannot be explained has its error, so that the others are still answered. */
export async function explainInput(input: Input): Promise<(Explanation | { path: string; error: string })[]> {
  const view = attributesFrom(filesOf(input), { ignoreCase: input.ignoreCase });
  const answers = [];
  for (const path of pathsOf(input))
    answers.push(...(await view.explain([path]).catch((error) => [{ path, error: asCheckAttrError(error).message }])));
  return answers;
}

/** Nothing for a directory, or for a path outside the repository. */
function asTrackedPath(given: string): ByteString[] {
  try {
    const path = relativePath(encodeText(given));
    return path === '' || path.endsWith('/') ? [] : [path];
  } catch {
    return [];
  }
}

/** A repository that tracks just the attribute files and the paths. */
async function snapshotOf(input: Input): Promise<Snapshot> {
  const texts = filesOf(input);
  const given = new GivenFiles(texts, { medium: 'disk', ignoreCase: false });
  const layers = await Promise.all(Array.from(texts.keys(), (path) => given.layerIn(directoryOf(encodeText(path)))));
  const paths = new Tracked();
  for (const path of [...new Set([...texts.keys(), ...pathsOf(input)].flatMap(asTrackedPath))].sort())
    paths.add(directoryOf(path), nameOf(path), { mode: MODE.file, id: '' });
  return { files: layers.flatMap((layer) => (layer ? toLintFile(layer) : [])), paths, whole: [''], exists: undefined };
}

/** What `git-attrs lint --no-content` reports with no configuration. */
export async function lintInput(input: Input): Promise<Report> {
  const pacer = new Pacer();
  const project = await Project.resolve(await snapshotOf(input), pacer);
  const narrowing = await Narrowing.of(project, { config: {}, allowsInlineIgnores: true, selection: undefined }, pacer);
  const evidence = {
    project,
    contents: new Contents(project, undefined, pacer),
    requirements: [],
    formerSecrets: new Map(),
    drivers: new Set<ByteString>(),
    isOwn: (name: string) => project.macros.has(name),
  };
  const diagnostics = await judge(activeRules(STAGES, {}), evidence, pacer);
  const run = {
    diagnostics: diagnostics.flatMap((each) => narrowing.apply(each) ?? []),
    checked: { files: project.files.length, paths: project.paths.length, blobs: 0 },
    notChecked: { missing: 0, tooLarge: 0 },
    unseen: project.files.reduce((sum, file) => sum + droppedUnseen(file), 0),
  };
  return toReport(run, { allPaths: false });
}
