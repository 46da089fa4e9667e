import { ATTRIBUTE_FILE, type Folder, type Layer } from '../attributes/layer.js';
import type { ParsedLine } from '../attributes/parse.js';
import { RuleFile } from '../attributes/rule-file.js';
import { type ByteString, compareBytes } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import type { Meter } from '../pattern/automaton.js';
import { readOuterLayers } from '../sources/outer-layers.js';
import { openOutcomes, type Query } from '../sources/query.js';
import { EMPTY_FOLDER, type TrackedEntry } from '../sources/source.js';

/** An attribute file under inspection. */
export interface LintFile extends Layer {
  readonly path: ByteString;
  readonly isLink: boolean;
  /** The lines worth judging: none of those that the file's encoding has garbled. */
  readonly lines: readonly ParsedLine[];
}

function soundLines(file: RuleFile | undefined): readonly ParsedLine[] {
  if (!file || file.savingFaults.some((fault) => fault !== 'byte-order mark')) return [];
  const isFirstGarbled = file.savingFaults.length > 0 && file.options.medium === 'blob';
  return isFirstGarbled ? file.lines.filter(({ number }) => number > 1) : file.lines;
}

/** The same file with `file` for its rules. */
export const withRules = (original: Omit<LintFile, 'lines'>, file: RuleFile | undefined): LintFile => ({
  ...original,
  file,
  lines: soundLines(file),
});

/** Gives each file a matcher of its own, which reports to `meter`. Equal files share one. */
export function reparse(files: readonly LintFile[], options: { ignoreCase: boolean; meter: Meter }): LintFile[] {
  const parsed = new Map<RuleFile, RuleFile>();
  return files.map((each) => {
    const { file } = each;
    return withRules(
      each,
      file && getOrCreate(parsed, file, () => new RuleFile(file.content, { ...file.options, ...options })),
    );
  });
}

/**
 * The attribute files of the tracked directories and of `more`, then `info/attributes`. The user's and the system's
 * files are left out, so that a result does not depend on the machine.
 */
export async function findFiles(
  query: Query,
  entries: readonly TrackedEntry[],
  more: readonly ByteString[],
): Promise<LintFile[]> {
  const resolver = await openOutcomes(query);
  const layers = new Map(
    resolver.topLayers.filter(({ outsideName }) => outsideName === undefined).map((layer) => ['', layer]),
  );
  const links = new Set<ByteString>();
  const directories = new Set(more);
  for (const { path, mode } of entries) {
    directories.add(directoryOf(path));
    if (mode === MODE.link && nameOf(path) === ATTRIBUTE_FILE) links.add(path);
  }
  for (const directory of directories) {
    if (query.pacer.due()) await query.pacer.rest();
    const { innermost } = await resolver.directory(directory);
    for (let link = innermost; link && !layers.has(link.layer.directory); link = link.outer)
      layers.set(link.layer.directory, link.layer);
  }
  const inTree = [...layers.values()].sort((a, b) => compareBytes(a.directory, b.directory));
  return [...inTree, ...readOuterLayers(query.repository).above].map((layer) => {
    const path = layer.outsideName ?? layer.directory + ATTRIBUTE_FILE;
    const isLinkOnDisk = layer.refusals.some(
      (refusal) => refusal.kind === 'unreadable' && refusal.systemCode === 'ELOOP',
    );
    const isLink = isLinkOnDisk || (links.has(path) && layer.file?.options.medium === 'blob');
    return withRules({ ...layer, path, isLink }, isLink ? undefined : layer.file);
  });
}

class MemoryFolder implements Folder {
  readonly children = new Map<ByteString, MemoryFolder>();
  layer: Layer | undefined;

  read(): Layer | undefined {
    return this.layer;
  }

  child(name: ByteString): Folder {
    return this.children.get(name) ?? EMPTY_FOLDER;
  }
}

/** Files of the tree as a source's top folder. */
export function folderOf(files: readonly LintFile[]): Folder {
  const top = new MemoryFolder();
  for (const file of files) {
    const names = file.directory.split('/').slice(0, -1);
    names.reduce((folder, name) => getOrCreate(folder.children, name, () => new MemoryFolder()), top).layer = file;
  }
  return top;
}
