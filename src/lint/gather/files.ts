import { ATTRIBUTE_FILE, type Folder, type Layer } from '../../attributes/layer.js';
import type { ParsedLine } from '../../attributes/parse.js';
import { RuleFile, type RuleFileOptions } from '../../attributes/rule-file.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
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
  return content.startsWith('\0GITCRYPT\0') ? 'ciphertext' : isLfsPointer(content) ? 'lfs-pointer' : undefined;
}

/** The lines worth judging: none of those that a filter or the file's encoding has garbled. */
export function soundLines({ file }: LintFile): readonly ParsedLine[] {
  if (!file || filteredAs(file.content) || file.savingFaults.some((fault) => fault !== 'byte-order mark')) return [];
  const isFirstGarbled = file.savingFaults.length > 0 && file.options.medium === 'blob';
  return isFirstGarbled ? file.lines.filter(({ number }) => number > 1) : file.lines;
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
export function folderOf(files: readonly LintFile[]): Folder {
  const top = new MemoryFolder();
  for (const file of files) {
    const names = file.directory.split('/').slice(0, -1);
    names.reduce((folder, name) => getOrCreate(folder.children, name, () => new MemoryFolder()), top).layer = file;
  }
  return top;
}
