import type { Outcome } from '../../attributes/decide.js';
import { ATTRIBUTE_FILE, type Folder, type Layer, tooManyRules } from '../../attributes/layer.js';
import type { ParsedLine } from '../../attributes/parse.js';
import { Resolver } from '../../attributes/resolver.js';
import { RuleFile, type RuleFileOptions } from '../../attributes/rule-file.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { LIMITS } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { CIPHERTEXT_START } from '../../effects/filters.js';
import { isLfsPointer } from '../../effects/lfs-pointer.js';
import { EMPTY_FOLDER } from '../../sources/source.js';

/** An attribute file under inspection. */
export interface LintFile extends Layer {
  readonly path: ByteString;
  /** Whether it is a symbolic link. It is `replaced` where only the index still has the link. */
  readonly link: 'unfollowed' | 'replaced' | undefined;
}

export function toLintFile(layer: Layer, link?: LintFile['link']): LintFile {
  const isLinkOnDisk = layer.refusals.some(
    (refusal) => refusal.kind === 'unreadable' && refusal.systemCode === 'ELOOP',
  );
  const state = isLinkOnDisk ? 'unfollowed' : link;
  const path = layer.outsideName ?? layer.directory + ATTRIBUTE_FILE;
  return { ...layer, path, link: state, file: state === 'unfollowed' ? undefined : layer.file };
}

/** What a filter has made of the text, if that is what the file holds. */
export function filteredAs(content: ByteString): 'lfs-pointer' | 'ciphertext' | undefined {
  return content.startsWith(CIPHERTEXT_START) ? 'ciphertext' : isLfsPointer(content) ? 'lfs-pointer' : undefined;
}

/** Dropped lines past this many are only counted, so that a file of nothing else is still judged. */
const MOST_DROPPED_LINES = LIMITS.findings;

const shortened = new WeakMap<RuleFile, readonly ParsedLine[]>();

export const droppedUnseen = ({ file }: LintFile): number =>
  Math.max(0, (file?.droppedCount ?? 0) - MOST_DROPPED_LINES);

/** Parses a file's lines within the budget, so that `soundLines` costs nothing. */
export async function prepareLines(own: LintFile, pacer: Pacer): Promise<void> {
  const { file, path } = own;
  if (!file) return;
  await pacer.run(file.prepare(pacer));
  if (file.progress.exceeded) throw tooManyRules(path, file.progress.exceeded);
  if (droppedUnseen(own) === 0) return file.materialise(pacer);
  const lines: ParsedLine[] = [];
  for (const line of file.eachDropped()) if (lines.push(line) === MOST_DROPPED_LINES) break;
  const { rules, macros } = file.scan;
  for (let row = 0; row < rules.length + macros.length; row++) {
    if (pacer.due()) await pacer.rest();
    lines.push(row < rules.length ? file.ruleAt(row, pacer.budget) : file.macroAt(row - rules.length, pacer.budget));
  }
  shortened.set(
    file,
    lines.sort((a, b) => a.number - b.number),
  );
}

/** The lines worth judging: none of those that a filter or the file's encoding has garbled. */
export function soundLines({ file }: Layer): readonly ParsedLine[] {
  if (!file || filteredAs(file.content) || file.savingFaults.some((fault) => fault !== 'byte-order mark')) return [];
  const lines = shortened.get(file) ?? file.lines;
  return file.savingFaults.length > 0 && file.options.medium === 'blob'
    ? lines.filter(({ number }) => number > 1)
    : lines;
}

export const withContent = (original: LintFile, content: ByteString): LintFile =>
  original.file ? { ...original, file: new RuleFile(content, original.file.options) } : original;

/** The files as git would read them in other circumstances. Equal files still share one parse. */
export function readAs(files: readonly LintFile[], options: Partial<RuleFileOptions>): LintFile[] {
  const parsed = new Map<RuleFile, RuleFile>();
  return files.map((each) => {
    const { file } = each;
    const wanted = file && { ...file.options, ...options };
    if (!file || !wanted || (wanted.ignoreCase === file.options.ignoreCase && wanted.medium === file.options.medium))
      return each;
    return {
      ...each,
      file: getOrCreate(
        parsed,
        file,
        () => new RuleFile(file.content, wanted, wanted.medium === file.options.medium ? file.progress : undefined),
      ),
    };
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
function folderOf(files: readonly LintFile[]): Folder {
  const top = new MemoryFolder();
  for (const file of files) {
    const names = file.directory.split('/').slice(0, -1);
    names.reduce((folder, name) => getOrCreate(folder.children, name, () => new MemoryFolder()), top).layer = file;
  }
  return top;
}

export function resolverOver(files: readonly LintFile[], pacer: Pacer): Promise<Resolver<Outcome>> {
  const above = files.filter(({ outsideName }) => outsideName !== undefined);
  return Resolver.open(
    folderOf(files.filter((file) => !above.includes(file))),
    { below: [], above },
    (outcome) => outcome,
    pacer,
  );
}
